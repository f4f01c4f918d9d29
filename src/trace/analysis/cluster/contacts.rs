//! All that clustering needs to know of a trace: the rectangles of its elements, and which of them touch.

use super::distance::Id;
use crate::error::{Error, Result};
use crate::jobs::{Progress, parallel};
use crate::trace::model::{Bounds, COORDINATE_LIMIT, Trace, TraceKind};
use rayon::prelude::*;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// Unpacked, because clustering reads them many times and in no order.
pub(crate) struct Rectangles {
    /// By position.
    pub bounds: Vec<Bounds>,
    pub extent: Bounds,
    pub touching_gap: i64,
    /// Whether each row is a file of a history, with an empty row between two folders.
    pub rows_are_files: bool,
    /// How many stored units of time make one of the user's.
    pub time_unit: f64,
    /// The same for areas.
    pub area_unit: f64,
}

impl Rectangles {
    pub fn of(trace: &Trace) -> Result<Self> {
        let time_places = trace.info.clock.places();
        Ok(Self {
            bounds: trace.map(Bounds::NOTHING, |element| element.bounds)?,
            extent: trace.index.extent(),
            touching_gap: trace.info.touching_gap,
            rows_are_files: trace.info.kind == TraceKind::History,
            time_unit: 10f64.powi(time_places as i32),
            area_unit: 10f64.powi((time_places + trace.info.offsets.places()) as i32),
        })
    }
}

/// Elements that do not overlap have at most three pairs of neighbours each, and a few more across a gap. Only piles of
/// elements on top of each other come near `FREE_PAIRS + PAIRS_EACH * elements`.
const PAIRS_EACH: usize = 16;
const FREE_PAIRS: usize = 1 << 24;
/// Elements between two looks at the progress.
const RUN: usize = 4096;

/// Pairs of positions.
pub(crate) struct Contacts {
    /// First the neighbours, then those that should only differ in colour.
    pub(super) pairs: Vec<[Id; 2]>,
    /// How many are neighbours. None if there were too many to list.
    neighbours: Option<usize>,
}

impl Contacts {
    pub fn find(rectangles: &Rectangles, progress: &Progress) -> Result<Self> {
        let elements = &rectangles.bounds;
        progress.begin("Finding neighbours", 2 * elements.len() as u64);
        let bottoms = Edges::new(elements, |b| b.low);
        let tops = Edges::new(elements, |b| b.high);
        let gap = rectangles.touching_gap.clamp(0, COORDINATE_LIMIT);
        let list = |most_each: usize, most: usize| -> Result<Option<Vec<[Id; 2]>>> {
            // Of two intervals that meet, one starts within the other. Each edge lists those that start within it.
            let above = |top: &Edge| bottoms.starting_in(top.offset..=top.offset + gap, top.start..=top.end);
            let below = |foot: &Edge| tops.starting_in(foot.offset - gap..=foot.offset, foot.start + 1..=foot.end);
            let room = AtomicIsize::new(most.min(isize::MAX as usize) as isize);
            let mut parts = tops.pair_up(|top| above(top).take(most_each), &room, progress)?;
            parts.extend(bottoms.pair_up(|foot| below(foot).take(most_each), &room, progress)?);
            Ok((room.into_inner() >= 0).then(|| parts.concat()))
        };
        let all = list(usize::MAX, (FREE_PAIRS + PAIRS_EACH * elements.len()).min(u32::MAX as usize))?;
        let mut neighbours = all.as_ref().map(Vec::len);
        // Colours make do with a few neighbours of each.
        let mut pairs = if all.is_some() { all } else { list(PAIRS_EACH / 2, usize::MAX)? }.unwrap_or_default();
        pairs.extend(bottoms.successions());
        if rectangles.rows_are_files {
            // Files that stand next to each other often do not live at one time, which would cut a folder into shreds.
            // So a file's versions are neighbours of each other, and the next file is a neighbour whenever it lives.
            pairs.extend(bottoms.bridges(|rows_apart| rows_apart == 1));
            neighbours = neighbours.map(|_| pairs.len());
            pairs.extend(bottoms.bridges(|rows_apart| rows_apart > 1));
        }
        Ok(Self { pairs, neighbours })
    }

    /// The pairs that an adjacent metric may join.
    pub(super) fn neighbours(&self) -> Result<&[[Id; 2]]> {
        self.neighbours.map(|count| &self.pairs[..count]).ok_or_else(|| {
            Error::new(format!(
                "so many elements lie on top of each other that their pairs of neighbours pass the limit of \
                 {FREE_PAIRS} plus {PAIRS_EACH} an element"
            ))
            .remedy("Use --cluster independent-fair or independent-biased.")
        })
    }
}

/// The elements' lower or upper edges, by offset and then by start.
struct Edges {
    edges: Vec<Edge>,
    offsets: Vec<i64>,
    /// Where each offset's edges begin, and where the last one's end.
    firsts: Vec<usize>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    offset: i64,
    start: i64,
    at: Id,
    end: i64,
}

impl Edges {
    fn new(elements: &[Bounds], side: fn(Bounds) -> i64) -> Self {
        let edge =
            |(&bounds, at): (&Bounds, Id)| Edge { offset: side(bounds), start: bounds.start, at, end: bounds.end };
        let mut edges: Vec<_> = elements.iter().zip(0..).map(edge).collect();
        edges.par_sort_unstable();
        let mut offsets = Vec::new();
        let mut firsts = vec![0];
        for row in edges.chunk_by(|a, b| a.offset == b.offset) {
            firsts.push(firsts[offsets.len()] + row.len());
            offsets.push(row[0].offset);
        }
        Self { edges, offsets, firsts }
    }

    fn starting_in(
        &self,
        offsets: RangeInclusive<i64>,
        times: RangeInclusive<i64>,
    ) -> impl Iterator<Item = Id> + use<'_> {
        let first = self.offsets.partition_point(|offset| offset < offsets.start());
        let (from, to) = times.into_inner();
        (first..self.offsets.len()).take_while(move |&row| self.offsets[row] <= *offsets.end()).flat_map(move |row| {
            let row = &self.edges[self.firsts[row]..self.firsts[row + 1]];
            let later = &row[row.partition_point(|edge| edge.start < from)..];
            later.iter().take_while(move |edge| edge.start <= to).map(|edge| edge.at)
        })
    }

    /// Each edge with its `others`, until `room` for pairs has run out. Going in the edges' order keeps one search
    /// near the last.
    fn pair_up<I: Iterator<Item = Id>>(
        &self,
        others: impl Fn(&Edge) -> I + Sync,
        room: &AtomicIsize,
        progress: &Progress,
    ) -> Result<Vec<Vec<[Id; 2]>>> {
        let list = |edges: &[Edge]| {
            let mut pairs = Vec::new();
            let left = room.load(Relaxed);
            for edge in edges {
                if pairs.len() as isize > left {
                    break;
                }
                others(edge).filter(|&other| other != edge.at).for_each(|other| pairs.push([edge.at, other]));
            }
            room.fetch_sub(pairs.len() as isize, Relaxed);
            progress.advance(edges.len() as u64).map(|()| pairs)
        };
        let runs: Vec<_> = self.edges.chunks(RUN).collect();
        parallel::try_map(runs.len(), |run| list(runs[run]))
    }

    /// For each two successive offsets whose distance is `wanted`: the first edge of the one that begins later, and the
    /// edge of the other that began last before that.
    fn bridges(&self, wanted: impl Fn(i64) -> bool) -> impl Iterator<Item = [Id; 2]> {
        let row = |row: usize| &self.edges[self.firsts[row]..self.firsts[row + 1]];
        let chosen =
            (1..self.offsets.len()).filter(move |&upper| wanted(self.offsets[upper] - self.offsets[upper - 1]));
        chosen.map(move |upper| {
            let [below, above] = [row(upper - 1), row(upper)];
            let [earlier, later] = if below[0].start <= above[0].start { [below, above] } else { [above, below] };
            let begun = earlier.partition_point(|edge| edge.start <= later[0].start);
            [earlier[begun - 1].at, later[0].at]
        })
    }

    fn successions(&self) -> impl Iterator<Item = [Id; 2]> {
        self.edges.windows(2).filter(|two| two[0].offset == two[1].offset).map(|two| [two[0].at, two[1].at])
    }
}
