//! One element's colour or number, in the word that the shaders read.

use crate::canvas::linear_from_srgb;
use egui::Color32;
use glam::Vec3A;

/// Mirrors the constants in paint.wgsl.
#[repr(transparent)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Paint(u32);

const MUTED: u32 = 1 << 31;
const NEUTRAL: u32 = 1 << 30;
const PAYLOAD: u32 = NEUTRAL - 1;

impl Paint {
    /// Not drawn, and not found by the pointer.
    pub const HIDDEN: Self = Self(u32::MAX);
    /// Among numbers, an element that has none.
    pub const NO_NUMBER: Self = Self(NEUTRAL);

    /// Each channel is the square root of its light, which is as even as sRGB and cheaper to undo.
    pub fn color(color: Color32) -> Self {
        Self::of_light(linear_from_srgb(color).into())
    }

    #[inline]
    pub fn of_light(light: Vec3A) -> Self {
        // At 2^23 a float's last bits are its whole part, rounded.
        let rounded = light.clamp(Vec3A::ZERO, Vec3A::ONE).sqrt() * 1023.0 + (1 << 23) as f32;
        let [r, g, b] = rounded.to_array().map(|channel| channel.to_bits() & 1023);
        Self(r << 20 | g << 10 | b)
    }

    /// `share` runs from 0 to 1.
    #[inline]
    pub fn number(share: f64) -> Self {
        Self((share.clamp(0.0, 1.0) * f64::from(PAYLOAD)) as u32)
    }

    /// Faded into the background, outside a highlight.
    pub fn muted(self) -> Self {
        Self(self.0 | MUTED)
    }

    #[inline]
    pub fn is_muted(self) -> bool {
        self.0 & MUTED != 0
    }

    /// Among numbers, whether it is drawn without one.
    #[inline]
    pub fn is_neutral(self) -> bool {
        self.0 & (MUTED | NEUTRAL) != 0
    }

    /// What `number` was given.
    #[inline]
    pub fn share(self) -> f32 {
        (self.0 & PAYLOAD) as f32 * (1.0 / PAYLOAD as f32)
    }

    #[inline]
    pub fn light(self) -> Vec3A {
        let root = Vec3A::from([20, 10, 0].map(|shift| (self.0 >> shift & 1023) as f32)) * (1.0 / 1023.0);
        root * root
    }

    pub fn as_color(self) -> Color32 {
        let [r, g, b] = self.light().into();
        egui::Rgba::from_rgb(r, g, b).into()
    }

    pub fn as_number(self) -> Option<f64> {
        (self.0 & NEUTRAL == 0).then(|| self.share().into())
    }
}
