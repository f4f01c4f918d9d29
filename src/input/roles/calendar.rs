//! A date that is spread over columns: `year,month`, `year,month,day` or `year,quarter`.

use crate::error::Result;
use crate::input::{Row, Survey, date_of};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy)]
pub(crate) struct Calendar {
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
    pub(super) fn find(survey: &Survey) -> Option<Self> {
        let column = |key| survey.columns.find(&[key]);
        let year = column("year")?;
        let by_day = column("month").zip(column("day")).map(|(month, day)| Part::Month { month, day: Some(day) });
        let by_month = column("month").map(|month| Part::Month { month, day: None });
        let parts = [by_day, by_month, column("quarter").map(Part::Quarter)];
        let mut calendars = parts.into_iter().flatten().map(|part| Self { year, part });
        calendars.find(|calendar| 2 * calendar.first_dates(survey).count() > survey.rows())
    }

    /// Whether a date comes again, as in a long table.
    pub(super) fn repeats(self, survey: &Survey) -> bool {
        let mut seen = FxHashSet::default();
        self.first_dates(survey).any(|date| !seen.insert(date))
    }

    fn first_dates(self, survey: &Survey) -> impl Iterator<Item = i64> {
        (0..survey.rows()).filter_map(move |row| self.date_in(|column| survey.cell(row, column)))
    }

    pub(super) fn columns(self) -> Vec<usize> {
        match self.part {
            Part::Quarter(quarter) => vec![self.year, quarter],
            Part::Month { month, day } => [self.year, month].into_iter().chain(day).collect(),
        }
    }

    /// Nanoseconds since 1970.
    pub fn date(self, row: &Row) -> Result<i64> {
        self.date_in(|column| row.text(column)).ok_or_else(|| {
            row.error(self.year, "the row's year, month or quarter make no date").remedy("Correct the row.")
        })
    }

    fn date_in<'a>(self, cell: impl Fn(usize) -> &'a str) -> Option<i64> {
        let whole = |column: usize| without_zero_fraction(cell(column));
        match self.part {
            Part::Quarter(quarter) => date_of(whole(self.year), first_month(whole(quarter))?, "1"),
            Part::Month { month, day } => date_of(whole(self.year), whole(month), day.map_or("1", whole)),
        }
    }
}

/// A data frame writes `2023.0` in a column that has a gap.
fn without_zero_fraction(cell: &str) -> &str {
    let split = cell.split_once(['.', ',']).filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
    split.map_or(cell, |(whole, _)| whole)
}

fn first_month(quarter: &str) -> Option<&'static str> {
    let number: usize = quarter.trim_start_matches(['Q', 'q']).parse().ok()?;
    ["1", "4", "7", "10"].get(number.checked_sub(1)?).copied()
}
