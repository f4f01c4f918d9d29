//! Sums the weights of the elements in a window along its time or its offsets.

use super::Steps;
use super::bins::{Bins, MOST_EXACT};
use super::peaks::Changes;
use super::sums::Sums;
use crate::error::Result;
use crate::trace::analysis::scan::Scan;
use crate::trace::model::{Bounds, Element};
use std::ops::Range;

pub(super) fn time(bounds: Bounds) -> Range<i64> {
    bounds.start..bounds.end
}

pub(super) fn offsets(bounds: Bounds) -> Range<i64> {
    bounds.low..bounds.high
}

impl Scan<'_> {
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
