//! The rows of a table, and what their cells hold.

use super::Columns;
use super::dialect::{Dialect, Records};
use super::typed::{Batch, Cell};
use crate::error::{Error, ReadOption, Result, quoted};
use crate::input::options::{DateOrder, DecimalMark};
use crate::input::{Decimal, LineCounter, UnitOrRate, WrittenUnit, dates, durations, numbers};
use csv::StringRecord;
use std::borrow::Cow;
use std::sync::Arc;

/// Short rows may leave out this many cells, and `OMITTED_CELLS_A_BYTE` more for each byte. Importers keep a value
/// for every cell, so a wide header above many tiny rows would stand for billions.
const OMITTED_CELLS: usize = 1_000_000;
const OMITTED_CELLS_A_BYTE: usize = 4;

const MISSING_MARKS: &[&str] =
    &["", "-", "–", "—", ":", "..", "...", "…", "na", "n/a", "#n/a", "nan", "nat", "null", "none"];
const UNKNOWN_TIMES: &[&str] = &["unknown", "pending", "running", "invalid", "unlimited", "never", "tbd"];

pub(crate) struct Rows<'a> {
    unread: Unread<'a>,
    columns: &'a Columns,
    /// How many more to visit.
    most: usize,
}

enum Unread<'a> {
    Text { records: Box<Records<'a>>, lines: LineCounter<'a>, omitted_cells: usize },
    Typed { batches: &'a [Arc<Batch>], next_row: usize },
}

impl<'a> Rows<'a> {
    pub(super) fn of_text(text: &'a str, first_line: u64, dialect: &'a Dialect, columns: &'a Columns) -> Self {
        let records = Box::new(Records::new(text, dialect));
        let lines = LineCounter::new(text.as_bytes(), first_line);
        Self { unread: Unread::Text { records, lines, omitted_cells: 0 }, columns, most: usize::MAX }
    }

    pub(super) fn of_batches(batches: &'a [Arc<Batch>], columns: &'a Columns) -> Self {
        Self { unread: Unread::Typed { batches, next_row: 0 }, columns, most: usize::MAX }
    }

    /// Only the first `most`.
    pub fn take(self, most: usize) -> Self {
        Self { most, ..self }
    }

    /// Blank rows are passed over.
    pub fn for_each(mut self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        for _ in 0..self.most {
            let Some(cells) = self.unread.next(self.columns.names.len())? else { break };
            visit(&Row { cells, columns: self.columns })?;
        }
        Ok(())
    }
}

impl Unread<'_> {
    #[inline]
    fn next(&mut self, width: usize) -> Result<Option<RowCells<'_>>> {
        match self {
            Self::Text { records, lines, omitted_cells } => {
                let Some((start, cells)) = records.next() else { return Ok(None) };
                if cells.len() != width {
                    *omitted_cells += width.saturating_sub(cells.len());
                    let has_omitted_too_many = *omitted_cells > OMITTED_CELLS + OMITTED_CELLS_A_BYTE * start;
                    check_misfit(cells, width, has_omitted_too_many).map_err(|error| error.at_line(lines.at(start)))?;
                }
                Ok(Some(RowCells::Text { cells, start, lines }))
            }
            Self::Typed { batches, next_row } => {
                while let [batch, later @ ..] = *batches {
                    if let Some(row) = (*next_row..batch.rows).find(|&row| !batch.is_blank(row)) {
                        *next_row = row + 1;
                        return Ok(Some(RowCells::Typed { batch, row }));
                    }
                    (*batches, *next_row) = (later, 0);
                }
                Ok(None)
            }
        }
    }
}

/// For a row that has more or fewer cells than the table has columns.
fn check_misfit(cells: &StringRecord, width: usize, has_omitted_too_many: bool) -> Result<()> {
    let misfit = || Error::new(format!("the row has {} cells, but the table has {width} columns", cells.len()));
    if has_omitted_too_many {
        return Err(misfit().remedy("Short rows are over the limit of a million cells left out. Write them in full."));
    }
    if cells.iter().skip(width).any(|cell| !cell.trim().is_empty()) {
        let advice = "Quote cells that hold the delimiter, or give --delimiter.";
        return Err(misfit().remedy_by_option(ReadOption::Delimiter, advice));
    }
    Ok(())
}

pub(crate) struct Row<'a> {
    cells: RowCells<'a>,
    columns: &'a Columns,
}

enum RowCells<'a> {
    /// `start` is in the text that `lines` counts.
    Text {
        cells: &'a StringRecord,
        start: usize,
        lines: &'a LineCounter<'a>,
    },
    Typed {
        batch: &'a Batch,
        row: usize,
    },
}

impl Row<'_> {
    /// The names of a typed table count as its first line.
    pub fn line(&self) -> u64 {
        match self.cells {
            RowCells::Text { start, lines, .. } => lines.at(start),
            RowCells::Typed { batch, row } => batch.first_row + row as u64 + 2,
        }
    }

    /// Text is trimmed, and is empty where a row of a text file is short.
    #[inline]
    pub fn cell(&self, column: usize) -> Cell<'_> {
        match self.cells {
            RowCells::Text { .. } => Cell::Untyped(self.text(column)),
            RowCells::Typed { batch, row } => batch.cell(row, column),
        }
    }

    /// A cell of another type is printed.
    #[inline]
    pub fn text(&self, column: usize) -> &str {
        match self.cells {
            RowCells::Text { cells, .. } => cells.get(column).unwrap_or_default().trim(),
            RowCells::Typed { batch, row } => batch.text(row, column),
        }
    }

    /// None for a row of a text file, without the work of finding the cell.
    #[inline]
    fn typed(&self, column: usize) -> Option<Cell<'_>> {
        if let RowCells::Typed { batch, row } = self.cells { Some(batch.cell(row, column)) } else { None }
    }

    /// Empty, or one of the usual marks for a missing value.
    pub fn is_missing(&self, column: usize) -> bool {
        let text = match self.cell(column) {
            Cell::Text(text) | Cell::Untyped(text) => text,
            typed => return matches!(typed, Cell::Missing),
        };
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
        match self.cell(column) {
            Cell::Text(text) | Cell::Untyped(text) => self.number_in(text, column),
            Cell::Exact(decimal) => Ok(Some(decimal.digits as f64 / 10f64.powi(-decimal.exponent))),
            Cell::Float(float) => Ok(Some(float)),
            Cell::Missing | Cell::Date(_) | Cell::Duration(_) => Ok(None),
        }
    }

    /// The same without rounding.
    #[inline]
    pub fn try_decimal(&self, column: usize) -> Result<Option<Decimal>> {
        Ok(match self.cell(column) {
            Cell::Text(text) | Cell::Untyped(text) => match text.parse::<i64>() {
                Ok(integer) => Some(Decimal::whole(integer)),
                Err(_) => self.plain(text, column)?.and_then(|plain| Decimal::parse(plain.as_bytes())),
            },
            Cell::Exact(decimal) => Some(decimal),
            // The shortest decimal that gives this float is what the user would have written.
            Cell::Float(float) => Decimal::parse(format!("{float:e}").as_bytes()),
            Cell::Missing | Cell::Date(_) | Cell::Duration(_) => None,
        })
    }

    /// The cell with a decimal point and no grouping, to be kept as text. It may still be no number.
    pub fn plain_number(&self, column: usize) -> Result<Option<Cow<'_, str>>> {
        match self.typed(column) {
            Some(Cell::Exact(_) | Cell::Float(_)) => Ok(Some(self.text(column).into())),
            _ => self.plain(self.text(column), column),
        }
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
        if let Some(Cell::Duration(nanoseconds)) = self.typed(column) {
            return Ok(Some((nanoseconds as f64, UnitOrRate { unit: WrittenUnit::NANOSECOND, is_rate: false })));
        }
        let Some((number, unit)) = UnitOrRate::split_off(self.cell(column).words()) else { return Ok(None) };
        // A spreadsheet takes such a cell for text, and so leaves its marks alone when it changes those of numbers.
        let in_any_notation =
            || [DecimalMark::Point, DecimalMark::Comma].into_iter().find_map(|mark| numbers::parse(number, mark));
        let number = match self.columns.notation.decimal {
            Some(mark) => numbers::parse(number, mark).or_else(in_any_notation),
            None => self.number_in(number, column)?,
        };
        Ok(number.map(|number| (number, unit)))
    }

    /// Nanoseconds, from a duration or from text that is written with units or colons.
    pub fn try_duration(&self, column: usize) -> Option<i64> {
        match self.cell(column) {
            Cell::Duration(nanoseconds) => nanoseconds.try_into().ok(),
            cell => durations::parse(cell.words()),
        }
    }

    /// `20240113`, under a header that speaks of a date.
    pub fn compact_date(&self, column: usize) -> Option<i64> {
        let speaks_of_date =
            |name: &String| ["date", "datum", "day"].iter().any(|word| name.to_lowercase().contains(word));
        dates::parse_compact(self.text(column)).filter(|_| self.columns.names.get(column).is_some_and(speaks_of_date))
    }

    /// Nanoseconds since 1970. None if the cell is no date; an error if it could be two.
    pub fn try_date(&self, column: usize) -> Result<Option<i64>> {
        if let Some(Cell::Date(nanoseconds)) = self.typed(column) {
            return Ok(nanoseconds.try_into().ok());
        }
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
