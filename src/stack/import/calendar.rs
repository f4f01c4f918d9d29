//! A date that is spread over columns: `year,month`, `year,month,day` or `year,quarter`.

use crate::error::{Result, quoted};
use crate::input::{Columns, Row, Survey, date_of};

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
    pub fn find(columns: &Columns, survey: &Survey) -> Option<Self> {
        let holding = |key: &str, is_valid: &dyn Fn(&str) -> bool| {
            columns
                .find(&[key])
                .filter(|&column| survey.values(column).len() > 0 && survey.values(column).all(is_valid))
        };
        let year = holding("year", &|year| date_of(year, "1", "1").is_some())?;
        let day = holding("day", &|day| date_of("2000", "1", day).is_some());
        let month = holding("month", &|month| date_of("2000", month, "1").is_some());
        let quarter = || holding("quarter", &|quarter| first_month(quarter).is_some()).map(Part::Quarter);
        Some(Self { year, part: month.map(|month| Part::Month { month, day }).or_else(quarter)? })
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
        let (month, day) = match self.part {
            Part::Quarter(quarter) => (first_month(row.text(quarter)).unwrap_or(row.text(quarter)), "1"),
            Part::Month { month, day } => (row.text(month), day.map_or("1", |day| row.text(day))),
        };
        date_of(row.text(self.year), month, day).ok_or_else(|| {
            let date = format!("{}-{month}-{day}", row.text(self.year));
            row.error(self.year, format!("{} is not a date", quoted(&date))).remedy("Correct the row.")
        })
    }
}

fn first_month(quarter: &str) -> Option<&'static str> {
    let number: usize = quarter.trim_start_matches(['Q', 'q']).parse().ok()?;
    ["1", "4", "7", "10"].get(number.checked_sub(1)?).copied()
}
