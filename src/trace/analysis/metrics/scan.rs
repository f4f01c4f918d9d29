//! Goes through the elements in a window on all cores.

use super::Steps;
use super::bins::{Bins, MOST_EXACT};
use super::peaks::Changes;
use super::sums::Sums;
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::model::{Bounds, Element, Trace};
use rayon::prelude::*;
use std::ops::Range;

/// The work is cut the same way on every machine, so that sums round the same way.
const PARTS: usize = 8;
/// Fewer chunks than this are not worth a part with sums of its own.
const LEAST_CHUNKS: usize = 64;

pub(super) struct Scan<'a> {
    pub trace: &'a Trace,
    pub window: Bounds,
    chunks: Vec<usize>,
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
        Self { trace, window, chunks: trace.index.chunks_in(window).collect(), progress }
    }

    pub fn narrowed(&self, window: Bounds) -> Self {
        Self::new(self.trace, window, self.progress)
    }

    #[inline]
    fn visit(&self, chunk: usize, mut visit: impl FnMut(&Element)) -> Result<()> {
        let chunk = self.trace.chunk(chunk)?;
        chunk
            .elements()
            .filter(|element| element.bounds.drawn().overlaps(self.window))
            .for_each(|element| visit(&element));
        self.progress.check()
    }

    pub fn fold<T: Send>(
        &self,
        empty: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, &Element) + Sync,
        join: impl Fn(T, T) -> T,
    ) -> Result<T> {
        let part = |chunks: &[usize]| {
            let mut total = empty();
            chunks.iter().try_for_each(|&chunk| self.visit(chunk, |element| add(&mut total, element)))?;
            Ok(total)
        };
        let parts = self.chunks.par_chunks(self.chunks.len().div_ceil(PARTS).max(LEAST_CHUNKS)).map(part);
        Ok(parts.collect::<Result<Vec<T>>>()?.into_iter().reduce(join).unwrap_or_else(empty))
    }

    /// Along the window's `side`: exact where the elements are few.
    pub fn bins(&self, side: impl Fn(Bounds) -> Range<i64>) -> Result<Bins> {
        let mut edges = Vec::new();
        for &chunk in &self.chunks {
            self.visit(chunk, |element| edges.extend([side(element.bounds).start, side(element.bounds).end]))?;
            if edges.len() > 2 * MOST_EXACT {
                return Ok(Bins::even(side(self.window)));
            }
        }
        Ok(Bins::between(side(self.window), edges))
    }

    /// At each place along `side`, the sum of the weights of the elements there.
    pub fn sum(
        &self,
        side: impl Fn(Bounds) -> Range<i64> + Sync,
        weight: impl Fn(&Element) -> f64 + Sync,
    ) -> Result<Steps> {
        Ok(self.sums(&self.bins(&side)?, side, weight)?.steps())
    }

    /// The same along time, with a second pass that keeps the highest peaks however short they are.
    pub fn sum_with_peaks(&self, weight: impl Fn(&Element) -> f64 + Sync) -> Result<Steps> {
        let bins = self.bins(time)?;
        let sums = self.sums(&bins, time, &weight)?;
        if bins.grain() == 1 {
            return Ok(sums.steps());
        }
        let candidates = sums.candidates();
        let note = |changes: &mut Vec<_>, element: &Element| {
            candidates.note(time(element.bounds), || weight(element), changes)
        };
        let changes = self.fold(Vec::new, note, |first, second| [first, second].concat())?;
        Ok(sums.steps_with_peaks(Changes::new(changes)).with_others_below(candidates.others_ceiling))
    }

    fn sums<'c>(
        &self,
        bins: &'c Bins,
        side: impl Fn(Bounds) -> Range<i64> + Sync,
        weight: impl Fn(&Element) -> f64 + Sync,
    ) -> Result<Sums<'c>> {
        let add = |sums: &mut Sums, element: &Element| sums.add(side(element.bounds), weight(element));
        self.fold(|| Sums::new(bins), add, Sums::joined)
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
    let bins = match edges.len() <= 2 * MOST_EXACT + 1 {
        true => Bins::between(span.clone(), edges.into_flattened()),
        false => Bins::even(span.clone()),
    };
    let mut sums = Sums::new(&bins);
    inside.for_each(|(range, weight)| sums.add(range, weight));
    let mut steps = sums.steps();
    steps.grain = steps.grain.max(grain);
    steps
}
