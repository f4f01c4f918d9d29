//! Sorts out the elements that lie well inside one or two neighbouring pixels of a row.
//!
//! In a crowded picture these are most of the elements. They are cut to pixels in loops over arrays that do not branch,
//! so that the compiler vectorises them. `f32` is precise enough, since an edge near a pixel's border is left to the
//! general path, along with everything longer.

use crate::trace::model::{Bounds, Chunk, Field};
use crate::views::axis_range::Projection;
use crate::views::timeline::render::plan::RUN;
use crate::views::timeline::render::tile::Tile;
use crate::views::timeline::tracks::TrackLayout;
use bytemuck::Zeroable;

/// How far from every border both edges of a speck lie, in pixels. Places are good to a tenth of that.
const MARGIN: f32 = 1.0 / 512.0;
/// Adding it rounds a float to a whole number, which then stands in the low bits.
const ROUNDER: f32 = (3 << 22) as f32;

/// What is known of a run of elements. Only as many entries are in use as the run is long.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Specks {
    /// One of the three constants below.
    pub classes: [u32; RUN],
    /// For a speck, the index of its first pixel, and the fractions that it covers of that pixel and of the next.
    pub pixels: [u32; RUN],
    pub heads: [f32; RUN],
    pub tails: [f32; RUN],
    x: Places,
    y: Places,
    coordinates: [[i64; RUN]; 2],
}

/// In pixels, on one axis.
#[derive(Clone, Copy, Zeroable)]
struct Places {
    starts: [f32; RUN],
    lengths: [f32; RUN],
}

impl Specks {
    /// It may touch the tile, but needs the general path.
    pub const OTHER: u32 = 0;
    pub const SPECK: u32 = 1;
    const OUTSIDE: u32 = 2;

    /// Looks at `count` elements from the slot `first` on.
    pub fn find(&mut self, tile: &Tile, layout: &TrackLayout, chunk: &Chunk, first: usize, count: usize) {
        let count = count.min(RUN);
        let [starts, lengths] = self.coordinates.each_mut().map(|values| &mut values[..count]);
        chunk.column(Field::START).unpack(first, starts);
        chunk.column(Field::DURATION).unpack(first, lengths);
        self.x.project(&tile.viewport.x, starts, lengths);
        chunk.column(Field::LOW).unpack(first, starts);
        chunk.column(Field::HEIGHT).unpack(first, lengths);
        if layout.table().is_some() {
            for (low, height) in starts.iter_mut().zip(lengths.iter_mut()) {
                let own = Bounds { low: *low, high: low.saturating_add((*height).max(1)), ..chunk.bounds };
                // A hidden row goes far off the screen.
                (*low, *height) = layout.place(own).map_or((i64::MIN / 2, 1), |placed| (placed.low, placed.height()));
            }
        }
        self.y.project(&tile.viewport.y, starts, lengths);

        let size = tile.size.as_vec2();
        let floor = |place: f32| place - 0.5 + ROUNDER - ROUNDER;
        for index in 0..count {
            let [left, width] = [self.x.starts[index], self.x.lengths[index]];
            let [top, height] = [self.y.starts[index], self.y.lengths[index]];
            let [column, row] = [floor(left), floor(top)];
            let past_border = left + width - (column + 1.0);
            let is_speck = (left - column > MARGIN)
                & (column + 1.0 - left > MARGIN)
                & (past_border.abs() > MARGIN)
                & (past_border < 1.0 - MARGIN)
                & (top - row > MARGIN)
                & (top + height < row + (1.0 - MARGIN))
                & (column >= 0.0)
                & (column + 1.0 < size.x)
                & (row >= 0.0)
                & (row < size.y);
            // Far from the tile, the sum of a place and a length may be off by many pixels.
            let is_outside = (left > size.x + 1.0)
                | (top > size.y + 1.0)
                | (left + width * 1.001 < -1.0)
                | (top + height * 1.001 < -1.0);
            self.classes[index] = u32::from(is_speck) * Self::SPECK + u32::from(is_outside) * Self::OUTSIDE;
            self.pixels[index] = (row * size.x + column + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
            let tail = if past_border > 0.0 { past_border } else { 0.0 };
            self.heads[index] = (width - tail) * height;
            self.tails[index] = tail * height;
        }
    }
}

impl Places {
    #[inline]
    fn project(&mut self, projection: &Projection, starts: &[i64], lengths: &[i64]) {
        let scale = projection.scale.abs();
        // On a reversed axis, an element starts at its high end.
        let shift_by_length = projection.scale.min(0.0);
        let places = self.starts.iter_mut().zip(&mut self.lengths);
        for ((place, pixels), (&start, &length)) in places.zip(starts.iter().zip(lengths)) {
            let length = length.max(1) as f64;
            *place = (projection.place(start) + length * shift_by_length) as f32;
            *pixels = (length * scale) as f32;
        }
    }
}
