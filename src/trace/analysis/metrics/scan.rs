//! Goes through the elements in a window on all cores.

use super::Steps;
use super::cells::{Cells, MOST_EXACT};
use super::peaks::Changes;
use super::sums::Sums;
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::model::{Bounds, Element, Trace};
use rayon::prelude::*;
use std::ops::Range;

/// The work is cut the same way on every machine, so that sums round the same way.
const PARTS: usize = 8;
/// Fewer leaves than this are not worth a part with sums of its own.
const LEAST_LEAVES: usize = 256;

pub(super) struct Scan<'a> {
    pub trace: &'a Trace,
    pub window: Bounds,
    leaves: Vec<Range<usize>>,
    progress: &'a Progress,
}

pub(super) fn time(bounds: Bounds) -> Range<i64> {
    bounds.start..bounds.end
}

pub(super) fn offsets(bounds: Bounds) -> Range<i64> {
    bounds.low..bounds.high
}

impl<'a> Scan<'a> {
    pub fn new(trace: &'a Trace, window: Bounds, progress: &'a Progress) -> Self {
        let mut leaves = Vec::new();
        trace.index.for_each_leaf(|node| node.bounds.overlaps(window), |leaf, _| leaves.push(leaf));
        Self { trace, window, leaves, progress }
    }

    pub fn narrowed(&self, window: Bounds) -> Self {
        Self::new(self.trace, window, self.progress)
    }

    fn elements_of(&self, leaf: &Range<usize>) -> impl Iterator<Item = (usize, &'a Element)> {
        let elements = leaf.clone().zip(&self.trace.elements()[leaf.clone()]);
        elements.filter(|(_, element)| element.bounds.drawn().overlaps(self.window))
    }

    /// `add` is given each element with its position.
    pub fn fold<T: Send>(
        &self,
        empty: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, usize, &Element) + Sync,
        join: impl Fn(T, T) -> T,
    ) -> Result<T> {
        let part = |leaves: &[Range<usize>]| {
            let mut total = empty();
            for leaf in leaves {
                self.progress.check()?;
                self.elements_of(leaf).for_each(|(position, element)| add(&mut total, position, element));
            }
            Ok(total)
        };
        let parts = self.leaves.par_chunks(self.leaves.len().div_ceil(PARTS).max(LEAST_LEAVES)).map(part);
        Ok(parts.collect::<Result<Vec<T>>>()?.into_iter().reduce(join).unwrap_or_else(empty))
    }

    /// Along the window's `side`: exact where the elements are few.
    pub fn cells(&self, side: impl Fn(Bounds) -> Range<i64>) -> Cells {
        let elements = self.leaves.iter().flat_map(|leaf| self.elements_of(leaf)).take(MOST_EXACT + 1);
        let edges: Vec<_> = elements.map(|(_, element)| side(element.bounds)).map(|r| [r.start, r.end]).collect();
        match edges.len() {
            0..=MOST_EXACT => Cells::between(side(self.window), edges.into_flattened()),
            _ => Cells::even(side(self.window)),
        }
    }

    /// At each place along `side`, the sum of the weights of the elements there.
    pub fn sum(
        &self,
        side: impl Fn(Bounds) -> Range<i64> + Sync,
        weight: impl Fn(&Element) -> f64 + Sync,
    ) -> Result<Steps> {
        Ok(self.sums(&self.cells(&side), side, weight)?.steps())
    }

    /// The same along time, with a second pass that keeps the highest peaks however short they are.
    pub fn sum_with_peaks(&self, weight: impl Fn(&Element) -> f64 + Sync) -> Result<Steps> {
        let cells = self.cells(time);
        let sums = self.sums(&cells, time, &weight)?;
        if cells.grain() == 1 {
            return Ok(sums.steps());
        }
        let suspects = sums.suspects();
        let note = |changes: &mut Vec<_>, _, element: &Element| {
            suspects.note(time(element.bounds), || weight(element), changes)
        };
        let changes = self.fold(Vec::new, note, |first, second| [first, second].concat())?;
        Ok(sums.steps_with_peaks(Changes::new(changes)).with_others_below(suspects.others_ceiling))
    }

    fn sums<'c>(
        &self,
        cells: &'c Cells,
        side: impl Fn(Bounds) -> Range<i64> + Sync,
        weight: impl Fn(&Element) -> f64 + Sync,
    ) -> Result<Sums<'c>> {
        let add = |sums: &mut Sums, _, element: &Element| sums.add(side(element.bounds), weight(element));
        self.fold(|| Sums::new(cells), add, Sums::joined)
    }
}

/// The sum of a list of weighted intervals over `span`.
pub(super) fn sum_of(
    span: Range<i64>,
    intervals: impl Iterator<Item = (Range<i64>, f64)> + Clone,
    grain: i64,
) -> Steps {
    let inside = intervals.filter(|(range, _)| range.start < span.end && span.start < range.end);
    let edges: Vec<_> = inside.clone().take(2 * MOST_EXACT + 2).map(|(range, _)| [range.start, range.end]).collect();
    let cells = match edges.len() <= 2 * MOST_EXACT + 1 {
        true => Cells::between(span.clone(), edges.into_flattened()),
        false => Cells::even(span.clone()),
    };
    let mut sums = Sums::new(&cells);
    inside.for_each(|(range, weight)| sums.add(range, weight));
    let mut steps = sums.steps();
    steps.grain = steps.grain.max(grain);
    steps
}
