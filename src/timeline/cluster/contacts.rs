//! Which elements touch.

use super::distance::Id;
use crate::error::{Error, Result};
use crate::input::Progress;
use crate::timeline::model::{Bounds, Element, Trace};
use rayon::prelude::*;
use std::ops::RangeInclusive;

/// Elements that do not overlap have at most three pairs of neighbours each, and a few more across a gap. Only piles of
/// elements on top of each other come near `FREE_PAIRS + PAIRS_EACH * elements`.
const PAIRS_EACH: usize = 16;
const FREE_PAIRS: usize = 1 << 24;
/// Elements between two looks at the progress.
const RUN: usize = 4096;

/// Pairs of positions.
pub(crate) struct Contacts {
    /// First those one above the other, then those that follow each other at one offset.
    pairs: Vec<[Id; 2]>,
    /// How many are one above the other. None if there were too many to list.
    neighbours: Option<usize>,
}

impl Contacts {
    pub fn find(trace: &Trace, progress: &Progress) -> Result<Self> {
        let elements = trace.elements();
        progress.begin("Finding neighbours", 2 * elements.len() as u64);
        let (bottoms, tops) = (Edges::new(elements, |b| b.low), Edges::new(elements, |b| b.high));
        let gap = trace.outline.touching_gap.max(0);
        // Of two intervals that meet, one starts within the other. Each element lists those that start within it.
        let runs = |b: Bounds| {
            let above = bottoms.starting_in(b.high..=b.high.saturating_add(gap), b.start..=b.end);
            above.chain(tops.starting_in(b.low.saturating_sub(gap)..=b.low, b.start + 1..=b.end))
        };
        let count = |run: &[Element]| run.iter().flat_map(|e| runs(e.bounds)).map(<[_]>::len).sum::<usize>();
        let counts = elements.par_chunks(RUN).map(|run| progress.advance(run.len() as u64).map(|()| count(run)));
        let total = counts.try_reduce(|| 0, |a, b| Ok(a + b))?;
        let listed = total <= (FREE_PAIRS + PAIRS_EACH * elements.len()).min(u32::MAX as usize);
        let most = if listed { usize::MAX } else { PAIRS_EACH };
        let list = |(run, elements): (usize, &[Element])| {
            let mut pairs = Vec::new();
            for (at, element) in ((run * RUN) as Id..).zip(elements) {
                let others = runs(element.bounds).flatten().take(most).filter(|other| other.at != at);
                pairs.extend(others.map(|other| [at, other.at]));
            }
            progress.advance(elements.len() as u64).map(|()| pairs)
        };
        let mut pairs = elements.par_chunks(RUN).enumerate().map(list).collect::<Result<Vec<_>>>()?.concat();
        let neighbours = listed.then_some(pairs.len());
        pairs.extend(bottoms.successions());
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

    /// The pairs that should differ in colour.
    pub(super) fn all(&self) -> &[[Id; 2]] {
        &self.pairs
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
}

impl Edges {
    fn new(elements: &[Element], side: fn(Bounds) -> i64) -> Self {
        let edge = |(at, e): (usize, &Element)| Edge { offset: side(e.bounds), start: e.bounds.start, at: at as Id };
        let mut edges: Vec<_> = elements.par_iter().enumerate().map(edge).collect();
        edges.par_sort_unstable();
        let (mut offsets, mut firsts) = (Vec::new(), vec![0]);
        for row in edges.chunk_by(|a, b| a.offset == b.offset) {
            firsts.push(firsts[offsets.len()] + row.len());
            offsets.push(row[0].offset);
        }
        Self { edges, offsets, firsts }
    }

    fn starting_in(&self, offsets: RangeInclusive<i64>, times: RangeInclusive<i64>) -> impl Iterator<Item = &[Edge]> {
        let first = self.offsets.partition_point(|offset| offset < offsets.start());
        (first..self.offsets.len()).take_while(move |&row| self.offsets[row] <= *offsets.end()).map(move |row| {
            let row = &self.edges[self.firsts[row]..self.firsts[row + 1]];
            let row = &row[row.partition_point(|edge| edge.start < *times.start())..];
            &row[..row.partition_point(|edge| edge.start <= *times.end())]
        })
    }

    fn successions(&self) -> impl Iterator<Item = [Id; 2]> {
        self.edges.windows(2).filter(|two| two[0].offset == two[1].offset).map(|two| [two[0].at, two[1].at])
    }
}
