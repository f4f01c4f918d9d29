//! Adds up weighted intervals along one axis, and finds the peaks that the means of even bins would flatten, such as a
//! huge block that lives for a microsecond.

use super::bins::{Bins, MOST_EXACT};
use super::{Step, Steps};
use crate::error::Result;
use crate::trace::analysis::scan::Scan;
use crate::trace::model::{Bounds, Element};
use std::ops::Range;

/// Each adds up to two steps to every frame that draws the bar.
const MOST_CANDIDATES: usize = 2048;
/// They are sorted, which must take less time than reading them.
const MOST_CHANGES: u64 = 1 << 18;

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
        let bins = self.bins(&side)?;
        let add = |sums: &mut Sums, element: &Element| sums.add(side(element.bounds), weight(element));
        Ok(self.fold(|| Sums::new(&bins), add, Sums::joined)?.steps())
    }

    /// The same along time, with a second pass that keeps the highest peaks however short they are.
    pub fn sum_with_peaks(&self, weight: impl Fn(&Element) -> f64 + Sync) -> Result<Steps> {
        let bins = self.bins(time)?;
        let add = |sums: &mut Sums, element: &Element| sums.add(time(element.bounds), weight(element));
        let sums = self.fold(|| Sums::new(&bins), add, Sums::joined)?;
        if bins.grain() == 1 {
            return Ok(sums.steps());
        }
        let candidates = sums.candidates();
        let note = |changes: &mut Vec<_>, element: &Element| {
            candidates.note(time(element.bounds), || weight(element), changes)
        };
        let changes = self.fold(Vec::new, note, |first, second| [first, second].concat())?;
        Ok(sums.steps_with_peaks(changes).with_others_below(candidates.others_ceiling))
    }
}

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

    fn joined(mut self, other: Self) -> Self {
        for (ours, theirs) in self.changes.iter_mut().zip(other.changes) {
            ours.sum += theirs.sum;
            ours.area += theirs.area;
            ours.rises += theirs.rises;
            ours.starts += theirs.starts;
            ours.ends += theirs.ends;
        }
        self
    }

    fn candidates(&self) -> PeakCandidates<'a> {
        // Whatever the order of a bin's changes, the sum never passes its ceiling.
        let ceiling_of = |sum: &mut f64, bin: &BinChange| Some(std::mem::replace(sum, *sum + bin.sum) + bin.rises);
        let ceilings: Vec<f64> = self.changes.iter().scan(0.0, ceiling_of).collect();
        let changes_in = |bin: usize| u64::from(self.changes[bin].starts) + u64::from(self.changes[bin].ends);
        let mut order: Vec<_> = (0..ceilings.len()).filter(|&bin| changes_in(bin) > 0).collect();
        crate::sort::by_float(&mut order, |&bin| -ceilings[bin]);
        let mut is_candidate = vec![false; ceilings.len()];
        let mut others_ceiling = f64::MIN;
        let mut room = MOST_CHANGES;
        for (rank, bin) in order.into_iter().enumerate() {
            if rank < MOST_CANDIDATES && changes_in(bin) <= room {
                room -= changes_in(bin);
                is_candidate[bin] = true;
            } else {
                others_ceiling = others_ceiling.max(ceilings[bin]);
            }
        }
        PeakCandidates { bins: self.bins, is_candidate, others_ceiling }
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
        self.steps_with_peaks(Vec::new())
    }

    /// The same, but in each bin that has `candidate_changes`, the highest step stands out from the mean of the rest.
    fn steps_with_peaks(self, mut candidate_changes: Vec<Change>) -> Steps {
        crate::sort::by_key(&mut candidate_changes, |change| -change.at);
        let mut steps = Steps::starting_at(self.bins.span().start, self.bins.grain());
        let mut level = None;
        for ((bin, change), Level { before, mean, after: sum }) in self.changes.iter().enumerate().zip(self.levels()) {
            let Range { start: from, end: to } = self.bins.range(bin);
            if change.starts == 0 && change.ends == 0 && level == Some(before) {
                steps.prolong(to);
                continue;
            }
            let peak =
                peak_in(from..to, before, &mut candidate_changes).filter(|peak| (peak.from..peak.to) != (from..to));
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

/// The bins that may reach highest.
struct PeakCandidates<'a> {
    bins: &'a Bins,
    is_candidate: Vec<bool>,
    /// No other bin reaches higher.
    others_ceiling: f64,
}

#[derive(Clone, Copy)]
struct Change {
    at: i64,
    by: f64,
}

impl PeakCandidates<'_> {
    /// Adds the ends of a weighted interval to `changes`, if they lie in these bins.
    #[inline]
    fn note(&self, range: Range<i64>, weight: impl Fn() -> f64, changes: &mut Vec<Change>) {
        let Some(Range { start, end }) = self.bins.clipped(range) else { return };
        for (at, sign) in [(start, 1.0), (end, -1.0)] {
            if self.bins.span().contains(&at) && self.is_candidate[self.bins.holding(at)] {
                changes.extend(Some(Change { at, by: sign * weight() }).filter(|change| change.by != 0.0));
            }
        }
    }
}

/// The highest step in `bin`, which begins at `level`. None if it is no candidate.
///
/// It takes the bin's changes from `pending`, in which the earliest is last.
fn peak_in(bin: Range<i64>, level: f64, pending: &mut Vec<Change>) -> Option<Step> {
    pending.last().filter(|change| change.at < bin.end)?;
    let mut step = Step { from: bin.start, to: bin.start, value: level };
    let mut peak = None::<Step>;
    loop {
        let change = pending.pop_if(|change| change.at < bin.end);
        step.to = change.map_or(bin.end, |change| change.at);
        if step.from < step.to && peak.is_none_or(|peak| peak.value < step.value) {
            peak = Some(step);
        }
        let Some(Change { at, by }) = change else { return peak };
        step = Step { from: at, to: at, value: step.value + by };
    }
}
