//! What each column of a table holds, going by its first rows, for importers that must guess the columns' roles.

use super::{Strings, Table};

/// Enough to see a column's kind, and whether its values come round again.
const MOST_ROWS: usize = 20_000;
const MOST_CELLS: usize = 200_000;

pub(crate) struct Survey(Vec<Tally>);

#[derive(Clone, Default)]
struct Tally {
    numbers: usize,
    dates: usize,
    words: usize,
    distinct: Strings,
}

impl Survey {
    pub fn of(table: &Table) -> Self {
        let mut tallies = vec![Tally::default(); table.columns.names.len()];
        let mut rows_left = (MOST_CELLS / tallies.len().max(1)).clamp(50, MOST_ROWS);
        // A bad row ends the look ahead, and is reported when the table is read.
        let _ = table.preview().for_each(|row| {
            rows_left = rows_left.saturating_sub(1);
            for (column, tally) in tallies.iter_mut().enumerate().filter(|&(c, _)| rows_left > 0 && !row.is_missing(c))
            {
                // A cell that could be read in two ways is a number or a date in both.
                if !matches!(row.try_number(column), Ok(None)) {
                    tally.numbers += 1;
                } else if !matches!(row.try_date(column), Ok(None)) {
                    tally.dates += 1;
                } else {
                    tally.words += 1;
                }
                tally.distinct.intern(row.text(column));
            }
            Ok(())
        });
        Self(tallies)
    }

    /// Most of it, so that a mistyped cell is reported and does not change the column's role.
    pub fn holds_numbers(&self, column: usize) -> bool {
        let tally = &self.0[column];
        tally.numbers > 0 && tally.numbers >= tally.dates + tally.words
    }

    pub fn holds_dates(&self, column: usize) -> bool {
        let tally = &self.0[column];
        tally.dates > tally.numbers && tally.dates >= tally.words
    }

    /// Anything but numbers. An empty column holds neither.
    pub fn holds_text(&self, column: usize) -> bool {
        self.values(column).len() > 0 && !self.holds_numbers(column)
    }

    /// Each value once, without the missing ones.
    pub fn values(&self, column: usize) -> impl ExactSizeIterator<Item = &str> {
        self.0[column].distinct.iter()
    }

    pub fn repeats(&self, column: usize) -> bool {
        let tally = &self.0[column];
        tally.distinct.len() < tally.numbers + tally.dates + tally.words
    }
}
