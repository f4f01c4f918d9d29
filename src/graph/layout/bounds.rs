//! A box with sides along the axes.

use glam::{BVec3, Vec3};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { min: point, max: point }))
    }

    pub fn include(&mut self, point: Vec3) {
        *self = self.union(Self { min: point, max: point });
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The origin alone in place of an empty box.
    pub fn or_origin(self) -> Self {
        if self.min.x <= self.max.x { self } else { Self { min: Vec3::ZERO, max: Vec3::ZERO } }
    }

    pub fn padded(self, margin: Vec3) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn lerp(self, other: Self, t: f32) -> Self {
        Self { min: self.min.lerp(other.min, t), max: self.max.lerp(other.max, t) }
    }

    pub fn centre(self) -> Vec3 {
        self.min.midpoint(self.max)
    }

    pub fn size(self) -> Vec3 {
        self.max - self.min
    }

    /// Bits 0, 1 and 2 of the index choose the high side along x, y and z.
    pub fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|bits| {
            Vec3::select(BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0), self.max, self.min)
        })
    }

    /// The four edges that run along `axis`, each from low to high.
    pub fn edges_along(self, axis: usize) -> impl Iterator<Item = [Vec3; 2]> {
        let corners = self.corners();
        let bit = 1 << axis;
        (0..8).filter(move |low| low & bit == 0).map(move |low| [corners[low], corners[low | bit]])
    }
}
