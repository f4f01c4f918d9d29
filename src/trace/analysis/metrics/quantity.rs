//! The quantities that a trace offers, and how each is measured.

use super::bins::{Bins, MOST_EXACT};
use super::memory::{Sizes, fragmentation};
use super::sums::{offsets, time};
use super::{Commits, Period, Step, Steps};
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::analysis::scan::Scan;
use crate::trace::model::{Bounds, CounterSample, Element, Role, Trace, TraceKind, Unit};
use rustc_hash::FxHashSet;
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Occupancy,
    Waste,
    Fragmentation,
    Commits,
    Lines,
    /// Threads and other tracks with a span in their top row.
    Busy,
    Live,
    /// By its index among the trace's counters.
    Counter(usize),
    /// Along the offsets: the share of the time that each is covered.
    Coverage,
    /// Along the rows: how many versions each file has.
    Versions,
}

/// A quantity as measured.
pub(crate) enum Source {
    Steps(Steps),
    Commits(Commits),
}

impl Quantity {
    /// The quantities along time.
    pub fn offered(trace: &Trace) -> impl Iterator<Item = Self> {
        let own: &[Self] = match trace.info.kind {
            TraceKind::Memory => &[Self::Occupancy, Self::Waste, Self::Fragmentation, Self::Live],
            TraceKind::History => &[Self::Commits, Self::Lines],
            TraceKind::Spans => &[Self::Busy, Self::Live],
            TraceKind::Intervals => &[Self::Live],
        };
        let is_known = |quantity: &Self| match quantity {
            Self::Waste => trace.attribute_for(Role::Waste).is_some(),
            Self::Lines => trace.attribute_for(Role::Lines).is_some(),
            _ => true,
        };
        own.iter().copied().filter(is_known).chain((0..trace.info.counters.len()).map(Self::Counter))
    }

    /// Those that are shown unless the user picks others.
    pub fn usual(trace: &Trace) -> Vec<Self> {
        let is_usual = |quantity: &Self| match quantity {
            Self::Live => trace.info.kind == TraceKind::Intervals,
            // One thread is nearly always busy, which would make one flat bar.
            Self::Busy => trace.info.tracks.iter().filter(|track| track.depth == 1).count() > 1,
            Self::Waste | Self::Counter(_) => false,
            _ => true,
        };
        Self::offered(trace).filter(is_usual).collect()
    }

    pub fn of_rows(trace: &Trace) -> Self {
        if trace.info.kind == TraceKind::History { Self::Versions } else { Self::Coverage }
    }

    pub fn runs_along_time(self) -> bool {
        !matches!(self, Self::Coverage | Self::Versions)
    }

    /// As `--bars` spells it.
    pub fn name(self, trace: &Trace) -> &str {
        match self {
            Self::Occupancy => "occupancy",
            Self::Waste => "waste",
            Self::Fragmentation => "fragmentation",
            Self::Commits => "commits",
            Self::Lines => "lines",
            Self::Busy => "busy",
            Self::Live => "live",
            Self::Counter(index) => &trace.info.counters[index].name,
            Self::Coverage => "in use",
            Self::Versions => "versions",
        }
    }

    pub fn unit(self, trace: &Trace) -> Unit {
        match self {
            Self::Occupancy | Self::Waste => Unit::Bytes,
            Self::Fragmentation | Self::Coverage => Unit::Fraction,
            Self::Counter(index) => trace.info.counters[index].unit,
            Self::Commits | Self::Lines | Self::Busy | Self::Live | Self::Versions => Unit::Plain,
        }
    }

    /// The same as `measure`, with commits counted by the shortest period.
    pub fn steps(self, trace: &Trace, window: Bounds, progress: &Progress) -> Result<Steps> {
        Ok(match self.measure(trace, window, progress)? {
            Source::Steps(steps) => steps,
            Source::Commits(commits) => commits.per(Period::at_least(0.0), time(window)),
        })
    }

    /// Over the elements in `window`, which must not be empty.
    pub fn measure(self, trace: &Trace, window: Bounds, progress: &Progress) -> Result<Source> {
        let scan = || Scan::new(trace, window, progress);
        let sizes = Sizes::of(trace);
        let rows = |bounds: Bounds| offsets(bounds.drawn());
        let steps = match self {
            Self::Commits | Self::Lines => {
                return Commits::within(trace, window, self == Self::Lines, progress).map(Source::Commits);
            }
            Self::Occupancy => scan().sum_with_peaks(|block| sizes.requested(block))?,
            Self::Waste => scan().sum_with_peaks(|block| sizes.granted(block) - sizes.requested(block))?,
            Self::Fragmentation => fragmentation(&scan())?,
            Self::Busy => {
                let tops: FxHashSet<i64> = trace.info.tracks.iter().map(|track| track.low).collect();
                scan().sum_with_peaks(|span| f64::from(tops.contains(&span.bounds.low)))?
            }
            Self::Live => scan().sum_with_peaks(|_| 1.0)?,
            Self::Counter(index) => recorded(&trace.info.counters[index].samples, time(window)),
            Self::Coverage => {
                let inside = |b: Bounds| (b.end.min(window.end) - b.start.max(window.start)) as f64;
                scan().sum(rows, |element| inside(element.bounds.drawn()) / window.duration() as f64)?
            }
            Self::Versions => scan().sum(rows, |version: &Element| f64::from(version.bounds.end <= window.end))?,
        };
        Ok(Source::Steps(steps))
    }
}

/// Zero before the first sample.
fn recorded(samples: &[CounterSample], span: Range<i64>) -> Steps {
    let first = samples.partition_point(|sample| sample.time <= span.start).saturating_sub(1);
    let samples = &samples[first..samples.partition_point(|sample| sample.time < span.end).max(first)];
    let ends = samples.iter().skip(1).map(|next| next.time).chain([span.end]);

    let mut steps = Steps::starting_at(span.start, 1);
    for (sample, end) in samples.iter().zip(ends) {
        steps.push(sample.time, 0.0);
        steps.push(end, if sample.value.is_finite() { sample.value } else { 0.0 });
    }
    steps.push(span.end, 0.0);
    if samples.len() > 2 * MOST_EXACT { thinned(&steps) } else { steps }
}

/// The highest step of each bin, between the mean of the rest.
fn thinned(exact: &Steps) -> Steps {
    let bins = Bins::even(exact.span());
    let mut steps = Steps::starting_at(exact.span().start, bins.grain());
    for bin in (0..bins.count()).map(|bin| bins.range(bin)) {
        let clipped = |step: Step| Step { from: step.from.max(bin.start), to: step.to.min(bin.end), ..step };
        let inside = exact.within(bin.clone()).map(clipped);
        let area: f64 = inside.clone().map(|step| step.value * (step.to - step.from) as f64).sum();
        if let Some(peak) = inside.max_by(|a, b| a.value.total_cmp(&b.value)) {
            steps.push_around(peak, bin.end, area / (bin.end - bin.start) as f64);
        }
    }
    steps.with_others_below(f64::MIN)
}
