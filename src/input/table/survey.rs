//! What each column of a table holds, going by its first rows, for importers that must guess the columns' roles.

use super::{Columns, Preview, header_key};
use crate::input::Strings;

/// Enough to see a column's kind, and whether its values come round again.
const MOST_ROWS: usize = 20_000;
const MOST_CELLS: usize = 200_000;

const ROW_NUMBER_HEADERS: &[&str] = &["id", "index", "row", "no", "unnamed0"];

pub(crate) struct Survey(Vec<Contents>);

#[derive(Clone, Default)]
struct Contents {
    numbers: usize,
    dates: usize,
    words: usize,
    distinct: Strings,
    last_number: Option<f64>,
    rises: bool,
    falls: bool,
}

impl Contents {
    fn add_number(&mut self, number: Option<f64>) {
        self.numbers += 1;
        if let Some((last, number)) = std::mem::replace(&mut self.last_number, number).zip(number) {
            self.rises |= number > last;
            self.falls |= number < last;
        }
    }
}

impl Survey {
    pub fn of(table: &Preview) -> Self {
        let mut columns = vec![Contents::default(); table.columns.names.len()];
        let mut rows_left = (MOST_CELLS / columns.len().max(1)).clamp(50, MOST_ROWS);
        // A bad row ends the look ahead, and is reported when the table is read.
        let _ = table.rows().for_each(|row| {
            rows_left = rows_left.saturating_sub(1);
            for (column, contents) in
                columns.iter_mut().enumerate().filter(|&(c, _)| rows_left > 0 && !row.is_missing(c))
            {
                // A cell that could be read in two ways is a number or a date in both.
                if let Some(number) = row.try_number(column).transpose().filter(|_| row.compact_date(column).is_none())
                {
                    contents.add_number(number.ok());
                } else if !matches!(row.try_date(column), Ok(None)) {
                    contents.dates += 1;
                } else {
                    contents.words += 1;
                }
                contents.distinct.intern(row.text(column));
            }
            Ok(())
        });
        Self(columns)
    }

    /// Most of it, so that a mistyped cell is reported and does not change the column's role.
    pub fn holds_numbers(&self, column: usize) -> bool {
        let contents = &self.0[column];
        contents.numbers > 0 && contents.numbers >= contents.dates + contents.words
    }

    pub fn holds_dates(&self, column: usize) -> bool {
        let contents = &self.0[column];
        contents.dates > contents.numbers && contents.dates >= contents.words
    }

    /// Anything but numbers. An empty column holds neither.
    pub fn holds_text(&self, column: usize) -> bool {
        self.values(column).len() > 0 && !self.holds_numbers(column)
    }

    /// Each value once, without the missing ones.
    pub fn values(&self, column: usize) -> impl ExactSizeIterator<Item = &str> {
        self.0[column].distinct.iter()
    }

    /// Numbers that only rise or only fall.
    pub fn is_in_order(&self, column: usize) -> bool {
        self.holds_numbers(column) && !(self.0[column].rises && self.0[column].falls)
    }

    /// Whether the first column looks like the row numbers that data frames are saved with.
    pub fn counts_rows(&self, columns: &Columns) -> bool {
        let is_unnamed =
            columns.header(0).is_none_or(|header| ROW_NUMBER_HEADERS.contains(&header_key(header).as_str()));
        columns.has_header && is_unnamed && self.holds_numbers(0)
    }

    pub fn repeats(&self, column: usize) -> bool {
        let contents = &self.0[column];
        contents.distinct.len() < contents.numbers + contents.dates + contents.words
    }
}
