//! The rows that people put above and below a table's header.

use crate::input::options::{DateOrder, DecimalMark};
use crate::input::{dates, numbers};

const UNITS: [&str; 16] =
    ["s", "ms", "us", "µs", "ns", "min", "h", "b", "kb", "kib", "mb", "mib", "gb", "gib", "bytes", "%"];

/// Whether a row looks like a header: some cell is neither a number nor a date.
pub(crate) fn names_columns(cells: &[&str]) -> bool {
    cells.iter().any(|cell| !is_value(cell))
}

fn is_value(cell: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma].iter().any(|&mark| numbers::parse(cell, mark).is_some())
        || [DateOrder::Dmy, DateOrder::Mdy].iter().any(|&order| dates::parse(cell, order).is_some())
}

/// A line of text above a table that is `width` cells wide.
pub(super) fn is_title(row: &[String], width: usize) -> bool {
    width > 1 && (row.len() * 2 <= width || row.iter().skip(1).all(String::is_empty))
}

/// Merged cells that name groups of columns, above a full header, above values.
pub(super) fn names_groups(row: &[String], header: &[String], values: &[String]) -> bool {
    let empty = row.iter().filter(|cell| cell.is_empty()).count();
    (row.last().is_some_and(String::is_empty) || (empty >= 2 && empty * 2 >= row.len()))
        && !row.iter().any(|cell| is_value(cell))
        && header.iter().all(|cell| !cell.is_empty() && !is_value(cell))
        && values.iter().any(|cell| is_value(cell))
}

/// Below the header: units above the first values, or a rule of dashes.
pub(super) fn holds_units(row: &[String], values: &[String]) -> bool {
    let is_unit = |cell: &str| {
        let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
        is_bracketed || UNITS.contains(&cell.to_lowercase().as_str())
    };
    let is_rule = |cell: &str| cell.chars().all(|c| matches!(c, '-' | '–' | '=' | ':'));
    let is_above_value = |column: usize| values.get(column).is_some_and(|cell| is_value(cell));
    row.iter().enumerate().all(|(column, cell)| is_rule(cell) || (is_unit(cell) && is_above_value(column)))
}
