//! The shape of a link that is bent.

use glam::Vec3;

/// From the middle of the straight line to that of the curve, in lengths of the link.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Bend([i8; 3]);

impl Bend {
    /// Mirrors `BEND_STEPS` in strokes.wgsl.
    const STEPS: f32 = 200.0;

    pub(super) fn new(offset: Vec3) -> Self {
        Self((offset * Self::STEPS).round().to_array().map(|part| part as i8))
    }

    pub(super) fn offset(self) -> Vec3 {
        Vec3::from(self.0.map(f32::from)) / Self::STEPS
    }

    pub(super) fn bytes(self) -> [u8; 3] {
        self.0.map(i8::cast_unsigned)
    }

    pub(super) fn from_bytes(bytes: [u8; 3]) -> Self {
        Self(bytes.map(u8::cast_signed))
    }
}

/// An arc of a parabola.
#[derive(Debug, Clone, Copy)]
pub(super) struct Curve {
    pub from: Vec3,
    pub to: Vec3,
    /// From the middle of the straight line to that of the curve.
    pub lift: Vec3,
}

impl Curve {
    pub fn at(&self, t: f32) -> Vec3 {
        self.from.lerp(self.to, t) + self.lift * (4.0 * t * (1.0 - t))
    }

    /// The same curve from `first` to `last` only.
    pub fn part(&self, first: f32, last: f32) -> Self {
        Self { from: self.at(first), to: self.at(last), lift: self.lift * (last - first).powi(2) }
    }

    /// The distance covered for each unit of `t`, at the start.
    pub fn end_speed(&self) -> f32 {
        (self.to - self.from + 4.0 * self.lift).length()
    }
}
