//! A table by name of some elements, and the histogram of one name.
//!
//! Memory does not grow with the elements. Self time needs a table of parents, but it adds up over slices of time, so
//! only one slice's table is held at once.

use super::scan::Scan;
use super::summary::{Amounts, belongs_to_range, owner};
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::analysis::relatives::covered_length;
use crate::trace::model::{Bounds, Element, ElementId, MISSING, Trace, TraceKind, Unit};
use rayon::prelude::*;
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
    /// The part of `total` that no child covers.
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
        type ByName = FxHashMap<u32, NameStatistics>;
        let by = owner(trace);
        let amounts = Amounts::of(trace);
        let category_if_wanted = |element: &Element| {
            let counts = belongs_to_range(trace, window, element) && wanted(element);
            counts.then(|| by.map_or(MISSING, |by| by.category(element)))
        };
        let merge = |names: &mut ByName, more: NameStatistics| {
            names.entry(more.category).and_modify(|name| name.add(more)).or_insert(more);
        };
        let add = |names: &mut ByName, element: &Element| {
            let Some(category) = category_if_wanted(element) else { return };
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
            merge(names, one);
        };
        let join = |mut names: ByName, more: ByName| {
            more.into_values().for_each(|name| merge(&mut names, name));
            names
        };
        let mut names = Scan::new(trace, window, progress).fold(ByName::default, add, join)?;
        if trace.info.kind == TraceKind::Spans {
            let in_rows = |span: &Element| category_if_wanted(span).filter(|_| span.bounds.drawn().overlaps(window));
            // Children may lie outside the window's rows.
            for slice in slices(trace, Bounds { start: window.start, end: window.end, ..trace.extent() }) {
                for (category, covered) in covered_by_children(trace, slice, in_rows, progress)? {
                    names.entry(category).and_modify(|name| name.own -= covered as f64);
                }
            }
        }
        let mut names: Vec<_> = names.into_values().collect();
        names.sort_unstable_by_key(|name| name.category);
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

/// For each span with a category and with children, that category and the time that they cover of it within `slice`.
fn covered_by_children(
    trace: &Trace,
    slice: Bounds,
    category_of: impl Fn(&Element) -> Option<u32> + Sync,
    progress: &Progress,
) -> Result<Vec<(u32, i64)>> {
    /// A span is listed under its own id, and again without a category under its parent's.
    #[derive(Clone, Copy)]
    struct Entry {
        family: ElementId,
        category: Option<u32>,
        time: [i64; 2],
    }
    let add = |entries: &mut Vec<Entry>, span: &Element| {
        let time = [span.bounds.start.max(slice.start), span.bounds.end.min(slice.end)];
        entries.extend(category_of(span).map(|category| Entry { family: span.id(), category: Some(category), time }));
        entries.extend(span.parent().map(|family| Entry { family, category: None, time }));
    };
    let mut entries = Scan::new(trace, slice, progress).fold(Vec::new, add, |mut all, more| {
        all.extend(more);
        all
    })?;
    entries.par_sort_unstable_by_key(|entry| (entry.family, entry.category.is_none(), entry.time));
    let of_family = |family: &[Entry]| {
        let (parent, children) = family.split_first().filter(|(_, children)| !children.is_empty())?;
        let [start, end] = parent.time;
        Some((
            parent.category?,
            covered_length(Bounds { start, end, ..slice }, children.iter().map(|child| child.time)),
        ))
    };
    Ok(entries.chunk_by(|a, b| a.family == b.family).filter_map(of_family).collect())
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
                bins[bin]
                    .add(HistogramBin { count: 1, largest: Some(Instance { amount, position: element.position }) });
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
        if self.least < self.greatest {
            self.least * (self.greatest / self.least).powf(bin as f64 / self.bins.len() as f64)
        } else {
            self.greatest
        }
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
