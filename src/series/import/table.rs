//! Tables to layers.

use super::Loaded;
use super::aggregates::{self, Aggregates};
use super::builder::LayersBuilder;
use super::dimensions::{OtherDimensions, RowFilter};
use crate::axis_range::Moment;
use crate::error::{Error, Result, quoted};
use crate::input::roles::{Period, Reading, Role, SeriesRoles, TimeSource, is_total_name, names_places};
use crate::input::{
    Cell, Confidence, DateOrder, Preview, Row, Source, Strings, Survey, Table, Tally, WrittenUnit, names_columns,
    warning_of,
};
use crate::jobs::Progress;
use crate::series::{Quantity, Scale};

/// Sums of larger values, and their squares, would overflow.
const LARGEST_VALUE: f64 = 1e100;

const TOTAL_ROWS: &str = "rows of totals skipped";

/// The settings that change how a table is read.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct TableOptions<'a> {
    pub by: Option<&'a str>,
    pub keep_totals: bool,
}

pub(super) fn suits(source: &Source) -> Confidence {
    Preview::of(source, is_header).map_or(Confidence::No, |table| SeriesRoles::confidence(&Survey::of(&table)))
}

/// Layers may be named by numbers, under a corner cell that is empty or names the time.
fn is_header(cells: &[&str]) -> bool {
    names_columns(&cells[..1])
        || names_columns(&cells.iter().copied().filter(|cell| !cell.is_empty()).collect::<Vec<_>>())
}

/// Several tables make one stack: they may hold other layers, other times, or both.
pub(super) fn read(inputs: &[Source], options: TableOptions, progress: &Progress) -> Result<Loaded> {
    let read_all = |filter: RowFilter| {
        let mut reader = Reader { filter, ..Reader::default() };
        for source in inputs {
            reader.read(source, options.by, progress).map_err(|error| error.in_file(source))?;
        }
        Ok::<_, Error>(reader)
    };
    let mut reader = read_all(RowFilter::default())?;
    // Which rows must not be added to the others is known only once all have been seen.
    if reader.builder.repeats > 0 {
        let filter = reader.others.filter(options.keep_totals);
        if !filter.rules.is_empty() {
            reader = read_all(filter)?;
        }
    }
    reader.finish(inputs, options.keep_totals).map_err(|error| error.in_file(&inputs[0]))
}

#[derive(Clone, Copy, PartialEq)]
enum Times {
    Numbers,
    Dates,
    Labels,
}

#[derive(Default)]
struct Reader {
    builder: LayersBuilder,
    others: OtherDimensions,
    filter: RowFilter,
    /// For each layer, whether the column of codes has none for it.
    lacks_code: Vec<bool>,
    has_chosen_layers: bool,
    times: Option<Times>,
    labels: Strings,
    time_name: String,
    quantity: Quantity,
    by: Option<String>,
    attributes: Vec<String>,
    /// One for each input so far.
    readings: Vec<Reading>,
    skipped: Tally,
    warnings: Vec<String>,
}

/// What to do with one column of values.
struct ValueColumn {
    column: usize,
    factor: f64,
    /// In a wide table.
    layer: Option<usize>,
    /// Where the header is the time.
    moment: Option<Moment>,
}

impl Reader {
    fn read(&mut self, source: &Source, by: Option<&str>, progress: &Progress) -> Result<()> {
        let mut table = Table::open(source, progress, is_header)?;
        let survey = Survey::of(&table.preview);
        let roles = SeriesRoles::find(&survey, by)?;
        if let TimeSource::Column(time) = roles.time
            && let Some((order, words)) = even_date_order(&table.preview, time)
        {
            self.warnings
                .push(format!("dates are read {words}, which spaces them evenly; --date-order overrides that"));
            table.preview.settle(order);
        }
        self.describe(&survey, &roles);
        let columns = self.value_columns(&survey, &roles);
        let warnings = table.for_each_row(|row| self.add_row(row, &roles, &columns))?;
        self.warnings.extend(warnings);
        self.readings.push(roles.reading);
        Ok(())
    }

    fn value_columns(&mut self, survey: &Survey, roles: &SeriesRoles) -> Vec<ValueColumn> {
        let names = survey.columns.distinct_names();
        let factors = self.settle_units(survey.names(), roles);
        let value_column = |(index, &column): (usize, &usize)| {
            let moment = match &roles.time {
                TimeSource::Headers(periods) => {
                    let (Period::Year(time) | Period::Date(time)) = periods[index];
                    Some(Moment::whole(time))
                }
                _ => None,
            };
            let layer = roles.layer.is_none().then(|| self.builder.layers.member(&names[column]));
            ValueColumn { column, factor: factors[index], layer, moment }
        };
        roles.values.iter().enumerate().map(value_column).collect()
    }

    fn add_row(&mut self, row: &Row, roles: &SeriesRoles, columns: &[ValueColumn]) -> Result<()> {
        if !self.filter.admits(row, &roles.others) {
            return Ok(());
        }
        if is_footnote(row, roles) {
            return self.skip("rows with nothing but a note skipped");
        }
        let row_moment = match &roles.time {
            TimeSource::Column(time) if is_total_row(row, *time, roles) => return self.skip(TOTAL_ROWS),
            TimeSource::Calendar(date) if is_total_row(row, date.year, roles) => return self.skip(TOTAL_ROWS),
            TimeSource::Column(time) => Some(self.moment(row, *time)?),
            TimeSource::Calendar(calendar) => Some(Moment::whole(calendar.date(row)?)),
            TimeSource::Headers(_) => None,
        };
        let row_layer = roles.layer.as_ref().map(|layer| self.layer(layer.member(row), row, roles.code));
        let at_line = |error: Error| error.at_line(row.line());
        let row_point = row_moment.map(|moment| self.builder.point(moment)).transpose().map_err(at_line)?;
        let members = self.others.members(row, &roles.others);
        for column in columns.iter().filter(|column| !row.is_missing(column.column)) {
            // A year across the top becomes a point only once it has a value.
            let own_point = column.moment.map(|moment| self.builder.point(moment)).transpose().map_err(at_line)?;
            if let Some((layer, point)) = row_layer.or(column.layer).zip(row_point.or(own_point)) {
                let value = column.factor * self.value(row, column.column)?;
                self.builder.add(layer, point, value, || row.line());
                self.others.add(&members, point, value);
            }
        }
        Ok(())
    }

    fn skip(&mut self, what: &'static str) -> Result<()> {
        self.skipped.add(what);
        Ok(())
    }

    fn layer(&mut self, name: &str, row: &Row, code: Option<usize>) -> usize {
        let layer = self.builder.layers.member(if name.is_empty() { "(no name)" } else { name });
        self.lacks_code.resize(self.builder.layers.len(), false);
        self.lacks_code[layer] = code.is_some_and(|code| row.text(code).is_empty());
        layer
    }

    fn value(&mut self, row: &Row, column: usize) -> Result<f64> {
        let value = match row.try_number(column)? {
            Some(value) => value,
            None => {
                self.skipped.add("values with a flag, such as p for provisional, read without it");
                row.flagged_number(column).map_or_else(|| row.number(column), Ok)?
            }
        };
        let fault = |cause: &str| row.error(column, format!("{} is {cause}", quoted(row.text(column))));
        if value < 0.0 {
            let remedy = "A layer's thickness cannot be negative: correct the cell, or stack gains and losses apart.";
            return Err(fault("negative").remedy(remedy));
        }
        if value > LARGEST_VALUE {
            return Err(fault("over the limit of 1e100").remedy("Use a larger unit."));
        }
        Ok(value)
    }

    fn describe(&mut self, survey: &Survey, roles: &SeriesRoles) {
        let header = |column: usize| survey.columns.header(column).unwrap_or_default().to_owned();
        let (time_name, times) = match &roles.time {
            TimeSource::Column(time) if survey.holds_dates(*time) => (header(*time), Times::Dates),
            TimeSource::Column(time) if survey.holds_text(*time) => (header(*time), Times::Labels),
            TimeSource::Column(time) => (header(*time), Times::Numbers),
            TimeSource::Calendar(calendar) => (header(calendar.year), Times::Dates),
            TimeSource::Headers(periods) if matches!(periods[0], Period::Year(_)) => {
                ("year".to_owned(), Times::Numbers)
            }
            TimeSource::Headers(_) => ("date".to_owned(), Times::Dates),
        };
        self.time_name = time_name;
        self.times.get_or_insert(times);
        self.has_chosen_layers |= roles.has_chosen_values && roles.layer.is_none();
        if let Some(layer) = &roles.layer {
            let name =
                if matches!(roles.time, TimeSource::Headers(_)) { String::new() } else { header(roles.values[0]) };
            self.quantity = Quantity { in_bytes: WrittenUnit::of_header(&name) == Some(WrittenUnit::Bytes(1)), name };
            self.by = Some(layer.name.clone());
            self.attributes =
                [layer].into_iter().chain(&roles.others).map(|dimension| dimension.name.clone()).collect();
        }
        let is_lost =
            |column: usize| roles.reading.columns[column].role == Role::Ignore && survey.holds_numbers(column);
        let lost: Vec<String> =
            (0..survey.names().len()).filter(|&c| is_lost(c)).map(|c| quoted(&survey.names()[c])).collect();
        if !lost.is_empty() && survey.columns.choices.is_empty() {
            self.warnings.push(format!("columns of numbers not stacked: {}", lost.join(", ")));
        }
    }

    fn finish(mut self, inputs: &[Source], keep_totals: bool) -> Result<Loaded> {
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.extend(self.skipped.warnings().chain(self.filter.warnings.iter().cloned()));
        if let Some(line) = self.builder.first_repeat_line {
            let remedy = self.others.varying().unwrap_or_else(|| "a fuller date keeps them apart".to_owned());
            let what = format!("values added to another of the same layer and time, first on line {line} ({remedy})");
            warnings.extend(warning_of(self.builder.repeats, &what));
        }
        let left_out = if keep_totals || self.has_chosen_layers { Vec::new() } else { self.aggregates(&mut warnings) };
        for (source, mut reading) in inputs.iter().zip(self.readings) {
            let is_left_out = |name: &str| left_out.iter().any(|&layer| self.builder.layers.name(layer) == name);
            let totals = reading.columns.iter_mut().filter(|column| self.by.is_none() && is_left_out(&column.name));
            totals.for_each(|column| column.role = Role::Ignore);
            source.report(reading);
        }
        let scale = match self.times {
            Some(Times::Dates) => Scale::Dates,
            Some(Times::Labels) => Scale::Labels(self.labels.iter().map(str::to_owned).collect()),
            Some(Times::Numbers) | None => Scale::Numbers,
        };
        let layers = self.builder.finish(&left_out, scale, self.time_name, self.quantity, &mut warnings)?;
        Ok(Loaded { layers: layers.into(), by: self.by, attributes: self.attributes, peak_bytes: None, warnings })
    }

    /// The layers that hold others.
    fn aggregates(&self, warnings: &mut Vec<String>) -> Vec<usize> {
        let are_places = self.by.as_deref().is_some_and(names_places);
        let Aggregates { certain, doubt } = Aggregates::among(&self.builder.layers, are_places, &self.lacks_code);
        if !certain.is_empty() {
            let names = aggregates::listed(&self.builder.layers, &certain);
            warnings.push(format!("left out as sums of other layers (--keep-totals keeps them): {names}"));
        }
        warnings.extend(doubt);
        certain
    }

    /// What to multiply each column of values by, so that megabytes are not stacked on kilobytes.
    fn settle_units(&mut self, names: &[String], roles: &SeriesRoles) -> Vec<f64> {
        let units: Vec<_> = roles.values.iter().map(|&column| WrittenUnit::of_header(&names[column])).collect();
        let all_are = |is_kind: fn(WrittenUnit) -> bool| units.iter().all(|unit| unit.is_some_and(is_kind));
        let in_bytes = all_are(|unit| matches!(unit, WrittenUnit::Bytes(_)));
        let mut named = units.iter().flatten();
        if named.next().is_some_and(|first| named.any(|other| other != first)) {
            if in_bytes || all_are(|unit| matches!(unit, WrittenUnit::Picoseconds(_))) {
                self.quantity = Quantity { name: if in_bytes { "bytes" } else { "seconds" }.to_owned(), in_bytes };
                self.warnings.push(format!("the columns' units differ, so all are read in {}", self.quantity.name));
                return units.into_iter().flatten().map(WrittenUnit::size).collect();
            }
            self.warnings.push("the columns' units differ, but their numbers are stacked as they stand".to_owned());
        }
        vec![1.0; units.len()]
    }

    fn moment(&mut self, row: &Row, column: usize) -> Result<Moment> {
        let (moment, wanted) = match self.times {
            Some(Times::Dates) => (row.try_date(column)?.map(Moment::whole), "a date"),
            Some(Times::Labels) => (Some(Moment::whole(i64::from(self.labels.intern(row.text(column))) + 1)), "text"),
            Some(Times::Numbers) | None => {
                (row.try_decimal(column)?.and_then(Moment::exact), "a number within the limit of 1e19")
            }
        };
        moment.ok_or_else(|| {
            let cause = format!("{} is not {wanted}, as the other times are", quoted(row.text(column)));
            row.error(column, cause).remedy("Correct the cell.")
        })
    }
}

/// A spreadsheet's sum over all times. Its label is in place of the time, or else in the first cell.
fn is_total_row(row: &Row, time: usize, roles: &SeriesRoles) -> bool {
    let names_no_layer = || roles.layer.as_ref().is_some_and(|layer| layer.member(row).is_empty());
    is_total_name(row.cell(time).words())
        || (is_total_name(row.cell(0).words()) && (row.is_missing(time) || names_no_layer()))
}

/// A sentence under the table, such as `Source: World Bank`, with no other cell.
fn is_footnote(row: &Row, roles: &SeriesRoles) -> bool {
    let is_sentence = |words: &str| words.contains(": ") || words.split(' ').count() > 8;
    let is_empty = |column| matches!(row.cell(column), Cell::Missing | Cell::Untyped(""));
    (1..roles.reading.columns.len()).all(is_empty) && is_sentence(row.cell(0).words())
}

/// Dates such as 01/05/2008, 01/06/2008 ... 01/01/2009 can be read both ways, but are evenly spaced in only one.
fn even_date_order(table: &Preview, column: usize) -> Option<(DateOrder, &'static str)> {
    let mut is_ambiguous = false;
    let _ = table.rows().for_each(|row| row.try_date(column).map(drop).inspect_err(|_| is_ambiguous = true));
    let reading = |(order, words): (DateOrder, &'static str)| {
        let mut table = table.clone();
        let mut dates = Vec::new();
        table.settle(order);
        table.rows().for_each(|row| row.try_date(column).map(|date| dates.extend(date))).ok()?;
        dates.sort_unstable();
        dates.dedup();
        let steps = || dates.array_windows().map(|[earlier, later]| later.abs_diff(*earlier));
        // Months differ in length, and a weekend or a month may be left out.
        (steps().max()? / 4 <= steps().min()?).then_some((order, words))
    };
    match is_ambiguous.then(|| [(DateOrder::Dmy, "day first"), (DateOrder::Mdy, "month first")].map(reading))? {
        [Some(only), None] | [None, Some(only)] => Some(only),
        _ => None,
    }
}

#[cfg(test)]
mod tests;
