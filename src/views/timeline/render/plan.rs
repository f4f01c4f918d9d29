//! Walks the index, and lists the summaries and the elements that make up a picture.

use super::Scene;
use super::summaries::{GROUP, Grid, Group, Summaries, Sums};
use super::tile::{SNAP, Tile, next_centre};
use crate::error::Result;
use crate::trace::model::{Bounds, CHUNK, Chunk, FAN_OUT, Node};
use crate::views::timeline::paint::Paint;
use crate::views::timeline::settings::Sampling;
use rayon::prelude::*;

/// A moving frame takes a summary in place of its elements if its box is at most so many pixels long. Nearer to 1, a
/// column among crowded spans may stay empty. Further from it, a frame has more summaries to add.
const MOVING_TOLERANCE: f64 = 0.8;
/// The most elements whose paints are looked up together.
pub(super) const RUN: usize = CHUNK / 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Accuracy {
    /// Only summaries that lie within one pixel are used, which changes nothing in the picture.
    Exact,
    /// Summaries may also lie across a pixel's border, so an element may be off by a fraction of a pixel.
    Moving,
}

/// Some of the children of one node of the index.
#[derive(Debug, Clone, Copy)]
pub(super) struct PlanEntry {
    pub items: Items,
    /// The node's number on its level.
    pub node: u32,
    /// One bit for each child that is to be drawn.
    pub mask: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Items {
    /// The node is a chunk, and each bit stands for the elements of one group.
    Elements,
    /// The node is a chunk, and each bit stands for the summary of one group.
    Groups,
    /// The node is on this level, and each bit stands for the summary of one node on the level below.
    Nodes { level: u8 },
}

impl PlanEntry {
    pub fn node<'a>(&self, scene: &'a Scene) -> &'a Node {
        let level = if let Items::Nodes { level } = self.items { level } else { 0 };
        &scene.trace.index.levels()[usize::from(level)][self.node as usize]
    }

    /// How many elements or summaries it stands for.
    pub fn cost(&self) -> usize {
        self.mask.count_ones() as usize * if self.items == Items::Elements { GROUP } else { 1 }
    }

    /// The numbers of the bits that are set in the mask.
    #[inline]
    pub fn children(&self) -> impl Iterator<Item = usize> + use<> {
        let mut left = self.mask;
        std::iter::from_fn(move || {
            let child = left.trailing_zeros();
            left &= left.checked_sub(1)?;
            Some(child as usize)
        })
    }

    /// Gives `add` the chunk of an entry of elements, the first slot of each run of its groups, and that run's paints.
    #[inline]
    pub fn for_each_run(&self, scene: &Scene, mut add: impl FnMut(&Chunk, usize, &[Paint])) -> Result<()> {
        let chunk = scene.trace.chunk(self.node as usize)?;
        let mut paints = [Paint::NO_NUMBER; RUN];
        let mut group = self.mask.trailing_zeros() as usize;
        while group < FAN_OUT {
            let count = ((self.mask >> group).trailing_ones() as usize).min(paints.len() / GROUP);
            let paints = &mut paints[..(count * GROUP).min(chunk.len - group * GROUP)];
            scene.coloring.paint_slots(&chunk, group * GROUP, paints);
            add(&chunk, group * GROUP, paints);
            group += count;
            group += self.mask.unbounded_shr(group as u32).trailing_zeros() as usize;
        }
        Ok(())
    }

    /// Visits the box and the sums of each of its summaries. An entry of elements has none.
    #[inline]
    pub fn for_each_summary(&self, scene: &Scene, mut visit: impl FnMut(Bounds, &Sums)) -> Result<()> {
        let Some(summaries) = scene.summaries.as_deref() else { return Ok(()) };
        match self.items {
            Items::Elements => {}
            Items::Groups => {
                let grid = Grid::of(self.node(scene).bounds);
                let groups = summaries.groups(self.node as usize)?;
                self.children().for_each(|child| visit(grid.bounds(groups[child].edges), &groups[child].sums));
            }
            Items::Nodes { level } => {
                let below = usize::from(level) - 1;
                let first = self.node as usize * FAN_OUT;
                let children = scene.trace.index.levels()[below][first..].iter().zip(&summaries.levels[below][first..]);
                for (child, (node, summary)) in children.take(FAN_OUT).enumerate() {
                    if self.mask >> child & 1 == 1 {
                        visit(node.bounds, &summary.sums);
                    }
                }
            }
        }
        Ok(())
    }
}

pub(super) struct Plan {
    pub entries: Vec<PlanEntry>,
    /// `Exact` also for a moving frame that needs no summary.
    pub accuracy: Accuracy,
    /// Whether a summary that lies across a border goes wholly to the pixel that has more of it. With a low bias, each
    /// of two parts would weigh nearly as much as the whole. With a high one, sharing it out is the more even.
    pub snaps_summaries: bool,
}

impl Plan {
    pub fn new(scene: &Scene, tile: &Tile, accuracy: Accuracy) -> Result<Self> {
        let planner =
            Planner { scene, tile, accuracy, summaries: scene.summaries.as_deref(), can_sum: scene.can_be_summed() };
        let mut entries = Vec::new();
        // The upper levels are small, and are walked first. The nodes just above the chunks are shared among the cores.
        let mut open = vec![0];
        for level in (2..scene.trace.index.levels().len()).rev() {
            open = open.into_iter().flat_map(|node| planner.open(level, node, &mut entries)).collect();
        }
        let plan_chunks = |mut entries: Vec<PlanEntry>, &node: &usize| {
            let is_only_chunk = scene.trace.index.levels().len() == 1;
            let chunks = if is_only_chunk { vec![0] } else { planner.open(1, node, &mut entries) };
            chunks.into_iter().try_for_each(|chunk| planner.plan_chunk(chunk, &mut entries))?;
            Ok(entries)
        };
        let parts: Result<Vec<_>> = open.par_iter().with_min_len(8).try_fold(Vec::new, plan_chunks).collect();
        parts?.iter().for_each(|part| entries.extend(part));
        let uses_summaries = entries.iter().any(|entry| entry.items != Items::Elements);
        let accuracy = if uses_summaries { accuracy } else { Accuracy::Exact };
        Ok(Self { entries, accuracy, snaps_summaries: accuracy == Accuracy::Moving && scene.style.bias < 0.5 })
    }
}

struct Planner<'a> {
    scene: &'a Scene,
    tile: &'a Tile,
    accuracy: Accuracy,
    summaries: Option<&'a Summaries>,
    can_sum: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Skip,
    TakeSummary,
    LookInside,
}

/// The children of a node that got each of the last two verdicts.
#[derive(Default)]
struct Masks {
    summed: u32,
    opened: u32,
}

impl Masks {
    #[inline]
    fn of(verdicts: impl Iterator<Item = Verdict>) -> Self {
        let mut masks = Self::default();
        for (child, verdict) in verdicts.enumerate() {
            masks.summed |= u32::from(verdict == Verdict::TakeSummary) << child;
            masks.opened |= u32::from(verdict == Verdict::LookInside) << child;
        }
        masks
    }
}

impl Planner<'_> {
    /// Adds an entry for the children whose summaries serve, and returns those that must be looked into.
    fn open(&self, level: usize, node: usize, entries: &mut Vec<PlanEntry>) -> Vec<usize> {
        let first = node * FAN_OUT;
        let children = self.scene.trace.index.levels()[level - 1][first..].iter().take(FAN_OUT);
        let Masks { summed, opened } = Masks::of(children.map(|child| self.judge(child.bounds)));
        let entry = |mask| PlanEntry { items: Items::Nodes { level: level as u8 }, node: node as u32, mask };
        entries.extend((summed != 0).then(|| entry(summed)));
        entry(opened).children().map(|child| first + child).collect()
    }

    fn plan_chunk(&self, chunk: usize, entries: &mut Vec<PlanEntry>) -> Result<()> {
        let bounds = self.scene.trace.index.chunks()[chunk].bounds;
        let len = CHUNK.min(self.scene.trace.len() - chunk * CHUNK);
        let all = u32::MAX >> (FAN_OUT - len.div_ceil(GROUP));
        let masks = match self.summaries {
            None => Masks { summed: 0, opened: all },
            Some(summaries) if self.is_plain_row(bounds) => {
                let longest = summaries.levels[0][chunk].longest_group as f64 * self.tile.viewport.x.scale;
                if self.accuracy == Accuracy::Moving && longest <= MOVING_TOLERANCE {
                    Masks { summed: all, opened: 0 }
                } else {
                    self.judge_row(bounds, &summaries.groups(chunk)?)
                }
            }
            Some(summaries) => {
                let grid = Grid::of(bounds);
                Masks::of(summaries.groups(chunk)?.iter().map(|group| self.judge(grid.bounds(group.edges))))
            }
        };
        for (items, mask) in [(Items::Groups, masks.summed & all), (Items::Elements, masks.opened & all)] {
            entries.extend((mask != 0).then_some(PlanEntry { items, node: chunk as u32, mask }));
        }
        Ok(())
    }

    #[inline]
    fn judge(&self, bounds: Bounds) -> Verdict {
        let Some(placed) = self.scene.layout.place(bounds).filter(|placed| placed.overlaps(self.tile.window)) else {
            return Verdict::Skip;
        };
        let [low, high] = self.tile.corners(placed);
        if self.scene.style.sampling == Sampling::Replace {
            let holds_centre = (0..2).all(|axis| next_centre(low[axis]) != next_centre(high[axis]));
            return if holds_centre { Verdict::LookInside } else { Verdict::Skip };
        }
        let is_summed = self.can_sum
            && self.is_small(low.x, high.x)
            && (bounds.height() == 1 || (self.is_small(low.y, high.y) && self.has_even_rows(bounds)));
        if is_summed { Verdict::TakeSummary } else { Verdict::LookInside }
    }

    /// Whether a summary serves on an axis where its box lies between these places.
    #[inline]
    fn is_small(&self, from: f64, to: f64) -> bool {
        match self.accuracy {
            Accuracy::Moving => to - from <= MOVING_TOLERANCE,
            // An element that fills a pixel exactly is not thin, and has another weight.
            Accuracy::Exact => next_centre(from + 0.5 + 2.0 * SNAP) >= to - SNAP && to - from < 0.999,
        }
    }

    /// Whether a box's rows have one height and follow each other on screen, so that shares of it stay the same.
    fn has_even_rows(&self, bounds: Bounds) -> bool {
        let Some(table) = self.scene.layout.table() else { return true };
        let follows = |[[top, bottom], [next_top, next_bottom]]: [[i64; 2]; 2]| {
            next_top == bottom && next_bottom - next_top == bottom - top
        };
        let rows = table.get(bounds.low as usize..bounds.high as usize);
        rows.is_some_and(|rows| rows.windows(2).all(|pair| follows([pair[0], pair[1]])))
    }

    /// Whether a chunk is one row and lies wholly within the tile's time, so that only its groups' lengths matter.
    fn is_plain_row(&self, bounds: Bounds) -> bool {
        self.can_sum
            && bounds.height() == 1
            && self.tile.window.start <= bounds.start
            && bounds.end <= self.tile.window.end
    }

    /// What `judge` says of the groups of a plain row, with less work.
    fn judge_row(&self, bounds: Bounds, groups: &[Group]) -> Masks {
        let [left, right] = self.tile.viewport.x.stretch(bounds.start, bounds.end);
        let step = Grid::of(bounds).time_step() as f64 * self.tile.viewport.x.scale;
        Masks::of(groups.iter().map(|group| {
            let [from, to] = [group.edges[0], group.edges[1]].map(|edge| left + f64::from(edge) * step);
            let is_summed = self.is_small(from, if to < right { to } else { right });
            if is_summed { Verdict::TakeSummary } else { Verdict::LookInside }
        }))
    }
}
