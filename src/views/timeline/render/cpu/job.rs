//! Cuts one picture into lines and tiles, and shares those among the cores, a bounded amount in each step.

use super::line::{Line, LineWork};
use super::shading::Shading;
use super::tile_sums::{TileMemory, TileSums};
use crate::error::Result;
use crate::gpu::{Gpu, Remaining, Texture};
use crate::trace::model::Bounds;
use crate::views::timeline::render::plan::{Accuracy, Plan, PlanEntry};
use crate::views::timeline::render::tile::Tile;
use crate::views::timeline::render::{Frame, Scene};
use glam::UVec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::{Mutex, PoisonError};

/// The elements, summaries and pixels that each core gets in one step, which takes about 15 ms.
const COST_PER_CORE: usize = 2 << 20;
/// A row with more elements and summaries is added up in several lines.
const MOST_COST_OF_LINE: usize = 1 << 18;
/// The sums of so many pixels take about three quarters of a megabyte, and stay in a core's own cache.
const MOST_PIXELS: u32 = 1 << 15;
/// A tile with more elements is cut further if that helps, so that the cores share the work and a step stays short.
const MOST_ELEMENTS: usize = 1 << 18;

/// Keeps the cores' memory from one picture to the next.
#[derive(Default)]
pub(in super::super) struct CpuRenderer(Mutex<Vec<TileMemory>>);

pub(in super::super) struct CpuJob {
    picture: Tile,
    shading: Box<Shading>,
    pub accuracy: Accuracy,
    snaps: bool,
    waiting_lines: Vec<LineWork>,
    lines: Vec<Line>,
    waiting_tiles: Vec<TileWork>,
}

impl CpuJob {
    pub fn new(frame: &Frame, accuracy: Accuracy) -> Result<Self> {
        let scene = &frame.scene;
        let picture = Tile::of(frame);
        let plan = Plan::new(scene, &picture, accuracy)?;
        let lowest_line = picture.least_block().y;
        let mut waiting_lines: Vec<LineWork> = Vec::new();
        let mut line_of_row = FxHashMap::<i64, usize>::default();
        let mut others = Vec::new();
        for &entry in &plan.entries {
            let own = entry.node(scene).bounds;
            let Some(bounds) = scene.layout.place(own) else { continue };
            if own.height() > 1 || bounds.height() < lowest_line {
                others.push(PlacedEntry { entry, bounds });
                continue;
            }
            let line = line_of_row.entry(own.low).or_insert(waiting_lines.len());
            if waiting_lines.get(*line).is_none_or(|work| work.cost >= MOST_COST_OF_LINE) {
                *line = waiting_lines.len();
                waiting_lines.push(LineWork { bounds, entries: Vec::new(), cost: picture.size.x as usize });
            }
            waiting_lines[*line].entries.push(entry);
            waiting_lines[*line].cost += entry.cost();
        }
        let mut waiting_tiles = Vec::new();
        TileWork::new(picture, &others).cut(&mut waiting_tiles);
        Ok(Self {
            picture,
            shading: Box::new(Shading::new(scene)),
            accuracy: plan.accuracy,
            snaps: plan.snaps_summaries,
            waiting_lines,
            lines: Vec::new(),
            waiting_tiles,
        })
    }

    pub fn step(&mut self, renderer: &CpuRenderer, gpu: &Gpu, scene: &Scene, picture: &Texture) -> Result<Remaining> {
        if !self.waiting_lines.is_empty() {
            let add_up = |work: LineWork| Line::new(scene, &self.shading, &self.picture, &work, self.snaps);
            let taken = take_step(&mut self.waiting_lines, |work| work.cost);
            let lines: Vec<_> = taken.into_par_iter().with_max_len(1).map(add_up).collect::<Result<_>>()?;
            self.lines.extend(lines);
            return Ok(Remaining::More);
        }
        let taken =
            take_step(&mut self.waiting_tiles, |work| work.cost + work.tile.size.element_product() as usize / 2);
        taken.into_par_iter().with_max_len(1).try_for_each(|TileWork { tile, entries, .. }| -> Result<()> {
            let spare_memory = || renderer.0.lock().unwrap_or_else(PoisonError::into_inner);
            let mut memory = spare_memory().pop().unwrap_or_default();
            let mut sums = TileSums::new(scene, &self.shading, &tile, &mut memory);
            self.lines.iter().for_each(|line| sums.add_line(line));
            entries.iter().try_for_each(|placed| sums.add_entry(&placed.entry, self.snaps))?;
            gpu.write(picture, tile.corner, tile.size, sums.resolve());
            // After an error it is not given back, since its sums are not zero.
            spare_memory().push(memory);
            Ok(())
        })?;
        Ok(if self.waiting_tiles.is_empty() { Remaining::Nothing } else { Remaining::More })
    }
}

/// Takes one step's work from the end of `waiting`.
fn take_step<T>(waiting: &mut Vec<T>, cost: impl Fn(&T) -> usize) -> Vec<T> {
    let cores = rayon::current_num_threads();
    let mut taken = Vec::new();
    let mut total = 0;
    while (total < cores * COST_PER_CORE || taken.len() < cores)
        && let Some(work) = waiting.pop()
    {
        total += cost(&work);
        taken.push(work);
    }
    taken
}

#[derive(Clone, Copy)]
struct PlacedEntry {
    entry: PlanEntry,
    /// Its node's box, as it is placed.
    bounds: Bounds,
}

/// The picture is cut into tiles so that few entries lie in more than one.
struct TileWork {
    tile: Tile,
    entries: Vec<PlacedEntry>,
    /// The elements and summaries of all entries.
    cost: usize,
}

impl TileWork {
    fn new(tile: Tile, entries: &[PlacedEntry]) -> Self {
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
    fn cut(self, tiles: &mut Vec<Self>) {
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
