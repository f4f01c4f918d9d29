//! Tables of intervals, as delimited text or as Parquet.
//!
//! The first rows give an `IntervalSchema`. Every core then reads rows as exact decimals, and turns them into integers
//! with as many places as the table needs. Rows that outgrow memory are sorted in runs on disk, and merged at the end.

mod cells;
mod overlaps;
mod rows;
mod runs;
mod schema;
mod table;
#[cfg(test)]
mod tests;

use crate::error::{Error, Result, quoted};
use crate::format;
use crate::input::parquet::is_parquet;
use crate::input::roles::{End, IntervalRoles};
use crate::input::{Cell, Confidence, Decimal, Preview, Row, Sample, Source, Survey, Table, Tally, names_columns};
use crate::jobs::Progress;
use crate::trace::model::Trace;
use cells::CellColumn;
use rows::{DecimalRows, approximately};
use schema::{IntervalSchema, Times};
use table::IntervalTable;

/// An `f64` would change a longer whole number, which is most likely an id.
const MOST_DIGITS: usize = 15;
/// A start and an end may come from the clocks of two machines.
const CLOCK_SKEW_NANOSECONDS: i128 = 10_000_000_000;
const ZERO: Decimal = Decimal { digits: 0, exponent: 0 };

/// Whether the input is a table, as text or as Parquet, whose columns clearly place intervals.
pub(crate) fn holds_intervals(source: &Source) -> bool {
    let is_certain = |table: Preview| IntervalRoles::confidence(&Survey::of(&table)) == Confidence::Certain;
    Preview::of(source, names_columns).is_ok_and(is_certain)
}

/// A damaged file is claimed too, so that the user hears what is wrong with it.
pub(super) fn recognises_parquet(source: &Source, _: &Sample) -> bool {
    is_parquet(source) && (holds_intervals(source) || Preview::names(source, names_columns).is_err())
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let table = Table::open(source, progress, names_columns)?;
    source.mark_last_read();
    let schema = IntervalSchema::of(&table.preview)?;
    source.report(schema.roles.reading.clone());
    let mut intervals = IntervalTable::new(&schema.roles);
    let mut irregular = Tally::default();
    let mut warnings = table.map_rows(
        |rows| {
            let mut part = DecimalRows::new(&schema.roles);
            let mut irregular = Tally::default();
            rows.for_each(|row| add_row(&mut part, row, &schema, &mut irregular))?;
            Ok((part.into_intervals(&schema.roles), irregular))
        },
        |(more, more_irregular)| {
            irregular.append(more_irregular);
            intervals.append(more)
        },
    )?;
    warnings.extend(irregular.warnings());
    intervals.into_trace(&schema, warnings, progress)
}

fn add_row(part: &mut DecimalRows, row: &Row, schema: &IntervalSchema, irregular: &mut Tally) -> Result<()> {
    let roles = &schema.roles;
    let start = match moment(row, roles.start, schema.times) {
        Err(_) if row.is_unknown_time(roles.start) => {
            irregular.add("rows without a start, such as jobs that are still waiting, skipped");
            return Ok(());
        }
        start => start?,
    };
    let end_column = roles.end.column();
    let (written, least, fault) = match roles.end {
        End::Time(_) => (moment(row, end_column, schema.end_times), start, "the end is before the start"),
        End::Duration(_) => (duration(row, end_column, schema.end_times), ZERO, "the duration is negative"),
    };
    let end = match written {
        Err(_) if row.is_unknown_time(end_column) => None,
        Ok(end) if stands_for_no_end(end, least) => None,
        Ok(end)
            if schema.end_times == Times::Dates
                && (1..=CLOCK_SKEW_NANOSECONDS).contains(&(start.digits - end.digits)) =>
        {
            irregular.add("rows that end a few seconds before they start, as skipped jobs may, given no length");
            Some(start)
        }
        written => Some(schema.end_unit.convert(written?)),
    };
    part.unfinished.extend(end.is_none().then_some(part.starts.len()));
    let end = end.unwrap_or(least);
    require_order(row, end_column, least, end, fault)?;
    part.starts.push(start);
    part.ends.push(end);
    if let Some([low_column, high_column]) = roles.offsets {
        let (low, high) = (number(row, low_column)?, number(row, high_column)?);
        require_order(row, high_column, low, high, "high is below low")?;
        part.lows.push(low);
        part.highs.push(high);
    }
    for (index, (cells, &column)) in part.attributes.iter_mut().zip(&roles.attributes).enumerate() {
        match schema.holds_durations[index].then(|| row.try_duration(column)) {
            Some(Some(nanoseconds)) => cells.push_number(schema.duration_value(nanoseconds as f64)),
            Some(None) if row.is_unknown_time(column) => cells.push_number(f64::NAN),
            _ => add_cell(cells, row, column, schema)?,
        }
    }
    Ok(())
}

/// Spark and others write 0 or -1 as the end of what is still running, beside starts that count from 1970.
#[inline]
fn stands_for_no_end(end: Decimal, start: Decimal) -> bool {
    const EARLIEST_EPOCH_TIME: f64 = 1e8;
    end.digits <= 0 && approximately(start) > EARLIEST_EPOCH_TIME
}

fn add_cell(cells: &mut CellColumn, row: &Row, column: usize, schema: &IntervalSchema) -> Result<()> {
    const EXACT_IN_A_FLOAT: u128 = 1 << 53;
    match row.cell(column) {
        Cell::Untyped(text) => {
            let is_long_id = text.len() > MOST_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit());
            if matches!(cells, CellColumn::Numbers(_))
                && !is_long_id
                && let Some(number) = row.try_number(column)?.or_else(|| row.is_missing(column).then_some(f64::NAN))
            {
                cells.push_number(number);
            } else {
                cells.push_text(text);
            }
        }
        Cell::Text(text) => cells.push_text(text),
        Cell::Exact(Decimal { digits, exponent: 0 }) if digits.unsigned_abs() > EXACT_IN_A_FLOAT => {
            cells.push_text(row.text(column));
        }
        Cell::Date(date) => cells.push_text(&date.try_into().map(format::date).unwrap_or_default()),
        Cell::Duration(nanoseconds) => cells.push_number(schema.duration_value(nanoseconds as f64)),
        Cell::Exact(_) | Cell::Float(_) | Cell::Missing => {
            cells.push_number(row.try_number(column)?.unwrap_or(f64::NAN))
        }
    }
    Ok(())
}

#[inline]
fn require_order(row: &Row, column: usize, from: Decimal, to: Decimal, otherwise: &str) -> Result<()> {
    let backward =
        if from.exponent == to.exponent { to.digits < from.digits } else { approximately(to) < approximately(from) };
    if backward { Err(row.error(column, otherwise).remedy("Correct the row.")) } else { Ok(()) }
}

#[inline]
fn number(row: &Row, column: usize) -> Result<Decimal> {
    let hexadecimal = || u64::from_str_radix(row.text(column).strip_prefix("0x")?, 16).ok().map(Decimal::whole);
    row.try_decimal(column)?.or_else(hexadecimal).ok_or_else(|| unreadable(row, column, "a number"))
}

#[inline]
fn moment(row: &Row, column: usize, times: Times) -> Result<Decimal> {
    match times {
        Times::Numbers => number(row, column),
        Times::Dates => row
            .try_date(column)?
            .map(Decimal::whole)
            .ok_or_else(|| unreadable(row, column, "a date, as the starts are")),
        // This could be hours and minutes, or minutes and seconds.
        Times::Elapsed if row.cell(column).words().matches(':').count() == 1 => {
            let error = row.error(column, format!("{} is a time without a date", quoted(row.text(column))));
            Err(error.remedy("Put the date before it, as in 2024-01-13 09:00, or write hours, minutes and seconds."))
        }
        Times::Elapsed => duration(row, column, times),
    }
}

#[inline]
fn duration(row: &Row, column: usize, times: Times) -> Result<Decimal> {
    if times == Times::Numbers {
        return number(row, column);
    }
    // Zero needs no unit.
    let nanoseconds = row.try_duration(column).or_else(|| (row.text(column) == "0").then_some(0));
    nanoseconds.map(Decimal::whole).ok_or_else(|| unreadable(row, column, "a duration such as 1m 10s or 1:02:03"))
}

fn unreadable(row: &Row, column: usize, wanted: &str) -> Error {
    let cause = format!("{} is not {wanted}", quoted(row.text(column)));
    row.error(column, cause).remedy("Correct the cell, or remove the row.")
}
