//! The rows of a picture that are drawn together, and where elements fall on them.
//!
//! Elements are projected on the CPU for each picture, in 64 bits. Kept on the GPU they would spare the upload, but
//! they would need 64-bit arithmetic in shaders, a second copy of the trace, and a GPU that can hold it.

use super::Scene;
use super::layout::{Block, Cushion};
use crate::trace::model::Bounds;
use crate::views::timeline::camera::Viewport;
use crate::views::timeline::paint::Paint;
use crate::views::timeline::settings::{CushionShape, Sampling};
use bytemuck::Zeroable;
use glam::{DVec2, UVec2, dvec2};
use std::ops::Range;

/// An edge this near a pixel border lies on it. At a low bias, rounding noise would otherwise show as a line.
pub(super) const SNAP: f64 = 1e-9;
/// Adding it rounds to a whole number, which then stands in the low bits. A cast or `round` would not vectorise.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;
/// A cushion is gone at the first size, in pixels, and whole at the second.
const CUSHION_FADE: Range<f64> = 1.5..3.0;

/// A whole band, or a part of one.
#[derive(Clone, Copy)]
pub(super) struct Band {
    /// Onto the whole band's pixels.
    pub viewport: Viewport,
    pub corner: UVec2,
    pub size: UVec2,
    /// Takes in all that touches those pixels.
    pub window: Bounds,
}

/// The first pixel whose centre lies at or after `place`.
#[inline]
pub(super) fn next_centre(place: f64) -> f64 {
    place - SNAP + ROUNDER - ROUNDER
}

impl Band {
    pub fn new(viewport: Viewport, corner: UVec2, size: UVec2) -> Self {
        let point = |pixel: UVec2| egui::pos2(pixel.x as f32, pixel.y as f32);
        let rect = egui::Rect::from_min_max(point(corner), point(corner + size));
        Self { viewport, corner, size, window: viewport.covering(rect.expand(0.01)) }
    }

    /// Cuts `axis` into at most `count` parts.
    pub fn stripes(self, axis: usize, count: u32) -> impl Iterator<Item = Self> {
        let thickness = self.size[axis].div_ceil(count);
        (0..self.size[axis]).step_by(thickness as usize).map(move |offset| {
            let (mut corner, mut size) = (self.corner, self.size);
            corner[axis] += offset;
            size[axis] = thickness.min(size[axis] - offset);
            Self::new(self.viewport, corner, size)
        })
    }

    pub fn pixels_per_unit(&self) -> DVec2 {
        dvec2(self.viewport.x.scale, self.viewport.y.scale.abs())
    }

    /// In pixels, and exact even where the corners are too close to tell apart.
    pub fn size_of(&self, bounds: Bounds) -> DVec2 {
        dvec2(bounds.duration() as f64, bounds.height() as f64) * self.pixels_per_unit()
    }

    fn corners(&self, bounds: Bounds) -> [DVec2; 2] {
        let Viewport { x, y } = &self.viewport;
        let ([left, right], [top, bottom]) = (x.stretch(bounds.start, bounds.end), y.stretch(bounds.low, bounds.high));
        [dvec2(left, top), dvec2(right, bottom)]
    }

    fn quad(&self, corners: [DVec2; 2], cushion: Cushion, paint: Paint) -> Block {
        let [low, high] = corners.map(|at| at.clamp(self.corner.as_dvec2(), (self.corner + self.size).as_dvec2()));
        Block { low: low.as_vec2(), high: high.as_vec2(), cushion, paint, padding: 0 }
    }

    pub fn block(&self, scene: &Scene, position: usize, own: Bounds, paint: Paint) -> Block {
        let mut corners = self.corners(own);
        if scene.style.sampling == Sampling::Replace {
            corners = corners.map(|corner| corner.map(next_centre));
        }
        self.quad(corners, self.cushion(scene, position, own), paint)
    }

    pub fn cushion(&self, scene: &Scene, position: usize, own: Bounds) -> Cushion {
        let outline =
            scene.clusters.as_ref().and_then(|clusters| scene.layout.place(clusters.outline(position))).unwrap_or(own);
        let ([low, high], half) = (self.corners(outline), self.size_of(outline) / 2.0);
        let ramp =
            if scene.style.cushion == CushionShape::Plateau { half.min(DVec2::splat(scene.style.width)) } else { half };
        let per_pixel = ramp.max(DVec2::splat(0.5)).recip();
        let fade = (2.0 * half.min_element() - CUSHION_FADE.start) / (CUSHION_FADE.end - CUSHION_FADE.start);
        Cushion {
            rise: (-low * per_pixel).as_vec2(),
            fall: (high * per_pixel).as_vec2(),
            per_pixel: per_pixel.as_vec2(),
            strength: (scene.style.strength * fade.clamp(0.0, 1.0)) as f32,
            steepness: scene.style.steepness as f32,
        }
    }

    pub fn backdrops(&self, scene: &Scene) -> Vec<Block> {
        let shown = scene.trace.info.backdrops.iter().filter(|bounds| bounds.drawn().overlaps(self.window));
        shown.map(|bounds| self.quad(self.corners(bounds.drawn()), Cushion::zeroed(), Paint::HIDDEN)).collect()
    }
}
