//! A rectangle of a picture's pixels, and where elements fall on it.

use super::{Frame, Scene};
use crate::trace::model::Bounds;
use crate::views::timeline::camera::Viewport;
use glam::{DVec2, I64Vec2, UVec2, dvec2};
use std::ops::Range;

/// An edge this near a pixel border lies on it. At a low bias, rounding noise would otherwise show as a line.
pub(super) const SNAP: f64 = 1e-9;
/// A cushion is gone at the first size, in pixels, and whole at the second.
pub(super) const CUSHION_FADE: Range<f64> = 1.5..3.0;

/// How much of its cushion something keeps whose shorter side is so many pixels long.
pub(crate) fn cushion_fade(pixels: f64) -> f64 {
    ((pixels - CUSHION_FADE.start) / (CUSHION_FADE.end - CUSHION_FADE.start)).clamp(0.0, 1.0)
}

#[derive(Clone, Copy)]
pub(super) struct Tile {
    /// Onto the tile's own pixels, from its top left.
    pub viewport: Viewport,
    /// Where it lies in the picture.
    pub corner: UVec2,
    pub size: UVec2,
    /// Takes in all that touches its pixels.
    pub window: Bounds,
}

impl Tile {
    /// All of a frame's picture.
    pub fn of(frame: &Frame) -> Self {
        let viewport = frame.camera.viewport(frame.raster.whole.as_dvec2());
        Self::new(viewport.shifted(-frame.raster.offset.as_dvec2()), UVec2::ZERO, frame.raster.size)
    }

    fn new(viewport: Viewport, corner: UVec2, size: UVec2) -> Self {
        let rect = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(size.x as f32, size.y as f32));
        Self { viewport, corner, size, window: viewport.covering(rect.expand(0.01)) }
    }

    /// The part that starts `offset` pixels into this tile.
    pub fn part(&self, offset: UVec2, size: UVec2) -> Self {
        Self::new(self.viewport.shifted(-offset.as_dvec2()), self.corner + offset, size)
    }

    /// The backdrops that touch it, as they are placed.
    pub fn backdrops(&self, scene: &Scene) -> impl Iterator<Item = Bounds> {
        let placed = scene.trace.info.backdrops.iter().filter_map(|bounds| scene.layout.place(bounds.drawn()));
        placed.filter(|bounds| bounds.overlaps(self.window))
    }

    fn pixels_per_unit(&self) -> DVec2 {
        dvec2(self.viewport.x.scale, self.viewport.y.scale.abs())
    }

    /// The least duration and height of an element that is not thin, which means at least a pixel each way.
    pub fn least_block(&self) -> I64Vec2 {
        ((1.0 - SNAP) / self.pixels_per_unit()).ceil().as_i64vec2()
    }

    /// In pixels, and exact even where the corners are too close to tell apart.
    #[inline]
    pub fn size_of(&self, bounds: Bounds) -> DVec2 {
        dvec2(bounds.duration() as f64, bounds.height() as f64) * self.pixels_per_unit()
    }

    /// The top left and the bottom right.
    #[inline]
    pub fn corners(&self, bounds: Bounds) -> [DVec2; 2] {
        let [left, right] = self.viewport.x.stretch(bounds.start, bounds.end);
        let [top, bottom] = self.viewport.y.stretch(bounds.low, bounds.high);
        [dvec2(left, top), dvec2(right, bottom)]
    }
}

/// The first pixel whose centre lies at or after `place`.
#[inline]
pub(super) fn next_centre(place: f64) -> f64 {
    // Adding this rounds to a whole number, where `round` would be a call on processors without SSE4.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    place - SNAP + ROUNDER - ROUNDER
}
