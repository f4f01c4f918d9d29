//! A table's columns: how their headers are matched, and the rows that people put above and below those.

use super::dialect::Notation;
use crate::error::{Error, ReadOption, Result, quoted, suggest};
use crate::input::options::{DateOrder, DecimalMark};
use crate::input::roles::ColumnChoice;
use crate::input::{dates, numbers};

#[derive(Debug, Clone)]
pub(crate) struct Columns {
    /// Trimmed. A column without a header is called `column 3`.
    pub names: Vec<String>,
    /// False also for a typed table whose names look like values.
    pub has_header: bool,
    /// The roles that the user gave.
    pub choices: Vec<ColumnChoice>,
    pub(super) notation: Notation,
}

/// A header as it is matched: `Start Time (ms)` and `start_time` are both `starttime`.
pub(crate) fn header_key(name: &str) -> String {
    let without_unit = name.split(['(', '[']).next().unwrap_or(name);
    without_unit.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Columns {
    /// The column named by the earliest of `keys`, which are in `header_key` form.
    pub fn find(&self, keys: &[&str]) -> Option<usize> {
        keys.iter().find_map(|key| self.names.iter().position(|name| header_key(name) == *key))
    }

    pub(super) fn unnamed(column: usize) -> String {
        format!("column {}", column + 1)
    }

    /// None if it is empty, or the table has none.
    pub fn header(&self, column: usize) -> Option<&str> {
        Some(self.names[column].as_str()).filter(|name| *name != Self::unnamed(column))
    }

    /// The column that the user named.
    pub fn named(&self, wanted: &str) -> Result<usize> {
        let exact = self.distinct_names().iter().position(|name| name == wanted);
        exact.or_else(|| self.find(&[&header_key(wanted)])).ok_or_else(|| {
            let remedy = suggest(wanted, self.names.iter().map(String::as_str));
            Error::new(format!("there is no column {}", quoted(wanted))).remedy_by_option(ReadOption::Column, remedy)
        })
    }

    /// The names, with a number added to each that came before: `a`, `a (2)`.
    pub fn distinct_names(&self) -> Vec<String> {
        let mut uses = rustc_hash::FxHashMap::<String, usize>::default();
        let distinct = |name: &String| {
            let mut candidate = name.clone();
            while uses.contains_key(&candidate) {
                let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_default();
                candidate = format!("{name} ({count})");
            }
            uses.insert(candidate.clone(), 1);
            candidate
        };
        self.names.iter().map(distinct).collect()
    }
}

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
