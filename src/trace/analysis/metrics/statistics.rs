//! A table by name of some elements, and the histogram of one name.
//!
//! Memory does not grow with the elements. Self time needs a table of parents, but it adds up over slices of time, so
//! only one slice's table is held at once.

use super::summary::{Amounts, belongs_to_range, owner};
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::analysis::scan::Scan;
use crate::trace::analysis::self_time::{Call, self_times};
use crate::trace::model::{Bounds, Element, MISSING, Trace, TraceKind, Unit};
use rustc_hash::FxHashMap;

/// About how many chunks a slice of time holds.
const CHUNKS_PER_SLICE: usize = if cfg!(test) { 2 } else { 2048 };
const HISTOGRAM_BINS: usize = 40;

pub(crate) struct Statistics {
    /// Times are in the clock's stored units.
    pub unit: Unit,
    /// In order of their categories.
    pub names: Vec<NameStatistics>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct NameStatistics {
    /// Of the attribute that `owner` gives, or `MISSING`.
    pub category: u32,
    pub count: u64,
    /// Of times, only what lies in the range.
    pub total: f64,
    /// The self time within `total`.
    pub own: f64,
    /// The bytes that are still live when the range ends.
    pub surviving: f64,
    /// These three measure whole elements, also those that reach out of the range.
    whole_total: f64,
    least_positive: f64,
    pub largest: Instance,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Instance {
    pub amount: f64,
    pub position: usize,
}

impl Instance {
    fn max(self, other: Self) -> Self {
        if (other.amount, self.position) > (self.amount, other.position) { other } else { self }
    }
}

impl NameStatistics {
    pub fn mean(&self) -> f64 {
        self.whole_total / self.count as f64
    }

    fn add(&mut self, other: Self) {
        self.count += other.count;
        self.total += other.total;
        self.own += other.own;
        self.surviving += other.surviving;
        self.whole_total += other.whole_total;
        self.least_positive = self.least_positive.min(other.least_positive);
        self.largest = self.largest.max(other.largest);
    }
}

impl Statistics {
    /// Of the elements that belong to the range `window` and are `wanted`.
    pub fn of(
        trace: &Trace,
        window: Bounds,
        wanted: impl Fn(&Element) -> bool + Sync,
        progress: &Progress,
    ) -> Result<Self> {
        let by = owner(trace);
        let amounts = Amounts::of(trace);
        let category_if_wanted = |element: &Element| {
            let counts = belongs_to_range(trace, window, element) && wanted(element);
            counts.then(|| by.map_or(MISSING, |by| by.category(element)))
        };
        let of_one = |element: &Element| {
            let category = category_if_wanted(element)?;
            let amount = amounts.whole(element);
            let total = amounts.within(window, element);
            let one = NameStatistics {
                category,
                count: 1,
                total,
                own: total,
                surviving: if amounts.survives(window, element) { amount } else { 0.0 },
                whole_total: amount,
                least_positive: if amount > 0.0 { amount } else { f64::MAX },
                largest: Instance { amount, position: element.position },
            };
            Some((category.into(), one))
        };
        let names = Scan::new(trace, window, progress).sum_by_key(of_one, NameStatistics::add)?;
        let mut names: Vec<NameStatistics> = names.into_iter().map(|(_, name)| name).collect();
        if trace.info.kind == TraceKind::Spans {
            let mut by_category: FxHashMap<u32, _> = names.iter_mut().map(|name| (name.category, name)).collect();
            // Children may lie outside the window's rows.
            for slice in slices(trace, Bounds { start: window.start, end: window.end, ..trace.extent() }) {
                let mut calls = Scan::new(trace, slice, progress).gather(|span| {
                    let category = category_if_wanted(span).filter(|_| span.bounds.drawn().overlaps(window));
                    let matters = category.is_some() || span.parent().is_some();
                    matters.then(|| Call::of(span, slice, category.unwrap_or(MISSING), category.is_some()))
                })?;
                for (own, call) in self_times(&mut calls, trace.len()).into_iter().zip(&calls) {
                    let covered = call.time.end - call.time.start - own;
                    if call.is_selected && covered > 0 {
                        by_category.entry(call.category).and_modify(|name| name.own -= covered as f64);
                    }
                }
            }
        }
        Ok(Self { unit: amounts.unit(), names })
    }

    pub fn name(&self, category: u32) -> Option<&NameStatistics> {
        self.names.binary_search_by_key(&category, |name| name.category).ok().map(|index| &self.names[index])
    }
}

/// Cuts `window` along the time, for as long as that leaves fewer chunks in a slice.
fn slices(trace: &Trace, window: Bounds) -> Vec<Bounds> {
    let chunks_in = |window| trace.index.chunks_in(window).count();
    let mut slices = Vec::new();
    let mut pending = vec![window];
    while let Some(slice) = pending.pop() {
        let middle = slice.start.midpoint(slice.end);
        let halves = [Bounds { end: middle, ..slice }, Bounds { start: middle, ..slice }];
        let chunks = chunks_in(slice);
        if chunks > CHUNKS_PER_SLICE
            && slice.duration() > 1
            && halves.iter().any(|&half| 4 * chunks_in(half) < 3 * chunks)
        {
            pending.extend(halves);
        } else {
            slices.push(slice);
        }
    }
    slices
}

/// The amounts of one name's elements, in bins that are even on a logarithmic scale.
pub(crate) struct Histogram {
    least: f64,
    greatest: f64,
    pub bins: Vec<HistogramBin>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct HistogramBin {
    pub count: u64,
    pub largest: Option<Instance>,
}

impl HistogramBin {
    fn add(&mut self, other: Self) {
        self.count += other.count;
        self.largest = self.largest.into_iter().chain(other.largest).reduce(Instance::max);
    }
}

impl Histogram {
    /// `window` and `wanted` are those that `name` was summed up with. Amounts of zero fall into the first bin.
    pub fn of(
        trace: &Trace,
        window: Bounds,
        wanted: impl Fn(&Element) -> bool + Sync,
        name: &NameStatistics,
        progress: &Progress,
    ) -> Result<Self> {
        let by = owner(trace);
        let amounts = Amounts::of(trace);
        let greatest = name.largest.amount;
        // Amounts that hardly differ must not look widely spread.
        let least = name.least_positive.min(greatest / 2.0);
        let count = if least < greatest { HISTOGRAM_BINS } else { 1 };
        let bins_per_log = count as f64 / (greatest / least).ln();
        let add = |bins: &mut Vec<HistogramBin>, element: &Element| {
            let is_namesake = by.map_or(MISSING, |by| by.category(element)) == name.category;
            if is_namesake && belongs_to_range(trace, window, element) && wanted(element) {
                let amount = amounts.whole(element);
                let bin = (((amount / least).ln() * bins_per_log) as usize).min(count - 1);
                let largest = Some(Instance { amount, position: element.position });
                bins[bin].add(HistogramBin { count: 1, largest });
            }
        };
        let join = |mut bins: Vec<HistogramBin>, more: Vec<HistogramBin>| {
            bins.iter_mut().zip(more).for_each(|(bin, other)| bin.add(other));
            bins
        };
        let bins = Scan::new(trace, window, progress).fold(|| vec![HistogramBin::default(); count], add, join)?;
        Ok(Self { least, greatest, bins })
    }

    /// The amount at which a bin begins, or at which the one before it ends.
    pub fn edge(&self, bin: usize) -> f64 {
        let Self { least, greatest, .. } = *self;
        if least < greatest { least * (greatest / least).powf(bin as f64 / self.bins.len() as f64) } else { greatest }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;

    /// 3,000 calls of `outer` that last 10 µs. Each calls `inner` for 2 µs, and the hundredth for 8 µs.
    fn calls() -> Trace {
        let span = |name, ts, dur| format!(r#"{{"ph":"X","pid":1,"tid":1,"name":"{name}","ts":{ts},"dur":{dur}}}"#);
        let call = |call| [span("outer", 10 * call, 10), span("inner", 10 * call + 1, if call == 99 { 8 } else { 2 })];
        read(format!("[{}]", (0..3000).flat_map(call).collect::<Vec<_>>().join(","))).unwrap()
    }

    #[test]
    fn self_time_is_cut_to_the_range_and_leaves_out_children_below_the_box() {
        let trace = calls();
        let window = Bounds { start: 2000, end: 30_000_000, low: 0, high: 1 };
        assert!(slices(&trace, Bounds { high: 2, ..window }).len() > 1);
        let statistics = Statistics::of(&trace, window, |_| true, &Progress::default()).unwrap();
        let [outer] = statistics.names[..] else { panic!("{:?}", statistics.names) };
        assert_eq!((outer.count, outer.total, outer.mean()), (3000, 29_998_000.0, 10_000.0));
        assert_eq!(outer.own, 29_998_000.0 - (1000.0 + 2998.0 * 2000.0 + 8000.0));
    }

    #[test]
    fn the_outlier_has_a_bin_of_its_own() {
        let trace = calls();
        let progress = Progress::default();
        let inner = Statistics::of(&trace, trace.extent(), |_| true, &progress).unwrap().names[1];
        assert_eq!(trace.with_element(inner.largest.position, |span| span.bounds.start).unwrap(), 991_000);
        let histogram = Histogram::of(&trace, trace.extent(), |_| true, &inner, &progress).unwrap();
        let [first, .., last] = histogram.bins[..] else { panic!("too few bins") };
        assert_eq!((first.count, last.count, last.largest), (2999, 1, Some(inner.largest)));
        assert_eq!(histogram.edge(HISTOGRAM_BINS / 2), 4000.0);
    }
}
