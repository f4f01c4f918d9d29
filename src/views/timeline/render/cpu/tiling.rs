//! Cuts a picture into tiles, so that few entries lie in more than one.

use crate::trace::model::Bounds;
use crate::views::timeline::render::plan::Entry;
use crate::views::timeline::render::tile::Tile;
use glam::UVec2;

/// The sums of so many pixels take about three quarters of a megabyte, and stay in a core's own cache.
const MOST_PIXELS: u32 = 1 << 15;
/// A tile with more elements is cut further if that helps, so that the cores share the work and a step stays short.
const MOST_ELEMENTS: usize = 1 << 18;

#[derive(Clone, Copy)]
pub(super) struct PlacedEntry {
    pub entry: Entry,
    /// Its node's box, as it is placed.
    pub bounds: Bounds,
}

pub(super) struct TileWork {
    pub tile: Tile,
    pub entries: Vec<PlacedEntry>,
    /// The elements and summaries of all entries.
    pub cost: usize,
}

impl TileWork {
    pub fn new(tile: Tile, entries: &[PlacedEntry]) -> Self {
        let entries: Vec<_> = entries.iter().filter(|placed| placed.bounds.overlaps(tile.window)).copied().collect();
        Self { tile, cost: entries.iter().map(|placed| placed.entry.cost()).sum(), entries }
    }

    /// None if the tile is one pixel long on that axis.
    fn halves(&self, axis: usize) -> Option<[Self; 2]> {
        let mut first_size = self.tile.size;
        first_size[axis] /= 2;
        let mut offset = UVec2::ZERO;
        offset[axis] = first_size[axis];
        let parts = || [self.tile.part(UVec2::ZERO, first_size), self.tile.part(offset, self.tile.size - offset)];
        (first_size[axis] > 0).then(|| parts().map(|tile| Self::new(tile, &self.entries)))
    }

    /// Halves it again and again, each time along the axis that repeats less work. Long elements thus get lying stripes,
    /// and tall ones upright stripes.
    pub fn cut(self, tiles: &mut Vec<Self>) {
        let is_too_large = self.tile.size.element_product() > MOST_PIXELS;
        if !is_too_large && self.cost <= MOST_ELEMENTS {
            return tiles.push(self);
        }
        let total = |halves: &[Self; 2]| halves[0].cost + halves[1].cost;
        let best = [1, 0].into_iter().filter_map(|axis| self.halves(axis)).min_by_key(total);
        match best.filter(|halves| is_too_large || 4 * total(halves) < 5 * self.cost) {
            Some(halves) => halves.into_iter().for_each(|half| half.cut(tiles)),
            None => tiles.push(self),
        }
    }
}
