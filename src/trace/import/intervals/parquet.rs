//! Intervals from Parquet's typed cells, with a row group on each core.
//!
//! This is only a short cut for large, regular tables. At the first start or end that is empty, text or out of order, the table
//! is read again as text, whose reader knows what to make of those.

use super::cells::CellColumn;
use super::layout::{Layout, Times};
use super::precision::approximately;
use super::rows::{Intervals, Part};
use super::table::IntervalTable;
use super::text;
use crate::error::{Error, Result};
use crate::format;
use crate::input::parquet::{Cell, Cells, Dataset, Group, is_parquet, without_panics};
use crate::input::roles::End;
use crate::input::{Decimal, Preview, Sample, Source, map_blocks, names_columns};
use crate::jobs::Progress;
use crate::trace::model::Trace;

const ROWS_PER_PART: u64 = 1 << 15;

/// A damaged file is claimed too, so that the user hears what is wrong with it.
pub(in crate::trace::import) fn recognises(source: &Source, _: &Sample) -> bool {
    is_parquet(source) && (text::holds_intervals(source) || Preview::names(source, names_columns).is_err())
}

pub(in crate::trace::import) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let dataset = Dataset::open(source, progress)?;
    let layout = Layout::of(&Preview::of(source, names_columns)?)?;
    let groups = dataset.groups();
    progress.begin(
        format!("Reading {}", source.short_name()),
        groups.iter().map(|group| group.rows).fold(0, u64::saturating_add),
    );
    let mut intervals = IntervalTable::new(&layout.roles);
    let mut is_regular = layout.names.iter().eq(dataset.names.iter());
    if is_regular {
        let read = |group: Group| {
            without_panics(|| read_group(&dataset, group, &layout, progress))
                .map_err(|error| dataset.locate(group, error))
        };
        let outcome = map_blocks(groups.into_iter().map(Ok), read, |more| {
            is_regular = more.is_some();
            intervals.append(more.ok_or_else(Error::cancelled)?)
        });
        outcome.or_else(|error| if is_regular { Err(error) } else { Ok(()) })?;
    }
    if !is_regular {
        drop(intervals);
        return text::read(source, progress);
    }
    source.report(layout.roles.reading.clone());
    intervals.into_trace(&layout, dataset.warnings.clone(), progress)
}

/// None if the row group is not regular.
fn read_group(dataset: &Dataset, group: Group, layout: &Layout, progress: &Progress) -> Result<Option<Intervals>> {
    let mut columns = dataset.columns(group)?;
    let mut intervals = Intervals::new(&layout.roles);
    for first in (0..group.rows).step_by(ROWS_PER_PART as usize) {
        let rows = (group.rows - first).min(ROWS_PER_PART);
        let Some(part) = read_part(&mut columns, rows as usize, layout)? else { return Ok(None) };
        intervals.append(part.into_intervals(&layout.roles));
        progress.advance(rows)?;
    }
    Ok(Some(intervals))
}

fn read_part(columns: &mut [Cells], rows: usize, layout: &Layout) -> Result<Option<Part>> {
    let roles = &layout.roles;
    let mut is_regular = true;
    let mut coordinates = |column: usize, times: Times| {
        let mut values = Vec::with_capacity(rows);
        columns[column].read(rows, |cell| values.extend(coordinate(cell, times)))?;
        is_regular &= values.len() == rows;
        Ok::<_, Error>(values)
    };
    let mut part = Part::new(roles);
    part.starts = coordinates(roles.start, layout.times)?;
    part.ends = coordinates(roles.end.column(), layout.end_times)?;
    if let Some([low, high]) = roles.offsets {
        part.lows = coordinates(low, Times::Numbers)?;
        part.highs = coordinates(high, Times::Numbers)?;
    }
    let has_ends = matches!(roles.end, End::Time(_));
    let runs_backward = |(end, start): (&Decimal, &Decimal)| approximately(*end) < approximately(*start);
    if !is_regular || (has_ends && part.ends.iter().zip(&part.starts).any(runs_backward)) {
        return Ok(None);
    }
    part.ends.iter_mut().for_each(|end| *end = layout.end_unit.convert(*end));
    for (index, (cells, &column)) in part.attributes.iter_mut().zip(&roles.attributes).enumerate() {
        let holds_durations = layout.holds_durations[index];
        columns[column].read(rows, |cell| {
            is_regular &= !(holds_durations && matches!(cell, Cell::Text(_)));
            add_attribute(cell, cells, layout);
        })?;
    }
    Ok(is_regular.then_some(part))
}

/// None unless the cell has the type that `times` calls for.
fn coordinate(cell: Cell, times: Times) -> Option<Decimal> {
    match (cell, times) {
        (Cell::Exact(decimal), Times::Numbers) => Some(decimal),
        // The shortest decimal that gives this float is what the user would have written.
        (Cell::Float(float), Times::Numbers) => Decimal::parse(format!("{float:e}").as_bytes()),
        (Cell::Date(digits), Times::Dates) | (Cell::Duration(digits), Times::Elapsed) => {
            Some(Decimal { digits, exponent: 0 })
        }
        _ => None,
    }
}

fn add_attribute(cell: Cell, cells: &mut CellColumn, layout: &Layout) {
    const EXACT_IN_A_FLOAT: u128 = 1 << 53;
    match cell {
        Cell::Missing => cells.push_number(f64::NAN),
        Cell::Exact(Decimal { digits, exponent: 0 }) if digits.unsigned_abs() > EXACT_IN_A_FLOAT => {
            cells.push_text(&digits.to_string());
        }
        Cell::Exact(decimal) => cells.push_number(decimal.digits as f64 / 10f64.powi(-decimal.exponent)),
        Cell::Float(float) => cells.push_number(if float.is_finite() { float } else { f64::NAN }),
        Cell::Date(date) => cells.push_text(&date.try_into().map(format::date).unwrap_or_default()),
        Cell::Duration(nanoseconds) => cells.push_number(layout.duration_value(nanoseconds as f64)),
        Cell::Text(text) => cells.push_text(&String::from_utf8_lossy(text)),
    }
}
