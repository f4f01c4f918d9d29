//! A history's commits. They are moments and not intervals, so they are counted by the hour, day or week.

use super::Steps;
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::analysis::scan::Scan;
use crate::trace::model::{Bounds, Element, Role, Trace};
use std::ops::Range;

const MINUTE: i64 = 60_000_000_000;
const DAY: i64 = 1440 * MINUTE;
/// Periods are counted from 5 January 1970, so that weeks begin on Monday.
const MONDAY: i64 = 4 * DAY;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Period {
    pub name: &'static str,
    pub length: i64,
}

impl Period {
    /// The shortest that is at least `length` long, or else the longest.
    pub fn at_least(length: f64) -> Self {
        let periods = [
            ("second", MINUTE / 60),
            ("minute", MINUTE),
            ("10 minutes", 10 * MINUTE),
            ("hour", 60 * MINUTE),
            ("6 hours", DAY / 4),
            ("day", DAY),
            ("week", 7 * DAY),
            ("4 weeks", 28 * DAY),
        ];
        let (name, length) =
            periods.into_iter().find(|period| period.1 as f64 >= length).unwrap_or(("52 weeks", 364 * DAY));
        Self { name, length }
    }

    fn start(self, time: i64) -> i64 {
        time - (time - MONDAY).rem_euclid(self.length)
    }
}

pub(crate) struct Commits {
    /// In order.
    times: Vec<i64>,
    /// The weight of the commits before each, and of all.
    running: Vec<f64>,
}

impl Commits {
    /// Those with a version in `window`. Each weighs its changed lines there, or else 1.
    pub(super) fn within(trace: &Trace, window: Bounds, by_lines: bool, progress: &Progress) -> Result<Self> {
        let commits = trace.attribute_for(Role::Commit);
        let lines = trace.attribute_for(Role::Lines);
        // A version ends at its commit, or later where the dates run backward.
        let pick = |version: &Element| {
            let time = version.bounds.end;
            let lines = lines.map(|lines| lines.number(version)).filter(|lines| lines.is_finite()).unwrap_or(0.0);
            Some((commits.map_or(time, |commits| commits.category(version).into()), (time, lines)))
        };
        let add = |known: &mut (i64, f64), (time, lines): (i64, f64)| *known = (known.0.min(time), known.1 + lines);
        let mut commits = Scan::new(trace, window, progress).sum_by_key(pick, add)?;
        crate::sort::by_key(&mut commits, |&(_, (time, _))| time);
        let mut running = vec![0.0];
        for (before, &(_, (_, lines))) in commits.iter().enumerate() {
            running.push(running[before] + if by_lines { lines } else { 1.0 });
        }
        Ok(Self { times: commits.into_iter().map(|(_, (time, _))| time).collect(), running })
    }

    /// The sum of each period that reaches into `range`. Periods without a commit make one step.
    pub fn per(&self, period: Period, range: Range<i64>) -> Steps {
        let mut first = self.times.partition_point(|&time| time < period.start(range.start));
        let quiet_since = first.checked_sub(1).map(|before| period.start(self.times[before]) + period.length);
        let mut steps = Steps::starting_at(quiet_since.unwrap_or(period.start(range.start)), 1);
        while steps.span().end < range.end
            && let Some(&time) = self.times.get(first)
        {
            let start = period.start(time);
            let end = period.start(time) + period.length;
            let next = first + self.times[first..].partition_point(|&time| time < end);
            steps.push(start, 0.0);
            steps.push(end, self.running[next] - self.running[first]);
            first = next;
        }
        steps
    }
}
