//! A table's first block of rows, which settles how it is written and where its header is.

use super::columns::{self, Columns};
use super::dialect::{Dialect, Notation, NotationVotes, Records};
use super::typed::Batch;
use crate::error::{Error, Result};
use crate::input::{Delimiter, Limit, ReadOptions, clipped, composed, line_at, warning_of};
use std::sync::{Arc, OnceLock};

const COLUMNS: Limit = Limit::new(100_000, "columns", "Write it as a long table, with a column of names.");

#[derive(Debug, Clone)]
pub(in crate::input) enum TableStart {
    Text(Arc<TextStart>),
    Typed { names: Vec<String>, batches: Vec<Arc<Batch>>, notation: Notation },
}

/// A block of a table's rows as text.
#[derive(Debug, PartialEq)]
pub(super) struct TextBlock {
    pub text: String,
    pub first_line: u64,
    /// Some bytes were not UTF-8, though the start of the file was.
    pub is_mended: bool,
}

#[derive(Debug)]
pub(in crate::input) struct TextStart {
    pub(super) text: TextBlock,
    pub(super) dialect: Dialect,
    /// It takes a look at every cell, and names alone are often enough.
    notation: OnceLock<Notation>,
    top: [TopRow; 3],
    titles: u64,
}

/// What is above the first row of values.
pub(super) struct Heading {
    pub names: Vec<String>,
    pub has_header: bool,
    pub body_start: usize,
    pub warnings: Vec<String>,
}

impl TableStart {
    pub(super) fn typed(names: &[String], batches: Vec<Arc<Batch>>, options: &ReadOptions) -> Result<Self> {
        COLUMNS.check(names.len())?;
        if names.is_empty() {
            return Err(Error::empty_file());
        }
        let mut votes = NotationVotes::default();
        for (column, name) in names.iter().enumerate() {
            votes.add(name.trim());
            for cell in batches.iter().flat_map(|batch| (0..batch.rows).map(|row| batch.cell(row, column))) {
                votes.add(cell.words());
            }
        }
        let names = names.iter().map(|name| composed(name.trim()).into_owned()).collect();
        Ok(Self::Typed { names, batches, notation: votes.result(Delimiter::Comma, options) })
    }

    pub(super) fn heading(&self, is_header: IsHeader) -> Heading {
        match self {
            Self::Text(start) => start.heading(is_header),
            Self::Typed { names, .. } => Heading {
                names: names.iter().enumerate().map(|(column, name)| column_name(column, name)).collect(),
                has_header: is_header(&Vec::from_iter(names.iter().map(String::as_str))),
                body_start: 0,
                warnings: Vec::new(),
            },
        }
    }

    pub(super) fn notation(&self, options: &ReadOptions) -> Notation {
        match self {
            Self::Typed { notation, .. } => *notation,
            Self::Text(start) => *start.notation.get_or_init(|| {
                let mut votes = NotationVotes::default();
                let mut records = Records::new(&start.text.text, &start.dialect);
                while let Some((_, cells)) = records.next() {
                    cells.iter().for_each(|cell| votes.add(cell.trim()));
                }
                votes.result(start.dialect.delimiter, options)
            }),
        }
    }
}

/// Judges whether the cells of a first row are a header.
pub(super) type IsHeader<'a> = &'a dyn Fn(&[&str]) -> bool;

fn column_name(column: usize, header: &str) -> String {
    if header.is_empty() { Columns::unnamed(column) } else { clipped(header).to_owned() }
}

impl TextStart {
    /// `text` is None for an empty file.
    pub(super) fn new(text: Option<TextBlock>, options: &ReadOptions) -> Result<Self> {
        let text = text.ok_or_else(Error::empty_file)?;
        if is_binary(&text.text) {
            return Err(Error::new("this is binary data, not a table").remedy("Save it as CSV."));
        }
        let dialect = Dialect::detect(&text.text, options);
        COLUMNS.check(dialect.width)?;
        let (top, titles) = top_rows(&text.text, &dialect);
        if top[0].cells.is_empty() {
            return Err(Error::empty_file());
        }
        COLUMNS.check_at_line(top[0].cells.len(), line_at(&text.text, top[0].start))?;
        Ok(Self { text, dialect, notation: OnceLock::new(), top, titles })
    }

    fn heading(&self, is_header: IsHeader) -> Heading {
        let [first, second, third] = &self.top;
        // R leaves out the header's cell above its row numbers, which it quotes.
        let is_numbered = |row: &TopRow, number| self.text.text[row.start..].starts_with(number);
        let is_shifted =
            second.cells.len() == first.cells.len() + 1 && is_numbered(second, "\"1\"") && is_numbered(third, "\"2\"");
        let cells: Vec<&str> =
            is_shifted.then_some("").into_iter().chain(first.cells.iter().map(String::as_str)).collect();
        let has_header = is_header(&cells);
        let has_units = has_header && !third.cells.is_empty() && columns::holds_units(&second.cells, &third.cells);
        let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let name = |column: usize| column_name(column, cells.get(column).filter(|_| has_header).unwrap_or(&""));
        let units = has_units.then(|| "a row of units or dashes below the header was skipped".to_owned());
        Heading {
            names: (0..if has_header { width } else { width.max(self.dialect.width) }).map(name).collect(),
            has_header,
            body_start: self.top[usize::from(has_header) + usize::from(has_units)].start,
            warnings: warning_of(self.titles, "title rows skipped above the table").into_iter().chain(units).collect(),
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
        columns::is_title(&row.cells, dialect.width) || columns::names_groups(&row.cells, &second.cells, &third.cells)
    };
    while !rows[0].cells.is_empty() && is_title(&rows) {
        rows.rotate_left(1);
        rows[2] = next();
        titles += 1;
    }
    (rows, titles)
}
