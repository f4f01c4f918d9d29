//! A trace summed over time into named series, for the stack view.

mod series;
mod spans;

pub(crate) use crate::trace::model::{Clock, Unit};
pub(crate) use crate::views::timeline::axis_range::AxisRange;
pub(crate) use series::Series;

use super::metrics::Sizes;
use crate::error::{Error, Result, quoted, suggest};
use crate::input::{Confidence, Sample, Source, Strings};
use crate::jobs::Progress;
use crate::trace::import::memory::heaptrack::{self, LiveBytes};
use crate::trace::import::{self, Request};
use crate::trace::model::{Attribute, Element, MISSING, Trace, TraceKind, Value, Values};
use series::{Amount, TimeGrid};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

/// Any timeline input, or an ordinary heaptrack file. It is read once and can be summed in many ways.
pub(crate) struct Recording(Content);

enum Content {
    Trace(Box<Trace>),
    Heaptrack(LiveBytes),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Query {
    /// The attribute whose values name the series. Numbers are put in classes. None for the trace's usual one.
    pub by: Option<String>,
    /// As the timeline's `--time`. None for all of it.
    pub time: Option<AxisRange>,
    /// Fewer are given where the time has fewer units.
    pub points: usize,
}

pub(crate) struct Totals {
    pub clock: Clock,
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
    pub series: Vec<Series>,
    pub warnings: Vec<String>,
}

/// Whether `Recording::read` can read it.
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

impl Recording {
    pub fn read(source: &Source, progress: &Progress) -> Result<Self> {
        Ok(Self(if heaptrack::lacks_addresses(&source.sample()?) {
            Content::Heaptrack(LiveBytes::read(source, progress).map_err(|error| error.in_file(source))?)
        } else {
            Content::Trace(Box::new(import::read(source, &Request::default(), progress)?))
        }))
    }

    /// What `Query::by` may name.
    pub fn attributes(&self) -> Vec<&str> {
        match &self.0 {
            Content::Trace(trace) => trace.attributes.iter().map(|attribute| attribute.name.as_str()).collect(),
            Content::Heaptrack(_) => vec!["site"],
        }
    }

    /// Its errors do not name the file.
    pub fn totals(&self, query: &Query, progress: &Progress) -> Result<Totals> {
        let unknown = |name: &str| {
            Error::new(format!("there is no attribute {}", quoted(name))).remedy(suggest(name, self.attributes()))
        };
        match (&self.0, query.by.as_deref()) {
            (Content::Trace(trace), Some(name)) => {
                of_trace(trace, Some(trace.attribute(name).ok_or_else(|| unknown(name))?), query, progress)
            }
            (Content::Trace(trace), None) => {
                of_trace(trace, trace.attribute(&trace.info.default_color), query, progress)
            }
            (Content::Heaptrack(heap), None | Some("site")) => of_heaptrack(heap, query, progress),
            (Content::Heaptrack(_), Some(name)) => Err(unknown(name)),
        }
    }
}

fn grid(whole: Range<i64>, clock: Clock, query: &Query) -> TimeGrid {
    let [from, to] = query.time.map_or([whole.start, whole.end], |window| window.touched(clock.places()));
    TimeGrid::new(from.max(whole.start)..to.min(whole.end), query.points)
}

fn of_heaptrack(heap: &LiveBytes, query: &Query, progress: &Progress) -> Result<Totals> {
    let (clock, whole, mut warnings) = (heap.clock(), heap.time(), heap.warnings.clone());
    let grid = grid(whole.clone(), clock, query);
    let amounts = || heap.changes().map(|(site, time, bytes)| (site, Amount::During(time..whole.end, bytes)));
    let series = grid.sum(&heap.sites, amounts, &mut warnings, progress)?;
    let (origin, times, by) = (whole.start, grid.middles(), "site".to_owned());
    Ok(Totals { clock, origin, times, quantity: "live bytes", unit: Unit::Bytes, by, series, warnings })
}

fn of_trace(trace: &Trace, attribute: Option<&Attribute>, query: &Query, progress: &Progress) -> Result<Totals> {
    let (extent, clock, mut warnings) = (trace.extent(), trace.info.clock, trace.info.warnings.clone());
    let grid = grid(extent.start..extent.end, clock, query);
    let classes = Classes::of(trace, attribute);
    let elements = || trace.elements().iter();
    let during = |element: &Element, weight| Amount::During(element.bounds.start..element.bounds.drawn().end, weight);
    let (quantity, unit, series) = match trace.info.kind {
        TraceKind::Memory => {
            let sizes = Sizes::of(trace);
            let amounts = || elements().map(|element| (classes.id(element), during(element, sizes.requested(element))));
            ("live bytes", Unit::Bytes, grid.sum(&classes.names, amounts, &mut warnings, progress))
        }
        TraceKind::History => {
            let amounts = || elements().map(|element| (classes.id(element), Amount::Once(element.bounds.end - 1)));
            ("files changed", Unit::Plain, grid.sum(&classes.names, amounts, &mut warnings, progress))
        }
        TraceKind::Spans => {
            let nesting = spans::Nesting::of(trace);
            let amounts = || nesting.own_times().map(|(span, amount)| (classes.id(span), amount));
            ("busy lanes, by self time", Unit::Plain, grid.sum(&classes.names, amounts, &mut warnings, progress))
        }
        TraceKind::Intervals => {
            let amounts = || elements().map(|element| (classes.id(element), during(element, 1.0)));
            ("live intervals", Unit::Plain, grid.sum(&classes.names, amounts, &mut warnings, progress))
        }
    };
    let by = attribute.map_or_else(String::new, |attribute| attribute.name.clone());
    Ok(Totals { clock, origin: extent.start, times: grid.middles(), quantity, unit, by, series: series?, warnings })
}

/// Sorts elements into series.
struct Classes<'a> {
    attribute: Option<&'a Attribute>,
    names: Cow<'a, Strings>,
    /// For numbers, by `class_of`.
    ids: BTreeMap<i32, u32>,
}

impl<'a> Classes<'a> {
    fn of(trace: &'a Trace, attribute: Option<&'a Attribute>) -> Self {
        let (mut names, mut ids) = (Strings::default(), BTreeMap::new());
        match attribute {
            Some(Attribute { values: Values::Categories { names, .. }, .. }) => {
                return Self { attribute, names: Cow::Borrowed(names), ids };
            }
            Some(attribute) => {
                for element in trace.elements() {
                    let Value::Number(number, unit) = attribute.value(element) else { continue };
                    let class = class_of(number, unit);
                    ids.entry(class).or_insert_with(|| names.intern(&class_name(class, unit, trace.info.clock)));
                }
            }
            None => drop(names.intern("all")),
        }
        Self { attribute, names: Cow::Owned(names), ids }
    }

    #[inline]
    fn id(&self, element: &Element) -> u32 {
        match self.attribute {
            Some(Attribute { values: Values::Categories { ids, .. }, .. }) => ids[element.record as usize],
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

    fn sum(text: &str, by: Option<&str>, time: Option<&str>) -> Result<Vec<(String, Vec<f64>)>> {
        let query = Query { by: by.map(Into::into), time: time.map(|time| time.parse().unwrap()), points: 2 };
        let recording = Recording::read(&Source::memory("trace", text), &Progress::default())?;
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
    fn numbers_fall_into_classes_and_time_can_be_cut() {
        assert_eq!(sum(RAW, Some("size"), Some("2..4")).unwrap(), [("4 B to 16 B".to_owned(), vec![8.0, 16.0])]);
        assert!(sum(RAW, Some("sitte"), None).unwrap_err().to_string().contains("Did you mean \"site\""));
        assert!(sum(RAW, None, Some("50..60")).unwrap_err().to_string().contains("nothing"));
    }
}
