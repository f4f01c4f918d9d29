//! Intervals from CSV and its kin.

use super::super::Request;
use super::builder::{Intervals, Part};
use super::cells::Cells;
use super::precision::approximately;
use super::roles::{End, Roles};
use crate::error::{Error, Result, quoted};
use crate::input::{Decimal, Preview, Progress, Row, Sample, Source, Table, names_columns};
use crate::timeline::model::Trace;

/// An `f64` would change a longer whole number, which is most likely an id.
const MOST_DIGITS: usize = 15;

pub(in super::super) fn recognises(source: &Source, _: &Sample) -> bool {
    Preview::names(source, names_columns)
        .is_ok_and(|names| Roles::find(&names).is_ok_and(|roles| roles.are_certain(&names)))
}

pub(in super::super) fn read(source: &Source, _: &Request, progress: &Progress) -> Result<Trace> {
    let table = Table::open(source, progress, names_columns)?;
    let names = table.columns().names.clone();
    let roles = Roles::find(&names)?;
    let mut dated = None;
    table.preview.rows().for_each(|row| {
        if dated.is_none() {
            dated = Some(number(row, roles.start).is_err() && row.try_date(roles.start)?.is_some());
        }
        Ok(())
    })?;
    let dated = dated.unwrap_or(false);
    roles.check_units(dated)?;
    let mut intervals = Intervals::new(&roles);
    let warnings = table.map_rows(
        |rows| {
            let mut part = Part::new(&roles);
            rows.for_each(|row| add_row(&mut part, row, &roles, dated))?;
            Ok(part.into_intervals(&roles))
        },
        |more| {
            intervals.append(more);
            Ok(())
        },
    )?;
    intervals.into_trace(&roles, &names, dated, warnings, progress)
}

fn add_row(part: &mut Part, row: &Row, roles: &Roles, dated: bool) -> Result<()> {
    let time = if dated { date } else { number };
    let (start, end) = (time(row, roles.start)?, time(row, roles.end.column())?);
    match roles.end {
        End::Time(column) => require_order(row, column, start, end, "the end is before the start")?,
        End::Duration(column) => {
            require_order(row, column, Decimal { digits: 0, exponent: 0 }, end, "the duration is negative")?
        }
    }
    part.starts.push(start);
    part.ends.push(end);
    if let Some([low_column, high_column]) = roles.offsets {
        let (low, high) = (number(row, low_column)?, number(row, high_column)?);
        require_order(row, high_column, low, high, "high is below low")?;
        part.lows.push(low);
        part.highs.push(high);
    }
    part.attributes.iter_mut().zip(&roles.attributes).try_for_each(|(cells, &column)| add_cell(cells, row, column))
}

fn add_cell(cells: &mut Cells, row: &Row, column: usize) -> Result<()> {
    let text = row.text(column);
    let is_long_id = text.len() > MOST_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit());
    if matches!(cells, Cells::Numbers(_))
        && !is_long_id
        && let Some(number) = row.try_number(column)?.or_else(|| row.is_missing(column).then_some(f64::NAN))
    {
        cells.push_number(number);
    } else {
        cells.push_text(text);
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
    let text = row.text(column);
    let whole = |digits: i128| Decimal { digits, exponent: 0 };
    if let Ok(integer) = text.parse::<i64>() {
        return Ok(whole(integer.into()));
    }
    let hexadecimal = text.strip_prefix("0x").and_then(|digits| u64::from_str_radix(digits, 16).ok());
    let decimal = row.plain_number(column)?.and_then(|plain| Decimal::parse(plain.as_bytes()));
    decimal.or(hexadecimal.map(|value| whole(value.into()))).ok_or_else(|| unreadable(row, column, "a number"))
}

fn date(row: &Row, column: usize) -> Result<Decimal> {
    let nanoseconds = row.try_date(column)?.ok_or_else(|| unreadable(row, column, "a date, as the first start is"))?;
    Ok(Decimal { digits: nanoseconds.into(), exponent: 0 })
}

fn unreadable(row: &Row, column: usize, wanted: &str) -> Error {
    row.error(column, format!("{} is not {wanted}", quoted(row.text(column))))
        .remedy("Correct the cell, or remove the row.")
}
