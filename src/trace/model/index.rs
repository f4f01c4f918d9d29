//! A spatial index that is the elements' own order, plus boxes around runs of them.
//!
//! The order is that of a k-d tree over (start, end, low, high). Sorting by one corner along a space-filling curve
//! would be cheaper, but one long element would then blow up the box of all its short neighbours.

use super::{Bounds, COORDINATE_LIMIT, Column, Element};
use crate::error::{Error, Result};
use crate::jobs::Progress;
use rayon::prelude::*;
use std::ops::Range;

/// Smaller leaves cull more tightly, and take longer to build and to walk.
pub(crate) const LEAF: usize = 256;
const FAN_OUT: usize = 16;
const ELEMENT_LIMIT: usize = u32::MAX as usize - 1;

pub(crate) struct Index {
    elements: Column<Element>,
    /// Leaves first; the last level is the root alone.
    levels: Vec<Vec<Node>>,
}

/// Sums up a run of elements as they are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Node {
    pub bounds: Bounds,
    pub longest: i64,
    pub tallest: i64,
}

impl Node {
    const NOTHING: Self = Self { bounds: Bounds::NOTHING, longest: 0, tallest: 0 };

    fn union(self, other: Self) -> Self {
        let (longest, tallest) = (self.longest.max(other.longest), self.tallest.max(other.tallest));
        Self { bounds: self.bounds.union(other.bounds), longest, tallest }
    }

    /// None if an element is invalid.
    fn around(elements: &[Element]) -> Option<Self> {
        elements.iter().try_fold(Self::NOTHING, |node, element| {
            let bounds = element.bounds.is_valid().then(|| element.bounds.drawn())?;
            Some(node.union(Self { bounds, longest: bounds.duration(), tallest: bounds.height() }))
        })
    }
}

impl Index {
    pub fn build(mut elements: Vec<Element>, progress: &Progress) -> Result<Self> {
        if elements.len() > ELEMENT_LIMIT {
            return Err(Error::new(format!("there are more elements than the limit of {ELEMENT_LIMIT}")));
        }
        progress.begin("Indexing", elements.len() as u64);
        let weights = side_weights(&elements);
        arrange(&mut elements, weights, progress)?;
        Self::over(elements.into())
    }

    /// Over elements that `build` has ordered before. Any order gives right answers, only more slowly.
    pub fn over(elements: Column<Element>) -> Result<Self> {
        if elements.is_empty() {
            return Err(Error::new("the file is valid, but holds nothing to draw").remedy("Record for longer."));
        }
        let leaves: Option<Vec<Node>> = elements.par_chunks(LEAF).map(Node::around).collect();
        let mut levels = vec![leaves.ok_or_else(|| {
            Error::new(format!("a time or offset runs backward, or is beyond the limit of ±{COORDINATE_LIMIT}"))
                .remedy("Subtract a common origin, or use a coarser unit.")
        })?];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            levels
                .push(level.chunks(FAN_OUT).map(|run| run.iter().copied().fold(Node::NOTHING, Node::union)).collect());
        }
        Ok(Self { elements, levels })
    }

    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    pub fn extent(&self) -> Bounds {
        self.levels[self.levels.len() - 1][0].bounds
    }

    /// Visits, in order, the positions of each leaf that `wanted` accepts along with all nodes above it.
    pub fn for_each_leaf(&self, wanted: impl Fn(&Node) -> bool, mut visit: impl FnMut(Range<usize>, &Node)) {
        let mut pending = vec![(self.levels.len() - 1, 0)];
        while let Some((level, at)) = pending.pop() {
            let Some(node) = self.levels[level].get(at).filter(|node| wanted(node)) else { continue };
            match level.checked_sub(1) {
                Some(below) => pending.extend((at * FAN_OUT..(at + 1) * FAN_OUT).rev().map(|child| (below, child))),
                None => visit(at * LEAF..self.elements.len().min((at + 1) * LEAF), node),
            }
        }
    }

    /// Visits each element that is drawn in `window`, with its position.
    #[cfg(test)]
    pub fn for_each_in(&self, window: Bounds, mut visit: impl FnMut(usize, &Element)) {
        let elements = self.elements();
        self.for_each_leaf(
            |node| node.bounds.overlaps(window),
            |leaf, _| {
                leaf.filter(|&at| elements[at].bounds.drawn().overlaps(window)).for_each(|at| visit(at, &elements[at]))
            },
        );
    }
}

const SIDES: [fn(&Element) -> i64; 4] = [|e| e.bounds.start, |e| e.bounds.end, |e| e.bounds.low, |e| e.bounds.high];

/// How far apart the middle of a sample lies on one side. Outliers do not count.
fn spread<const SAMPLE: usize>(elements: &[Element], side: fn(&Element) -> i64) -> f64 {
    let mut sample: [i64; SAMPLE] =
        std::array::from_fn(|k| side(&elements[(2 * k + 1) * elements.len() / (2 * SAMPLE)]));
    sample.sort_unstable();
    sample[SAMPLE - 1 - SAMPLE / 32].abs_diff(sample[SAMPLE / 32]) as f64
}

/// Scales that make leaves about square in a picture of everything.
fn side_weights(elements: &[Element]) -> [f64; 4] {
    if elements.is_empty() {
        return [1.0; 4];
    }
    let [start, end, low, high] = SIDES.map(|side| spread::<1024>(elements, side));
    let (time, offset) = (1.0 / start.max(end).max(1.0), 1.0 / low.max(high).max(1.0));
    [time, time, offset, offset]
}

fn arrange(elements: &mut [Element], weights: [f64; 4], progress: &Progress) -> Result<()> {
    if elements.len() <= LEAF {
        return progress.advance(elements.len() as u64);
    }
    let spreads: [f64; 4] = std::array::from_fn(|side| weights[side] * spread::<16>(elements, SIDES[side]));
    // Splitting at a power of two makes each node of the index one subtree.
    let half = elements.len().next_power_of_two() / 2;
    match (0..4).max_by(|&a, &b| spreads[a].total_cmp(&spreads[b])) {
        Some(0) => elements.select_nth_unstable_by_key(half, |element| element.bounds.start),
        Some(1) => elements.select_nth_unstable_by_key(half, |element| element.bounds.end),
        Some(2) => elements.select_nth_unstable_by_key(half, |element| element.bounds.low),
        _ => elements.select_nth_unstable_by_key(half, |element| element.bounds.high),
    };
    let (first, second) = elements.split_at_mut(half);
    let (first, second) = rayon::join(|| arrange(first, weights, progress), || arrange(second, weights, progress));
    first.and(second)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_query_finds_what_a_scan_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut bounds = || {
            let (start, low, scale) = (random.i64(0..100_000), random.i64(0..1000), 1 << random.u32(1..14));
            Bounds { start, end: start + random.i64(0..scale), low, high: low + random.i64(0..9) }
        };
        let elements: Vec<_> = (0..20_000).map(|record| Element { bounds: bounds(), record }).collect();
        let index = Index::build(elements.clone(), &Progress::default()).unwrap();
        for window in (0..200).map(|_| bounds().drawn()) {
            let mut found = Vec::new();
            index.for_each_in(window, |_, element| found.push(element.record));
            found.sort_unstable();
            let scanned = elements.iter().filter(|element| element.bounds.drawn().overlaps(window));
            assert_eq!(found, scanned.map(|element| element.record).collect::<Vec<_>>());
        }
    }
}
