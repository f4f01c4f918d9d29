//! Shares one picture's lines and tiles among the cores, a bounded amount in each step.

use super::line::Line;
use super::shading::Shading;
use super::tile_sums::{TileMemory, TileSums};
use super::tiling::{PlacedEntry, TileWork};
use crate::error::Result;
use crate::gpu::{Gpu, Remaining, Texture};
use crate::trace::model::Bounds;
use crate::views::timeline::render::plan::{Accuracy, Entry, Plan};
use crate::views::timeline::render::tile::Tile;
use crate::views::timeline::render::{Frame, Scene};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::{Mutex, PoisonError};

/// The elements, summaries and pixels that each core gets in one step, which takes about 15 ms.
const COST_PER_CORE: usize = 2 << 20;
/// A row with more elements and summaries is added up in several lines.
const MOST_COST_OF_LINE: usize = 1 << 18;

/// Keeps the cores' memory from one picture to the next.
#[derive(Default)]
pub(in super::super) struct CpuRenderer(Mutex<Vec<TileMemory>>);

pub(in super::super) struct CpuJob {
    picture: Tile,
    shading: Box<Shading>,
    accuracy: Accuracy,
    snaps: bool,
    waiting_lines: Vec<LineWork>,
    lines: Vec<Line>,
    waiting_tiles: Vec<TileWork>,
}

struct LineWork {
    bounds: Bounds,
    entries: Vec<Entry>,
    cost: usize,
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
            snaps: plan.snaps_summaries(scene),
            waiting_lines,
            lines: Vec::new(),
            waiting_tiles,
        })
    }

    pub fn accuracy(&self) -> Accuracy {
        self.accuracy
    }

    pub fn step(&mut self, renderer: &CpuRenderer, gpu: &Gpu, scene: &Scene, picture: &Texture) -> Result<Remaining> {
        if !self.waiting_lines.is_empty() {
            let add_up =
                |work: LineWork| Line::new(scene, &self.shading, &self.picture, work.bounds, &work.entries, self.snaps);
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
