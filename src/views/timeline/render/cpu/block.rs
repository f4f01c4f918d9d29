//! Elements of at least a pixel each way, and their cushions. blocks.wgsl has the same for the GPU.

use crate::trace::model::Bounds;
use crate::views::timeline::paint::Paint;
use crate::views::timeline::render::Style;
use crate::views::timeline::render::tile::{Tile, cushion_fade};
use crate::views::timeline::settings::CushionShape;

#[derive(Clone, Copy)]
pub(super) struct Block {
    /// As it is placed and drawn.
    pub bounds: Bounds,
    pub paint: Paint,
}

pub(super) struct Cushion {
    /// Along the time, and along the offsets.
    pub slopes: [Slope; 2],
    pub strength: f32,
    is_plateau: bool,
}

/// A cushion's profile on one axis.
pub(super) struct Slope {
    from: f64,
    to: f64,
    per_pixel: f64,
    /// None for a plateau, whose slope is a square.
    steepness: Option<f32>,
}

impl Cushion {
    pub fn new(tile: &Tile, style: &Style, bounds: Bounds) -> Self {
        let [low, high] = tile.corners(bounds);
        let size = tile.size_of(bounds);
        let strength = style.strength * cushion_fade(size.min_element());
        let is_plateau = style.cushion != CushionShape::Parabolic;
        let slope = |axis: usize| Slope {
            from: low[axis],
            to: high[axis],
            per_pixel: (size[axis] / 2.0).min(style.longest_slope()).max(0.5).recip(),
            steepness: (!is_plateau).then_some(style.steepness as f32),
        };
        Self { slopes: [slope(0), slope(1)], strength: strength as f32, is_plateau }
    }

    /// How far the cushion is from its top, from 0 to 1, where its slopes are this far from theirs.
    #[inline]
    pub fn depth(&self, along: f32, across: f32) -> f32 {
        match self.is_plateau {
            true if along > across => along,
            true => across,
            false => along + across - along * across,
        }
    }
}

impl Slope {
    /// At the centre of `pixel`: 1 at the edge, and 0 on top.
    #[inline]
    pub fn depth(&self, pixel: usize) -> f32 {
        let centre = f64::from(pixel as i32) + 0.5;
        let (before, after) = (centre - self.from, self.to - centre);
        let below_top = (1.0 - if before < after { before } else { after } * self.per_pixel).clamp(0.0, 1.0) as f32;
        self.steepness.map_or(below_top * below_top, |steepness| below_top.powf(steepness))
    }
}
