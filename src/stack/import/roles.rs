//! Which columns of a table hold the time, the layers' names and the values.

use crate::error::{Error, Result, quoted};
use crate::input::{Columns, Survey, header_key, names_month_or_day};

#[rustfmt::skip]
const TIME_HEADERS: &[&str] = &[
    "time", "date", "timestamp", "datetime", "day", "week", "month", "quarter", "year", "period", "hour", "minute",
    "t", "ts", "step", "epoch", "elapsed", "seconds",
];
/// What else a stack can run along, if the table has no time.
const SEQUENCE_HEADERS: &[&str] =
    &["x", "n", "frame", "tick", "iteration", "round", "sample", "version", "release", "commit", "phase", "stage"];
const ROW_NUMBER_HEADERS: &[&str] = &["id", "index", "row", "no", "unnamed0"];
const LAYER_HEADERS: &[&str] = &["layer", "series", "name", "category", "group", "key", "variable", "label"];
const VALUE_HEADERS: &[&str] = &["value", "count", "amount", "total", "y"];

pub(super) struct Roles {
    pub time: usize,
    /// None in a wide table.
    pub layer: Option<usize>,
    pub values: Vec<usize>,
}

impl Roles {
    pub fn find(columns: &Columns, survey: &Survey, by: Option<&str>) -> Result<Self> {
        let all = 0..columns.names.len();
        let time = time_column(columns, survey)?;
        let others = || all.clone().skip(counts_rows(columns, survey).into()).filter(move |&column| column != time);
        let named_layer = columns.find(LAYER_HEADERS).filter(|&column| column != time);
        let layer = match by {
            Some(name) => Some(columns.named(name)?),
            None if survey.repeats(time) => named_layer.or_else(|| others().find(|&column| survey.holds_text(column))),
            None => named_layer.filter(|&column| survey.holds_text(column)),
        };
        let mut values: Vec<usize> = others().filter(|&c| Some(c) != layer && !survey.holds_text(c)).collect();
        if layer.is_some() {
            let named = columns.find(VALUE_HEADERS).filter(|column| values.contains(column));
            values = named.or(values.first().copied()).into_iter().collect();
        }
        if values.is_empty() {
            let remedy =
                "Give a table of time and then a column for each layer, or of time, layer and value; or a trace.";
            return Err(Error::new("there is no column of numbers to stack").remedy(remedy));
        }
        Ok(Self { time, layer, values })
    }

    pub fn uses(&self, column: usize) -> bool {
        column == self.time || Some(column) == self.layer || self.values.binary_search(&column).is_ok()
    }
}

/// `Time`, `time_ms` and `Fiscal year` do.
fn names_time(header: &str) -> bool {
    let is_time = |word: &str| word.len() > 2 && TIME_HEADERS.contains(&word.to_lowercase().as_str());
    is_called(header, TIME_HEADERS) || header.split(|c: char| !c.is_alphanumeric()).any(is_time)
}

pub(super) fn is_called_time(header: &str) -> bool {
    is_called(header, TIME_HEADERS)
}

fn is_called(header: &str, keys: &[&str]) -> bool {
    keys.contains(&header_key(header).as_str())
}

/// Data frames are saved with their row numbers first.
fn counts_rows(columns: &Columns, survey: &Survey) -> bool {
    let is_unnamed = columns.header(0).is_none_or(|header| is_called(header, ROW_NUMBER_HEADERS));
    columns.has_header && is_unnamed && survey.is_in_order(0)
}

/// The first column, if its header or its cells say that it is a time. Any other needs more to speak for it, since a
/// later column that is called `time` may be a layer.
fn time_column(columns: &Columns, survey: &Survey) -> Result<usize> {
    let (names, all) = (&columns.names, 0..columns.names.len());
    let is_long = |time: usize| survey.repeats(time) && all.clone().any(|column| survey.holds_text(column));
    let names_period = |label: &str| label.contains(|c: char| c.is_ascii_digit()) || names_month_or_day(label);
    let first_could_be = match survey.holds_text(0) {
        _ if !columns.has_header || names_time(&names[0]) || is_called(&names[0], SEQUENCE_HEADERS) => true,
        true => !is_called(&names[0], LAYER_HEADERS) && survey.values(0).all(names_period),
        false => survey.is_in_order(0) || (is_long(0) && !is_called(&names[0], VALUE_HEADERS)),
    };
    let yields_to = |column: usize| !first_could_be || (counts_rows(columns, survey) && survey.is_in_order(column));
    let is_named =
        |&column: &usize| is_called_time(&names[column]) && (column == 0 || is_long(column) || yields_to(column));
    let is_hinted = |&column: &usize| {
        let is_named = names_time(&names[column]) || is_called(&names[column], SEQUENCE_HEADERS);
        is_named && yields_to(column) && (survey.is_in_order(column) || is_long(column))
    };
    let found = all.clone().find(is_named).or_else(|| all.clone().find(|&column| survey.holds_dates(column)));
    found.or_else(|| all.clone().find(is_hinted)).or(first_could_be.then_some(0)).ok_or_else(|| {
        let holds = if survey.holds_text(0) { "names" } else { "numbers in no order" };
        Error::new(format!("no column is a time: the first, {}, holds {holds}", quoted(&names[0])))
            .remedy("Give the header \"time\" to the column that the stack is to run along.")
    })
}
