//! A date that is spread over columns: `year,month`, `year,month,day` or `year,quarter`.

use crate::error::Result;
use crate::input::{Preview, Row, date_of};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy)]
pub(super) struct Calendar {
    pub year: usize,
    part: Part,
}

#[derive(Clone, Copy)]
enum Part {
    Quarter(usize),
    Month { month: usize, day: Option<usize> },
}

impl Calendar {
    /// Where most of the first rows have such a date.
    pub fn find(table: &Preview) -> Option<Self> {
        let column = |key| table.columns.find(&[key]);
        let by_day = column("month").zip(column("day")).map(|(month, day)| Part::Month { month, day: Some(day) });
        let by_month = column("month").map(|month| Part::Month { month, day: None });
        let year = column("year")?;
        let parts = [by_day, by_month, column("quarter").map(Part::Quarter)];
        parts.into_iter().flatten().map(|part| Self { year, part }).find(|calendar| {
            let dates = calendar.first_dates(table);
            2 * dates.iter().flatten().count() > dates.len()
        })
    }

    /// Whether a date comes again, as in a long table.
    pub fn repeats(self, table: &Preview) -> bool {
        let mut seen = FxHashSet::default();
        self.first_dates(table).into_iter().flatten().any(|date| !seen.insert(date))
    }

    fn first_dates(self, table: &Preview) -> Vec<Option<i64>> {
        let mut dates = Vec::new();
        // A bad row is reported when the table is read.
        let _ = table.rows().for_each(|row| {
            dates.push(self.date(row).ok());
            Ok(())
        });
        dates
    }

    pub fn uses(self, column: usize) -> bool {
        column == self.year
            || match self.part {
                Part::Quarter(quarter) => column == quarter,
                Part::Month { month, day } => column == month || Some(column) == day,
            }
    }

    /// Nanoseconds since 1970.
    pub fn date(self, row: &Row) -> Result<i64> {
        let cell = |column: usize| match row.try_number(column) {
            Ok(Some(number)) => number.to_string(),
            _ => row.text(column).to_owned(),
        };
        let (month, day) = match self.part {
            Part::Quarter(quarter) => (first_month(&cell(quarter)).unwrap_or_default().to_owned(), None),
            Part::Month { month, day } => (cell(month), day.map(cell)),
        };
        date_of(&cell(self.year), &month, day.as_deref().unwrap_or("1")).ok_or_else(|| {
            row.error(self.year, "the row's year, month or quarter make no date").remedy("Correct the row.")
        })
    }
}

fn first_month(quarter: &str) -> Option<&'static str> {
    let number: usize = quarter.trim_start_matches(['Q', 'q']).parse().ok()?;
    ["1", "4", "7", "10"].get(number.checked_sub(1)?).copied()
}
