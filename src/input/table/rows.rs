//! The rows of a table, and what their cells hold.

use super::Columns;
use super::dialect::Records;
use crate::error::{Error, ReadOption, Result, quoted};
use crate::input::options::{DateOrder, DecimalMark};
use crate::input::{LineCounter, UnitOrRate, dates, durations, numbers};
use csv::StringRecord;
use std::borrow::Cow;

/// Short rows may leave out this many cells, and `OMITTED_CELLS_A_BYTE` more for each byte. Importers keep a value
/// for every cell, so a wide header above many tiny rows would stand for billions.
const OMITTED_CELLS: usize = 1_000_000;
const OMITTED_CELLS_A_BYTE: usize = 4;

const MISSING_MARKS: &[&str] =
    &["", "-", "–", "—", ":", "..", "...", "…", "na", "n/a", "#n/a", "nan", "nat", "null", "none"];
const UNKNOWN_TIMES: &[&str] = &["unknown", "pending", "running", "invalid", "unlimited", "never", "tbd"];

pub(crate) struct Rows<'a> {
    records: Records<'a>,
    columns: &'a Columns,
    lines: LineCounter<'a>,
    /// How many more to visit.
    most: usize,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, first_line: u64, columns: &'a Columns) -> Self {
        Self {
            records: Records::new(text, &columns.dialect),
            columns,
            lines: LineCounter::new(text.as_bytes(), first_line),
            most: usize::MAX,
        }
    }

    /// Only the first `most`.
    pub fn take(self, most: usize) -> Self {
        Self { most, ..self }
    }

    pub fn for_each(mut self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let width = self.columns.names.len();
        let mut omitted = 0;
        while let Some((start, cells)) = self.records.next().filter(|_| self.most > 0) {
            self.most -= 1;
            let row = Row { cells, columns: self.columns, start, lines: &self.lines };
            if cells.len() != width {
                let misfit = || {
                    let cause = format!("the row has {} cells, but the table has {width} columns", cells.len());
                    Error::new(cause).at_line(row.line())
                };
                omitted += width.saturating_sub(cells.len());
                if omitted > OMITTED_CELLS + OMITTED_CELLS_A_BYTE * start {
                    let advice = "Short rows are over the limit of a million cells left out. Write them in full.";
                    return Err(misfit().remedy(advice));
                }
                if cells.iter().skip(width).any(|cell| !cell.trim().is_empty()) {
                    let advice = "Quote cells that hold the delimiter, or give --delimiter.";
                    return Err(misfit().remedy_by_option(ReadOption::Delimiter, advice));
                }
            }
            visit(&row)?;
        }
        Ok(())
    }
}

pub(crate) struct Row<'a> {
    cells: &'a StringRecord,
    columns: &'a Columns,
    /// In the text that `lines` counts.
    start: usize,
    lines: &'a LineCounter<'a>,
}

impl Row<'_> {
    pub fn line(&self) -> u64 {
        self.lines.at(self.start)
    }

    /// Trimmed; empty where the row is short.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    /// Empty, or one of the usual marks for a missing value.
    pub fn is_missing(&self, column: usize) -> bool {
        let text = self.text(column);
        let is_mark = text.len() <= 4 && MISSING_MARKS.iter().any(|mark| text.eq_ignore_ascii_case(mark));
        is_mark || (text.starts_with(':') && without_flag(text) == Some(":"))
    }

    /// Missing, a scheduler's word for a time that has not come, or the date that Go and .NET write for none.
    pub fn is_unknown_time(&self, column: usize) -> bool {
        self.is_missing(column)
            || self.text(column).starts_with("0001-01-01")
            || UNKNOWN_TIMES.iter().any(|word| self.text(column).eq_ignore_ascii_case(word))
    }

    /// An error that names this cell.
    pub fn error(&self, column: usize, cause: impl std::fmt::Display) -> Error {
        let name = self.columns.names.get(column).map_or("", String::as_str);
        Error::new(cause).at(format_args!("line {}, column {}", self.line(), quoted(name)))
    }

    pub fn number(&self, column: usize) -> Result<f64> {
        self.try_number(column)?.ok_or_else(|| {
            self.error(column, format!("{} is not a number", quoted(self.text(column)))).remedy("Correct the cell.")
        })
    }

    /// None if the cell is no number; an error if it could be two.
    pub fn try_number(&self, column: usize) -> Result<Option<f64>> {
        self.number_in(self.text(column), column)
    }

    /// The cell with a decimal point and no grouping, for reading it exactly. It may still be no number.
    pub fn plain_number(&self, column: usize) -> Result<Option<Cow<'_, str>>> {
        self.plain(self.text(column), column)
    }

    /// `text` is the cell, or a part of it.
    fn plain<'t>(&self, text: &'t str, column: usize) -> Result<Option<Cow<'t, str>>> {
        let marks = [DecimalMark::Point, DecimalMark::Comma];
        settle(self.columns.notation.decimal, marks, |mark| numbers::plain(text, mark)).ok_or_else(|| {
            let cause = format!("{} could have a decimal point or a decimal comma", quoted(text));
            self.error(column, cause).remedy_by_option(ReadOption::Decimal, "Give --decimal point or --decimal comma.")
        })
    }

    fn number_in(&self, text: &str, column: usize) -> Result<Option<f64>> {
        Ok(self.plain(text, column)?.and_then(|text| text.parse().ok()).filter(|value: &f64| value.is_finite()))
    }

    /// The number in `104 p`, where a statistical office marks it as provisional, estimated or the like.
    pub fn flagged_number(&self, column: usize) -> Option<f64> {
        self.number_in(without_flag(self.text(column))?, column).ok()?
    }

    /// A number with its unit after it: `1,250.5 ms`.
    pub fn try_quantity(&self, column: usize) -> Result<Option<(f64, UnitOrRate)>> {
        let Some((number, unit)) = UnitOrRate::split_off(self.text(column)) else { return Ok(None) };
        // A spreadsheet takes such a cell for text, and so leaves its marks alone when it changes those of numbers.
        let in_any_notation =
            || [DecimalMark::Point, DecimalMark::Comma].into_iter().find_map(|mark| numbers::parse(number, mark));
        let number = match self.columns.notation.decimal {
            Some(mark) => numbers::parse(number, mark).or_else(in_any_notation),
            None => self.number_in(number, column)?,
        };
        Ok(number.map(|number| (number, unit)))
    }

    /// Nanoseconds, from a cell that is written with units or colons.
    pub fn try_duration(&self, column: usize) -> Option<i64> {
        durations::parse(self.text(column))
    }

    /// `20240113`, under a header that speaks of a date.
    pub fn compact_date(&self, column: usize) -> Option<i64> {
        let speaks_of_date =
            |name: &String| ["date", "datum", "day"].iter().any(|word| name.to_lowercase().contains(word));
        dates::parse_compact(self.text(column)).filter(|_| self.columns.names.get(column).is_some_and(speaks_of_date))
    }

    /// Nanoseconds since 1970. None if the cell is no date; an error if it could be two.
    pub fn try_date(&self, column: usize) -> Result<Option<i64>> {
        let text = self.text(column);
        if let Some(date) = self.compact_date(column) {
            return Ok(Some(date));
        }
        let orders = [DateOrder::Dmy, DateOrder::Mdy];
        settle(self.columns.notation.date_order, orders, |order| dates::parse(text, order)).ok_or_else(|| {
            let cause = format!("{} could begin with the day or with the month", quoted(text));
            self.error(column, cause)
                .remedy_by_option(ReadOption::DateOrder, "Give --date-order dmy or --date-order mdy.")
        })
    }
}

/// What comes before a flag: an asterisk, or a few of Eurostat's letters, perhaps in brackets. `ns` is a unit, though.
fn without_flag(text: &str) -> Option<&str> {
    if let Some(before) = text.strip_suffix('*') {
        return Some(before.trim_end_matches(['*', ' ']));
    }
    let (before, flag) = text.rsplit_once(' ')?;
    let flag = flag.trim_matches(['(', ')', '[', ']']);
    let is_flag = (1..=3).contains(&flag.len()) && flag.chars().all(|letter| "bcdefinprsuz".contains(letter));
    (is_flag && (flag.len() == 1 || UnitOrRate::parse(flag).is_none())).then(|| before.trim_end())
}

/// Reads in the known way, or else in both ways. None if those disagree.
fn settle<W: Copy, T: PartialEq>(known: Option<W>, ways: [W; 2], read: impl Fn(W) -> Option<T>) -> Option<Option<T>> {
    if let Some(way) = known {
        return Some(read(way));
    }
    match ways.map(read) {
        [Some(one), Some(other)] if one != other => None,
        [one, other] => Some(one.or(other)),
    }
}
