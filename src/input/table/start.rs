//! A table's first megabyte, which settles how it is written and where its header is.

use super::dialect::{Dialect, Notation, Records};
use super::text::Text;
use super::{Columns, heading};
use crate::error::{Error, Result};
use crate::input::{Limit, ReadOptions, clipped, line_at, warning_of};
use std::sync::OnceLock;

const COLUMNS: Limit = Limit::new(100_000, "columns", "Write it as a long table, with a column of names.");

#[derive(Debug)]
pub(in crate::input) struct TableStart {
    pub(super) text: Text,
    dialect: Dialect,
    /// It takes a look at every cell, and names alone are often enough.
    notation: OnceLock<Notation>,
    top: [TopRow; 3],
    titles: u64,
}

/// What is above the first row of values.
pub(super) struct Heading {
    pub names: Vec<String>,
    has_header: bool,
    pub body_start: usize,
    pub warnings: Vec<String>,
}

impl TableStart {
    /// `text` is None for an empty file.
    pub(super) fn new(text: Option<Text>, options: &ReadOptions) -> Result<Self> {
        let empty = || Error::new("the file is empty").remedy("Check the program that wrote it.");
        let text = text.ok_or_else(empty)?;
        if is_binary(&text.text) {
            return Err(Error::new("this is binary data, not a table").remedy("Save it as CSV."));
        }
        let dialect = Dialect::detect(&text.text, options);
        COLUMNS.check(dialect.width)?;
        let (top, titles) = top_rows(&text.text, &dialect);
        if top[0].cells.is_empty() {
            return Err(empty());
        }
        COLUMNS.check(top[0].cells.len()).map_err(|error| error.at_line(line_at(&text.text, top[0].start)))?;
        Ok(Self { text, dialect, notation: OnceLock::new(), top, titles })
    }

    pub(super) fn heading(&self, is_header: impl Fn(&[&str]) -> bool) -> Heading {
        let [first, second, third] = &self.top;
        // R leaves out the header's cell above its row numbers, which it quotes.
        let is_numbered = |row: &TopRow, number| self.text.text[row.start..].starts_with(number);
        let is_shifted =
            second.cells.len() == first.cells.len() + 1 && is_numbered(second, "\"1\"") && is_numbered(third, "\"2\"");
        let cells: Vec<&str> =
            is_shifted.then_some("").into_iter().chain(first.cells.iter().map(String::as_str)).collect();
        let has_header = is_header(&cells);
        let has_units = has_header && !third.cells.is_empty() && heading::holds_units(&second.cells, &third.cells);
        let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let name = |column: usize| match cells.get(column) {
            Some(cell) if has_header && !cell.is_empty() => clipped(cell).to_owned(),
            _ => Columns::unnamed(column),
        };
        let units = has_units.then(|| "a row of units or dashes below the header was skipped".to_owned());
        Heading {
            names: (0..if has_header { width } else { width.max(self.dialect.width) }).map(name).collect(),
            has_header,
            body_start: self.top[usize::from(has_header) + usize::from(has_units)].start,
            warnings: warning_of(self.titles, "title rows skipped above the table").into_iter().chain(units).collect(),
        }
    }

    pub(super) fn columns(&self, heading: &Heading, options: &ReadOptions) -> Columns {
        let notation = *self.notation.get_or_init(|| Notation::detect(&self.text.text, &self.dialect, options));
        Columns {
            names: heading.names.clone(),
            has_header: heading.has_header,
            choices: options.column.clone(),
            dialect: self.dialect.clone(),
            notation,
        }
    }
}

/// A few stray control characters do not make a file binary.
fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    controls > 2 && controls * 50 > text.len()
}

/// A row near the top of a table.
#[derive(Debug)]
struct TopRow {
    /// Where it starts in the text.
    start: usize,
    cells: Vec<String>,
}

/// The first row that is no title and the two after it, which may be empty, and the number of titles.
fn top_rows(text: &str, dialect: &Dialect) -> ([TopRow; 3], u64) {
    let mut records = Records::new(text, dialect);
    let mut next = || match records.next() {
        Some((start, cells)) => {
            TopRow { start, cells: cells.iter().take(COLUMNS.most + 1).map(|c| c.trim().into()).collect() }
        }
        None => TopRow { start: text.len(), cells: Vec::new() },
    };
    let mut rows = [next(), next(), next()];
    let mut titles = 0;
    let is_title = |[row, second, third]: &[TopRow; 3]| {
        heading::is_title(&row.cells, dialect.width) || heading::names_groups(&row.cells, &second.cells, &third.cells)
    };
    while !rows[0].cells.is_empty() && is_title(&rows) {
        rows.rotate_left(1);
        rows[2] = next();
        titles += 1;
    }
    (rows, titles)
}
