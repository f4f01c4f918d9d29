//! Intervals from CSV and its kin.

use super::super::Request;
use super::cells::CellColumn;
use super::precision::approximately;
use super::roles::{End, Roles};
use super::rows::Part;
use super::table::IntervalTable;
use super::units::EndUnit;
use crate::error::{Error, Result, quoted};
use crate::input::{Decimal, Preview, Row, Sample, Source, Table, names_columns};
use crate::jobs::Progress;
use crate::trace::model::Trace;

/// An `f64` would change a longer whole number, which is most likely an id.
const MOST_DIGITS: usize = 15;

pub(in super::super) fn recognises(source: &Source, _: &Sample) -> bool {
    Preview::names(source, names_columns)
        .is_ok_and(|names| Roles::find(&names).is_ok_and(|roles| roles.are_certain(&names)))
}

pub(in super::super) fn read(source: &Source, _: &Request, progress: &Progress) -> Result<Trace> {
    let table = Table::open(source, progress, names_columns)?.for_last_read();
    let names = table.columns().names.clone();
    let roles = Roles::find(&names)?;
    let mut dated = None;
    table.preview.rows().for_each(|row| {
        if dated.is_none() {
            let is_number = number(row, roles.start).is_ok() && row.compact_date(roles.start).is_none();
            dated = Some(!is_number && row.try_date(roles.start)?.is_some());
        }
        Ok(())
    })?;
    let dated = dated.unwrap_or(false);
    let end_unit = EndUnit::new(&roles, &names, dated)?;
    let mut intervals = IntervalTable::new(&roles);
    let mut warnings = table.map_rows(
        |rows| {
            let mut part = Part::new(&roles);
            rows.for_each(|row| add_row(&mut part, row, &roles, dated, &end_unit))?;
            Ok(part.into_intervals(&roles))
        },
        |more| intervals.append(more),
    )?;
    warnings.extend(end_unit.warning);
    intervals.into_trace(&names, dated, warnings, progress)
}

fn add_row(part: &mut Part, row: &Row, roles: &Roles, dated: bool, end_unit: &EndUnit) -> Result<()> {
    let time = if dated { date } else { number };
    let (start, zero) = (time(row, roles.start)?, Decimal { digits: 0, exponent: 0 });
    let (written, least, fault) = match roles.end {
        End::Time(column) => (time(row, column), start, "the end is before the start"),
        End::Duration(column) => (number(row, column), zero, "the duration is negative"),
    };
    let end = match written {
        Err(_) if row.is_missing(roles.end.column()) => {
            part.unfinished.push(part.starts.len());
            least
        }
        written => end_unit.convert(written?),
    };
    require_order(row, roles.end.column(), least, end, fault)?;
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

fn add_cell(cells: &mut CellColumn, row: &Row, column: usize) -> Result<()> {
    let text = row.text(column);
    let is_long_id = text.len() > MOST_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit());
    if matches!(cells, CellColumn::Numbers(_))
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
    let text = row.text(column);
    if text.contains(':') && text.chars().all(|c| matches!(c, '0'..='9' | ':' | '.')) {
        let error = row.error(column, format!("{} is a time without a date", quoted(text)));
        return error.remedy("Put the date before it, as in 2024-01-13 09:00, or give times as numbers.");
    }
    row.error(column, format!("{} is not {wanted}", quoted(text))).remedy("Correct the cell, or remove the row.")
}
