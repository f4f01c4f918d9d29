//! Finds the peaks that the means of even bins would flatten, such as a huge block that lives for a microsecond.

use super::Step;
use super::bins::Bins;
use std::ops::Range;

/// Each adds up to two steps to every frame that draws the bar.
const MOST_BINS: usize = 2048;
/// They are sorted, which must take less time than reading them.
const MOST_CHANGES: u64 = 1 << 18;

/// What is known of a bin without the order of its changes.
#[derive(Clone, Copy)]
pub(super) struct BinCeiling {
    /// The sum never passes this.
    pub ceiling: f64,
    pub changes: u64,
}

/// The bins that may reach highest.
pub(super) struct PeakCandidates<'a> {
    bins: &'a Bins,
    is_candidate: Vec<bool>,
    /// No other bin reaches higher.
    pub others_ceiling: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Change {
    at: i64,
    by: f64,
}

impl<'a> PeakCandidates<'a> {
    pub fn among(bins: &'a Bins, ceilings: &[BinCeiling]) -> Self {
        let mut order: Vec<_> = (0..ceilings.len()).filter(|&bin| ceilings[bin].changes > 0).collect();
        crate::sort::by_float(&mut order, |&bin| -ceilings[bin].ceiling);
        let mut candidates = Self { bins, is_candidate: vec![false; ceilings.len()], others_ceiling: f64::MIN };
        let mut room = MOST_CHANGES;
        for (rank, bin) in order.into_iter().enumerate() {
            match room.checked_sub(ceilings[bin].changes).filter(|_| rank < MOST_BINS) {
                Some(left) => {
                    room = left;
                    candidates.is_candidate[bin] = true;
                }
                None => candidates.others_ceiling = candidates.others_ceiling.max(ceilings[bin].ceiling),
            }
        }
        candidates
    }

    /// Adds the ends of a weighted interval to `changes`, if they lie in these bins.
    #[inline]
    pub fn note(&self, range: Range<i64>, weight: impl Fn() -> f64, changes: &mut Vec<Change>) {
        let Some(Range { start, end }) = self.bins.clipped(range) else { return };
        for (at, sign) in [(start, 1.0), (end, -1.0)] {
            if self.bins.span().contains(&at) && self.is_candidate[self.bins.holding(at)] {
                changes.extend(Some(Change { at, by: sign * weight() }).filter(|change| change.by != 0.0));
            }
        }
    }
}

/// The changes in the candidate bins, to be taken bin by bin.
#[derive(Default)]
pub(super) struct Changes {
    /// The earliest is last.
    pending: Vec<Change>,
}

impl Changes {
    pub fn new(mut pending: Vec<Change>) -> Self {
        pending.sort_by_key(|change| std::cmp::Reverse(change.at));
        Self { pending }
    }

    /// The highest step in the next bin, which begins at `level`. None if it is no candidate.
    pub fn peak_in(&mut self, bin: Range<i64>, level: f64) -> Option<Step> {
        self.pending.last().filter(|change| change.at < bin.end)?;
        let mut step = Step { from: bin.start, to: bin.start, value: level };
        let mut peak = None::<Step>;
        loop {
            let change = self.pending.pop_if(|change| change.at < bin.end);
            step.to = change.map_or(bin.end, |change| change.at);
            if step.from < step.to && peak.is_none_or(|peak| peak.value < step.value) {
                peak = Some(step);
            }
            let Some(Change { at, by }) = change else { return peak };
            step = Step { from: at, to: at, value: step.value + by };
        }
    }
}
