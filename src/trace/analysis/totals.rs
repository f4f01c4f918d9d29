//! A trace summed over time into named series, for the stack view.
//!
//! The time is cut into equal steps, and each element adds to its series the exact share of each step that it covers. A
//! span adds only its self time, so that nested calls do not count twice.

pub(crate) use crate::trace::model::{Clock, Unit};

use super::metrics::{Bins, Sizes, Sums};
use super::span_tree::SpanTree;
use crate::error::{Error, Result, quoted, suggest};
use crate::input::{Confidence, Sample, Source, Strings};
use crate::jobs::Progress;
use crate::trace::import;
use crate::trace::import::memory::heaptrack::{self, LiveBytes};
use crate::trace::merge;
use crate::trace::model::{Attribute, Element, MISSING, Names, Trace, TraceKind, Value};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// Series times points. Beyond this the smallest series are summed into one.
const VALUE_LIMIT: usize = 8 << 20;

/// Any timeline input, or an ordinary heaptrack file. It is read once and can be summed in many ways.
pub(crate) enum TotalsInput {
    Trace(Arc<Trace>),
    Heaptrack(LiveBytes),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TotalsQuery {
    /// The attribute whose values name the series. Numbers are put in classes. None for the trace's usual one.
    pub by: Option<String>,
    /// In the clock's stored units. None for all of it.
    pub time: Option<Range<i64>>,
    /// Fewer are given where the time has fewer units.
    pub points: usize,
}

pub(crate) struct Totals {
    /// The start of the whole trace, from which `Clock::Nanoseconds` is shown.
    pub origin: i64,
    /// The middle of each of the equal steps, in the clock's stored units. There are at least two.
    pub times: Vec<i64>,
    /// What the values are, for an axis: "live bytes".
    pub quantity: &'static str,
    pub unit: Unit,
    /// The attribute that names the series.
    pub by: String,
    /// The largest first. None is all zero, and there is at least one.
    pub series: Vec<NamedSeries>,
    pub warnings: Vec<String>,
}

pub(crate) struct NamedSeries {
    pub name: String,
    /// The exact mean in each bin, so that nothing is lost for being brief. Never negative.
    pub values: Vec<f64>,
}

/// Whether `TotalsInput::read` can read it.
pub(crate) fn recognises(source: &Source, sample: &Sample) -> bool {
    suits(source, sample) > Confidence::No
}

/// For the stack view: certain only for what the timeline cannot show.
pub(crate) fn suits(source: &Source, sample: &Sample) -> Confidence {
    if heaptrack::lacks_addresses(sample) {
        Confidence::Certain
    } else {
        import::suits(source, sample).min(Confidence::Possible)
    }
}

impl TotalsInput {
    /// Several sources are read as one trace.
    pub fn read(sources: &[Source], progress: &Progress) -> Result<Self> {
        match sources {
            [only] if heaptrack::lacks_addresses(&only.sample()?) => {
                LiveBytes::read(only, progress).map(Self::Heaptrack).map_err(|error| error.in_file(only))
            }
            _ => Ok(Self::Trace(Arc::new(merge::read(sources, progress)?))),
        }
    }

    pub fn clock(&self) -> Clock {
        match self {
            Self::Trace(trace) => trace.info.clock,
            Self::Heaptrack(heap) => heap.clock(),
        }
    }

    /// For memory: the most bytes that were live at once, which the mean of a step can fall far short of.
    pub fn peak_bytes(&self) -> Option<u64> {
        match self {
            Self::Trace(trace) => trace.info.peak_bytes,
            Self::Heaptrack(heap) => Some(heap.peak_bytes()),
        }
    }

    /// What `TotalsQuery::by` may name.
    pub fn attributes(&self) -> Vec<&str> {
        match self {
            Self::Trace(trace) => trace.attributes.iter().map(|attribute| attribute.name.as_str()).collect(),
            Self::Heaptrack(_) => vec!["site"],
        }
    }

    /// Its errors do not name the file.
    pub fn totals(&self, query: &TotalsQuery, progress: &Progress) -> Result<Totals> {
        let unknown = |name: &str| {
            Error::new(format!("there is no attribute {}", quoted(name))).remedy(suggest(name, self.attributes()))
        };
        match (self, query.by.as_deref()) {
            (Self::Trace(trace), Some(name)) => {
                of_trace(trace, Some(trace.attribute(name).ok_or_else(|| unknown(name))?), query, progress)
            }
            (Self::Trace(trace), None) => of_trace(trace, trace.attribute(&trace.info.default_color), query, progress),
            (Self::Heaptrack(heap), None | Some("site")) => of_heaptrack(heap, query, progress),
            (Self::Heaptrack(_), Some(name)) => Err(unknown(name)),
        }
    }
}

fn bins(whole: Range<i64>, query: &TotalsQuery) -> Result<Bins> {
    let wanted = query.time.as_ref().unwrap_or(&whole);
    let start = wanted.start.max(whole.start);
    let length = wanted.end.min(whole.end) - start;
    if length <= 0 {
        return Err(nothing_to_sum());
    }
    let length = length.max(2);
    Ok(Bins::equal(start..start + length, length.min(query.points.max(2) as i64) as usize))
}

fn middles(bins: &Bins) -> Vec<i64> {
    (0..bins.count()).map(|bin| bins.edge(bin).midpoint(bins.edge(bin + 1))).collect()
}

fn of_heaptrack(heap: &LiveBytes, query: &TotalsQuery, progress: &Progress) -> Result<Totals> {
    let whole = heap.time();
    let bins = bins(whole.clone(), query)?;
    let amounts = |add: &mut dyn FnMut(u32, Range<i64>, f64)| {
        heap.changes().for_each(|change| add(change.site, change.time..whole.end, change.bytes));
        Ok(())
    };
    let mut warnings = heap.warnings.clone();
    let series = sum_series(&bins, &heap.sites.clone().into(), amounts, &mut warnings, progress)?;
    let times = middles(&bins);
    let by = "site".to_owned();
    Ok(Totals { origin: whole.start, times, quantity: "live bytes", unit: Unit::Bytes, by, series, warnings })
}

fn of_trace(trace: &Trace, attribute: Option<&Attribute>, query: &TotalsQuery, progress: &Progress) -> Result<Totals> {
    let extent = trace.extent();
    let bins = bins(extent.start..extent.end, query)?;
    let classes = Classes::of(trace, attribute)?;
    let sizes = Sizes::of(trace);
    let tree = (trace.info.kind == TraceKind::Spans).then(|| SpanTree::of(trace)).transpose()?;
    let amounts = |add: &mut dyn FnMut(u32, Range<i64>, f64)| {
        trace.for_each(|element| {
            let class = classes.id(element);
            let lifetime = element.bounds.start..element.bounds.drawn().end;
            let last = element.bounds.end - 1;
            match (&tree, trace.info.kind) {
                (Some(tree), _) => tree.self_stretches(element.id()).for_each(|time| add(class, time, 1.0)),
                (_, TraceKind::Memory) => add(class, lifetime, sizes.requested(element)),
                (_, TraceKind::History) if !bins.span().contains(&last) => {}
                // A version counts as one in the bin that holds its commit.
                (_, TraceKind::History) => add(class, bins.range(bins.holding(last)), 1.0),
                _ => add(class, lifetime, 1.0),
            }
        })
    };
    let mut warnings = trace.info.warnings.clone();
    let series = sum_series(&bins, &classes.names, amounts, &mut warnings, progress)?;
    let (quantity, unit) = match trace.info.kind {
        TraceKind::Memory => ("live bytes", Unit::Bytes),
        TraceKind::History => ("files changed", Unit::Plain),
        TraceKind::Spans => ("busy lanes, by self time", Unit::Plain),
        TraceKind::Intervals => ("live intervals", Unit::Plain),
    };
    let by = attribute.map_or_else(String::new, |attribute| attribute.name.clone());
    Ok(Totals { origin: extent.start, times: middles(&bins), quantity, unit, by, series, warnings })
}

/// `amounts` is called twice, and gives a series' id in `names`, a time, and an amount for all of that time, which may
/// be negative. Any other id stands for "none".
fn sum_series(
    bins: &Bins,
    names: &Names,
    amounts: impl Fn(&mut dyn FnMut(u32, Range<i64>, f64)) -> Result<()>,
    warnings: &mut Vec<String>,
    progress: &Progress,
) -> Result<Vec<NamedSeries>> {
    progress.begin("Summing", 2);
    let slot = |id: u32| names.len().min(id as usize);
    let mut sizes = vec![0.0; names.len() + 1];
    amounts(&mut |id, time, amount| {
        sizes[slot(id)] += bins.clipped(time).map_or(0.0, |time| amount * (time.end - time.start) as f64);
    })?;
    let mut order: Vec<usize> = (0..sizes.len()).filter(|&slot| sizes[slot] > 0.0).collect();
    crate::sort::by_float(&mut order, |&slot| -sizes[slot]);
    progress.advance(1)?;

    let most = VALUE_LIMIT / bins.count();
    let mut rows = vec![None; sizes.len()];
    order.iter().enumerate().for_each(|(rank, &slot)| rows[slot] = Some(rank.min(most)));
    let mut sums: Vec<_> = (0..order.len().min(most + 1)).map(|_| Sums::new(bins)).collect();
    amounts(&mut |id, time, amount| {
        if let Some(row) = rows[slot(id)] {
            sums[row].add(time, amount);
        }
    })?;
    progress.advance(1)?;

    if order.len() > most {
        warnings.push(format!("series beyond the largest {most}, summed as \"(rest)\": {}", order.len() - most));
    }
    let name = |row: usize| match order[row] {
        _ if row == most => "(rest)".to_owned(),
        slot if slot == names.len() => "(none)".to_owned(),
        slot => names.on_one_line(slot as u32),
    };
    let series = |(row, sums): (usize, &Sums)| NamedSeries {
        name: name(row),
        values: sums.means().map(|mean| mean.max(0.0)).collect(),
    };
    let series = sums.iter().enumerate().map(series).filter(|series| series.values.iter().any(|&value| value > 0.0));
    Some(series.collect::<Vec<_>>()).filter(|series| !series.is_empty()).ok_or_else(nothing_to_sum)
}

fn nothing_to_sum() -> Error {
    Error::new("there is nothing to sum in this time").remedy("Widen --time, or leave it out.")
}

/// Sorts elements into series.
struct Classes<'a> {
    attribute: Option<&'a Attribute>,
    names: Names,
    /// For numbers, by `class_of`.
    ids: FxHashMap<i32, u32>,
}

impl<'a> Classes<'a> {
    fn of(trace: &Trace, attribute: Option<&'a Attribute>) -> Result<Self> {
        let mut ids = FxHashMap::default();
        if let Some(names) = attribute.and_then(Attribute::names) {
            return Ok(Self { attribute, names: names.clone(), ids });
        }
        let mut names = Strings::default();
        match attribute {
            Some(attribute) => trace.for_each(|element| {
                if let Value::Number(number, unit) = attribute.value(element) {
                    let class = class_of(number, unit);
                    ids.entry(class).or_insert_with(|| names.intern(&class_name(class, unit, trace.info.clock)));
                }
            })?,
            None => drop(names.intern("all")),
        }
        Ok(Self { attribute, names: names.into(), ids })
    }

    #[inline]
    fn id(&self, element: &Element) -> u32 {
        match self.attribute {
            Some(attribute) if attribute.names().is_some() => attribute.category(element),
            Some(attribute) => match attribute.value(element) {
                Value::Number(number, unit) => self.ids[&class_of(number, unit)],
                _ => MISSING,
            },
            None => 0,
        }
    }
}

const NOT_POSITIVE: i32 = i32::MIN;

/// Fractions go by tenths, bytes by powers of four, and anything else by powers of ten.
fn class_of(number: f64, unit: Unit) -> i32 {
    match unit {
        Unit::Fraction => (number * 10.0).clamp(0.0, 9.0) as i32,
        _ if number <= 0.0 => NOT_POSITIVE,
        Unit::Bytes => (number.log2() / 2.0).floor().min(600.0) as i32,
        Unit::Plain | Unit::Time => number.log10().floor().min(400.0) as i32,
    }
}

fn class_name(class: i32, unit: Unit, clock: Clock) -> String {
    let bound = |class: i32| match unit {
        Unit::Fraction => unit.format(f64::from(class) / 10.0, clock),
        Unit::Bytes => unit.format(4f64.powi(class), clock),
        Unit::Plain | Unit::Time => unit.format(10f64.powi(class), clock),
    };
    if class == NOT_POSITIVE { "0 or less".to_owned() } else { format!("{} to {}", bound(class), bound(class + 1)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(text: &str, by: Option<&str>, time: Option<Range<i64>>) -> Result<Vec<(String, Vec<f64>)>> {
        let query = TotalsQuery { by: by.map(Into::into), time, points: 2 };
        let recording = TotalsInput::read(&[Source::memory("trace", text)], &Progress::default())?;
        let series = recording.totals(&query, &Progress::default())?.series;
        Ok(series.into_iter().map(|series| (series.name, series.values)).collect())
    }

    const RAW: &str = "v 10400 3\nm 1 -\n# frame 10 f\n# frame 20 g\nt 10 0\nt 20 0\n\
        + 64 1 1000\n+ 8 2 2000\n- 1000\n+ 8 2 3000\n";

    #[test]
    fn raw_and_ordinary_heaptrack_files_give_the_same_live_bytes() {
        let ordinary = "v 10400 3\ns 1 f\ns 1 g\ns 6 malloc\ni 10 0 1\ni 20 0 3 0 0 2 0 0\nt 1 0\nt 2 0\n\
            a 64 1\na 8 2\n+ 0\n+ 1\n- 0\n+ 1\n";
        let expected = [("f".to_owned(), vec![100.0, 0.0]), ("g".to_owned(), vec![4.0, 12.0])];
        assert_eq!(sum(RAW, None, None).unwrap(), expected);
        assert_eq!(sum(ordinary, None, None).unwrap(), expected);
    }

    #[test]
    fn a_span_counts_only_the_time_that_its_children_leave() {
        let span = |name, tid, ts, dur| format!(r#"{{"ph":"X","name":"{name}","tid":{tid},"ts":{ts},"dur":{dur}}}"#);
        let spans = [span("outer", 1, 0, 8), span("inner", 1, 2, 4), span("leaf", 1, 4, 1), span("outer", 2, 4, 4)];
        let expected = [("outer", [0.5, 1.5]), ("inner", [0.5, 0.25]), ("leaf", [0.0, 0.25])];
        let expected = expected.map(|(name, values)| (name.to_owned(), values.to_vec()));
        assert_eq!(sum(&format!("[{}]", spans.join(",")), None, None).unwrap(), expected);
    }

    #[test]
    fn an_async_span_does_not_hide_another_that_it_happens_to_enclose() {
        let edge =
            |phase, name, id, time| format!(r#"{{"ph":"{phase}","name":"{name}","cat":"c","id":{id},"ts":{time}}}"#);
        let edges =
            [edge('b', "long", 1, 0), edge('b', "short", 2, 0), edge('e', "short", 2, 4), edge('e', "long", 1, 8)];
        let expected = [("long".to_owned(), vec![1.0, 1.0]), ("short".to_owned(), vec![1.0, 0.0])];
        assert_eq!(sum(&edges.join("\n"), None, None).unwrap(), expected);
    }

    #[test]
    fn numbers_fall_into_classes_and_time_can_be_cut() {
        assert_eq!(sum(RAW, Some("size"), Some(2..4)).unwrap(), [("4 B to 16 B".to_owned(), vec![8.0, 16.0])]);
        assert!(sum(RAW, Some("sitte"), None).unwrap_err().to_string().contains("Did you mean \"site\""));
        assert!(sum(RAW, None, Some(50..60)).unwrap_err().to_string().contains("nothing"));
    }
}
