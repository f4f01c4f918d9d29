//! Which columns of a table hold the time, the layers' names and the values.

use super::calendar::Calendar;
use crate::error::{Error, Result, quoted};
use crate::input::{Columns, Preview, Survey, header_key, names_month_or_day};

#[rustfmt::skip]
const TIME_HEADERS: &[&str] = &[
    "time", "date", "timestamp", "datetime", "day", "week", "month", "quarter", "year", "period", "hour", "minute",
    "t", "ts", "step", "epoch", "elapsed", "seconds",
];
/// What else a stack can run along, if the table has no time.
const SEQUENCE_HEADERS: &[&str] =
    &["x", "n", "frame", "tick", "iteration", "round", "sample", "version", "release", "commit", "phase", "stage"];
const TOTAL_NAMES: &[&str] =
    &["total", "totals", "sum", "grandtotal", "summe", "gesamt", "totale", "totaal", "итого", "合計"];
const LAYER_HEADERS: &[&str] = &["layer", "series", "name", "category", "group", "key", "variable", "label"];
const VALUE_HEADERS: &[&str] = &["value", "count", "amount", "total", "y"];

pub(super) struct Roles {
    pub time: usize,
    /// Where the time takes several columns, of which `time` is the year's.
    pub calendar: Option<Calendar>,
    /// None in a wide table.
    pub layer: Option<usize>,
    pub values: Vec<usize>,
}

impl Roles {
    pub fn find(table: &Preview, survey: &Survey, by: Option<&str>) -> Result<Self> {
        let columns = &table.columns;
        let all = 0..table.columns.names.len();
        let by = by.map(|name| columns.named(name)).transpose()?;
        let calendar = Calendar::find(table).filter(|calendar| !by.is_some_and(|by| calendar.uses(by)));
        let time = calendar.map_or_else(|| time_column(columns, survey), |calendar| Ok(calendar.year))?;
        let is_time = |column: usize| column == time || calendar.is_some_and(|calendar| calendar.uses(column));
        let others = || all.clone().skip(counts_rows(columns, survey).into()).filter(|&column| !is_time(column));
        let named_layer = columns.find(LAYER_HEADERS).filter(|&column| column != time);
        let layer = match by {
            Some(column) => Some(column),
            None if calendar.map_or_else(|| survey.repeats(time), |calendar| calendar.repeats(table)) => {
                named_layer.or_else(|| others().find(|&column| survey.holds_text(column)))
            }
            None => named_layer.filter(|&column| survey.holds_text(column)),
        };
        let mut values: Vec<usize> = others().filter(|&c| Some(c) != layer && !survey.holds_text(c)).collect();
        if layer.is_some() {
            let named = columns.find(VALUE_HEADERS).filter(|column| values.contains(column));
            values = named.or(values.first().copied()).into_iter().collect();
        } else if let Some(total) = total_column(table, &values) {
            values.retain(|&column| column != total);
        }
        if values.is_empty() {
            let remedy =
                "Give a table of time and then a column for each layer, or of time, layer and value; or a trace.";
            let example = others().rfind(|&column| Some(column) != layer).and_then(|column| {
                Some(format!(": {} holds {}", quoted(&columns.names[column]), quoted(survey.values(column).next()?)))
            });
            let cause = format!("there is no column of numbers to stack{}", example.unwrap_or_default());
            return Err(Error::new(cause).remedy(remedy));
        }
        Ok(Self { time, calendar, layer, values })
    }

    pub fn uses(&self, column: usize) -> bool {
        column == self.time
            || self.calendar.is_some_and(|calendar| calendar.uses(column))
            || Some(column) == self.layer
            || self.values.binary_search(&column).is_ok()
    }
}

pub(super) fn is_called_total(name: &str) -> bool {
    is_called(name, TOTAL_NAMES)
}

/// One that is called so, and holds at least the sum of the other `values` in each of the first rows, but for rounding.
fn total_column(table: &Preview, values: &[usize]) -> Option<usize> {
    let total = *values.iter().find(|&&column| is_called_total(&table.columns.names[column]))?;
    let mut holds_the_rest = values.len() > 1;
    // A bad row is reported when the table is read.
    let _ = table.rows().for_each(|row| {
        let number = |column: usize| row.try_number(column).ok().flatten();
        let rest: f64 = values.iter().filter(|&&column| column != total).filter_map(|&column| number(column)).sum();
        holds_the_rest &= number(total).is_none_or(|total| total >= 0.98 * rest);
        Ok(())
    });
    holds_the_rest.then_some(total)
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

fn counts_rows(columns: &Columns, survey: &Survey) -> bool {
    survey.counts_rows(columns) && survey.is_in_order(0)
}

/// The first column, if its header or its cells say that it is a time. Any other needs more to speak for it, since a
/// later column that is called `time` may be a layer.
fn time_column(columns: &Columns, survey: &Survey) -> Result<usize> {
    let names = &columns.names;
    let all = 0..columns.names.len();
    let is_long = |time: usize| survey.repeats(time) && all.clone().any(|column| survey.holds_text(column));
    let names_period = |label: &str| label.contains(|c: char| c.is_ascii_digit()) || names_month_or_day(label);
    let first_could_be = match survey.holds_text(0) {
        _ if !columns.has_header || names_time(&names[0]) || is_called(&names[0], SEQUENCE_HEADERS) => true,
        true => !is_called(&names[0], LAYER_HEADERS) && survey.values(0).all(names_period),
        false if is_called_total(&names[0]) => false,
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
