//! Adds up weighted intervals along one axis.

use super::Steps;
use super::bins::Bins;
use super::peaks::{BinCeiling, Changes, PeakCandidates};
use std::ops::Range;

/// How the sum changes in each bin. An interval costs two writes however long it is.
pub(crate) struct Sums<'a> {
    bins: &'a Bins,
    changes: Vec<BinChange>,
}

#[derive(Clone, Copy, Default)]
struct BinChange {
    /// From this bin's start to its end.
    sum: f64,
    /// The area under those changes, within the bin.
    area: f64,
    /// Those of the changes that go up.
    rises: f64,
    starts: u32,
    ends: u32,
}

struct Level {
    before: f64,
    mean: f64,
    after: f64,
}

impl<'a> Sums<'a> {
    pub fn new(bins: &'a Bins) -> Self {
        Self { bins, changes: vec![BinChange::default(); bins.count()] }
    }

    #[inline]
    pub fn add(&mut self, range: Range<i64>, weight: f64) {
        let Some(Range { start, end }) = self.bins.clipped(range).filter(|_| weight != 0.0) else { return };
        self.change(start, weight).starts += 1;
        if end < self.bins.span().end {
            self.change(end, -weight).ends += 1;
        }
    }

    #[inline]
    fn change(&mut self, at: i64, by: f64) -> &mut BinChange {
        let bin = self.bins.holding(at);
        let change = &mut self.changes[bin];
        change.sum += by;
        change.rises += by.max(0.0);
        change.area += by * (self.bins.edge(bin + 1) - at) as f64;
        change
    }

    pub fn joined(mut self, other: Self) -> Self {
        for (ours, theirs) in self.changes.iter_mut().zip(other.changes) {
            ours.sum += theirs.sum;
            ours.area += theirs.area;
            ours.rises += theirs.rises;
            ours.starts += theirs.starts;
            ours.ends += theirs.ends;
        }
        self
    }

    pub(super) fn candidates(&self) -> PeakCandidates<'a> {
        let ceiling_of = |sum: &mut f64, change: &BinChange| {
            let ceiling = std::mem::replace(sum, *sum + change.sum) + change.rises;
            Some(BinCeiling { ceiling, changes: u64::from(change.starts) + u64::from(change.ends) })
        };
        PeakCandidates::among(self.bins, &self.changes.iter().scan(0.0, ceiling_of).collect::<Vec<_>>())
    }

    /// The sum at the start and at the end of each bin, and its mean there.
    fn levels(&self) -> impl Iterator<Item = Level> {
        let mut sum = 0.0;
        let mut open = 0;
        self.changes.iter().enumerate().map(move |(bin, change)| {
            let Range { start, end } = self.bins.range(bin);
            let before = sum;
            open = open + change.starts - change.ends;
            // Rounding must not leave a trace of intervals that have all ended.
            sum = if open == 0 { 0.0 } else { sum + change.sum };
            Level { before, mean: before + change.area / (end - start) as f64, after: sum }
        })
    }

    pub fn means(&self) -> impl Iterator<Item = f64> {
        self.levels().map(|level| level.mean)
    }

    /// The mean of each bin. Bins in which nothing happens make one step.
    pub fn steps(self) -> Steps {
        self.steps_with_peaks(Changes::default())
    }

    /// The same, but in each bin that has `candidate_changes`, the highest step stands out from the mean of the rest.
    pub(super) fn steps_with_peaks(self, mut candidate_changes: Changes) -> Steps {
        let mut steps = Steps::starting_at(self.bins.span().start, self.bins.grain());
        let mut level = None;
        for ((bin, change), Level { before, mean, after: sum }) in self.changes.iter().enumerate().zip(self.levels()) {
            let Range { start: from, end: to } = self.bins.range(bin);
            if change.starts == 0 && change.ends == 0 && level == Some(before) {
                steps.prolong(to);
                continue;
            }
            let peak = candidate_changes.peak_in(from..to, before).filter(|peak| (peak.from..peak.to) != (from..to));
            if let Some(peak) = peak {
                steps.push_around(peak, to, mean);
                level = None;
                continue;
            }
            let is_level = self.bins.grain() == 1 || mean == sum;
            level = is_level.then_some(sum);
            steps.push(to, level.unwrap_or(mean));
        }
        steps
    }
}
