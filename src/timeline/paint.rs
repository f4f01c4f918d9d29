//! One element's colour or number, in the word that the shaders read.

use crate::canvas::linear_from_srgb;
use egui::Color32;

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
        let [r, g, b] = linear_from_srgb(color).map(|light| (light.sqrt() * 1023.0).round() as u32);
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

    pub fn is_muted(self) -> bool {
        self.0 & MUTED != 0
    }

    pub fn as_color(self) -> Color32 {
        let [r, g, b] = [20, 10, 0].map(|shift| ((self.0 >> shift & 1023) as f32 / 1023.0).powi(2));
        egui::Rgba::from_rgb(r, g, b).into()
    }

    pub fn as_number(self) -> Option<f64> {
        (self.0 & NEUTRAL == 0).then(|| f64::from(self.0 & PAYLOAD) / f64::from(PAYLOAD))
    }
}
