//! Delimited text as people save it, read row by row or block by block on every core.

use super::dialect::{Dialect, Notation, Records};
use super::options::{DateOrder, DecimalMark};
use super::{Block, Blocks, Progress, Source, dates, encoding, last_line_end, map_blocks, numbers};
use crate::error::{Error, Result, quoted, suggest};
use csv::StringRecord;
use std::borrow::Cow;

type RecordEnd = fn(&[u8]) -> Option<usize>;

/// A table whose header has been read. Its errors do not name the file: the caller does.
pub(crate) struct Table {
    pub columns: Columns,
    first: Text,
    blocks: Blocks<RecordEnd>,
    warnings: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Columns {
    /// Trimmed. A column without a header is called `column 3`.
    pub names: Vec<String>,
    pub has_header: bool,
    dialect: Dialect,
    notation: Notation,
}

struct Text {
    text: String,
    first_line: u64,
}

impl From<Block> for Text {
    fn from(block: Block) -> Self {
        Self { text: encoding::into_text(block.bytes), first_line: block.first_line }
    }
}

impl Table {
    /// `is_header` judges the first row; `names_columns` suits most tables.
    pub fn open(source: &Source, progress: &Progress, is_header: impl Fn(&[&str]) -> bool) -> Result<Self> {
        let mut blocks = Blocks::new(source.open_text(progress)?, last_row_end as RecordEnd);
        let empty = || Error::new("the file is empty").remedy("Check the program that wrote it.");
        let Text { text, first_line } = blocks.next().ok_or_else(empty)??.into();
        if text.contains('\0') {
            return Err(Error::new("this is binary data, not a table").remedy("Save it as CSV."));
        }
        let dialect = Dialect::detect(&text, &source.options);
        let notation = Notation::detect(&text, dialect, &source.options);

        let (mut records, mut titles) = (Records::new(&text, dialect), 0);
        let (mut body_start, cells) = loop {
            let (before, cells) = records.next().ok_or_else(empty)?;
            if !is_title(cells, dialect.width) {
                break (before.len(), cells.clone());
            }
            titles += 1;
        };
        let cells: Vec<&str> = cells.iter().map(str::trim).collect();
        let has_header = is_header(&cells);
        if has_header {
            body_start = records.next().map_or(text.len(), |(before, _)| before.len());
        }
        let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let name = |column: usize| match cells.get(column) {
            Some(cell) if has_header && !cell.is_empty() => (*cell).to_owned(),
            _ => format!("column {}", column + 1),
        };
        let names = (0..if has_header { width } else { width.max(dialect.width) }).map(name).collect();
        let first_line = first_line + lines_in(&text.as_bytes()[..body_start]);
        Ok(Self {
            columns: Columns { names, has_header, dialect, notation },
            first: Text { text: text[body_start..].to_owned(), first_line },
            blocks,
            warnings: (titles > 0)
                .then(|| format!("title rows skipped above the table: {titles}"))
                .into_iter()
                .collect(),
        })
    }

    /// The rows of the first megabyte, for a look ahead. They will be read again.
    pub fn preview(&self) -> Rows<'_> {
        Rows::new(&self.first, &self.columns)
    }

    /// Visits every row in order, and returns the warnings.
    pub fn for_each_row(self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<Vec<String>> {
        let Self { columns, first, mut blocks, mut warnings } = self;
        for text in std::iter::once(Ok(first)).chain(blocks.by_ref().map(|block| block.map(Text::from))) {
            Rows::new(&text?, &columns).for_each(&mut visit)?;
        }
        warnings.extend(blocks.cut_short());
        Ok(warnings)
    }

    /// Parses runs of rows on every core, merges the results in order, and returns the warnings.
    pub fn map_rows<T: Send>(
        self,
        parse: impl Fn(Rows) -> Result<T> + Sync,
        mut merge: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<Vec<String>> {
        let Self { columns, first, mut blocks, mut warnings } = self;
        merge(parse(Rows::new(&first, &columns))?)?;
        map_blocks(blocks.by_ref(), |block| parse(Rows::new(&block.into(), &columns)), merge)?;
        warnings.extend(blocks.cut_short());
        Ok(warnings)
    }
}

fn is_title(cells: &StringRecord, width: usize) -> bool {
    let filled = |cell: &str| !cell.trim().is_empty();
    width > 1 && (cells.len() * 2 <= width || !cells.iter().skip(1).any(filled))
}

/// A line end inside quotes does not end a row. A lone quote in a cell spoils the count, so look back only so far.
fn last_row_end(bytes: &[u8]) -> Option<usize> {
    const LONGEST_QUOTED_CELL: usize = 256 << 10;
    let last = last_line_end(bytes)?;
    let (mut end, mut quotes) = (last, memchr::memchr_iter(b'"', &bytes[..last]).count());
    while quotes % 2 == 1 {
        match last_line_end(&bytes[..end - 1]) {
            Some(earlier) if last - earlier < LONGEST_QUOTED_CELL => {
                quotes -= memchr::memchr_iter(b'"', &bytes[earlier..end]).count();
                end = earlier;
            }
            _ => return Some(last),
        }
    }
    Some(end)
}

fn lines_in(text: &[u8]) -> u64 {
    memchr::memchr2_iter(b'\n', b'\r', text).filter(|&at| !text[at..].starts_with(b"\r\n")).count() as u64
}

/// Whether a row looks like a header: some cell is neither a number nor a date.
pub(crate) fn names_columns(cells: &[&str]) -> bool {
    cells.iter().any(|cell| {
        [DecimalMark::Point, DecimalMark::Comma].iter().all(|&mark| numbers::parse(cell, mark).is_none())
            && [DateOrder::Dmy, DateOrder::Mdy].iter().all(|&order| dates::parse(cell, order).is_none())
    })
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

    /// The column that the user named.
    pub fn named(&self, wanted: &str) -> Result<usize> {
        let exact = self.names.iter().position(|name| name == wanted);
        exact.or_else(|| self.find(&[&header_key(wanted)])).ok_or_else(|| {
            let remedy = suggest(wanted, self.names.iter().map(String::as_str));
            Error::new(format!("there is no column {}", quoted(wanted))).remedy(remedy)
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

pub(crate) struct Rows<'a> {
    records: Records<'a>,
    columns: &'a Columns,
    first_line: u64,
}

impl<'a> Rows<'a> {
    fn new(text: &'a Text, columns: &'a Columns) -> Self {
        Self { records: Records::new(&text.text, columns.dialect), columns, first_line: text.first_line }
    }

    pub fn for_each(mut self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let width = self.columns.names.len();
        while let Some((before, cells)) = self.records.next() {
            let row = Row { cells, columns: self.columns, before, first_line: self.first_line };
            if cells.len() > width && cells.iter().skip(width).any(|cell| !cell.trim().is_empty()) {
                let error = Error::new(format!("the row has {} cells, but the table has {width} columns", cells.len()));
                return Err(error
                    .at_line(row.line())
                    .remedy("Quote cells that hold the delimiter, or give --delimiter."));
            }
            visit(&row)?;
        }
        Ok(())
    }
}

pub(crate) struct Row<'a> {
    cells: &'a StringRecord,
    columns: &'a Columns,
    before: &'a [u8],
    first_line: u64,
}

impl Row<'_> {
    /// Counts lines, so call it for a message and not for every row.
    pub fn line(&self) -> u64 {
        self.first_line + lines_in(self.before)
    }

    /// Trimmed; empty where the row is short.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    /// Empty, or one of the usual words for a missing value.
    pub fn is_missing(&self, column: usize) -> bool {
        let text = self.text(column);
        text.len() <= 4
            && ["", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none"].iter().any(|w| text.eq_ignore_ascii_case(w))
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
        Ok(self.plain_number(column)?.and_then(|text| text.parse().ok()).filter(|value: &f64| value.is_finite()))
    }

    /// The cell with a decimal point and no grouping, for reading it exactly. It may still be no number.
    pub fn plain_number(&self, column: usize) -> Result<Option<Cow<'_, str>>> {
        let text = self.text(column);
        let marks = [DecimalMark::Point, DecimalMark::Comma];
        settle(self.columns.notation.decimal, marks, |mark| numbers::plain(text, mark)).ok_or_else(|| {
            let cause = format!("{} could have a decimal point or a decimal comma", quoted(text));
            self.error(column, cause).remedy("Give --decimal point or --decimal comma.")
        })
    }

    /// Nanoseconds since 1970. None if the cell is no date; an error if it could be two.
    pub fn try_date(&self, column: usize) -> Result<Option<i64>> {
        let text = self.text(column);
        let orders = [DateOrder::Dmy, DateOrder::Mdy];
        settle(self.columns.notation.date_order, orders, |order| dates::parse(text, order)).ok_or_else(|| {
            let cause = format!("{} could begin with the day or with the month", quoted(text));
            self.error(column, cause).remedy("Give --date-order dmy or --date-order mdy.")
        })
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: impl AsRef<[u8]>) -> Result<(Vec<String>, Vec<f64>)> {
        let table = Table::open(&Source::memory("t.csv", bytes), &Progress::default(), names_columns)?;
        let (names, mut values) = (table.columns.names.clone(), Vec::new());
        table.for_each_row(|row| {
            row.try_date(0)?;
            values.push(row.number(1)?);
            Ok(())
        })?;
        Ok((names, values))
    }

    #[test]
    fn saved_forms_read_alike() {
        let clean = "day,Zürich,note\n2024-01-13,1.5,a b\n2024-01-14,2,c d\n";
        let utf16 = format!("\u{feff}{}", clean.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
        let forms: [Vec<u8>; 6] = [
            format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(),
            clean.replace('\n', "\r").into(),
            utf16,
            encoding_rs::WINDOWS_1252.encode(&clean.replace(',', ";").replace('.', ",")).0.into(),
            format!("Weekly load\n\n# a note\n{clean},,\n\n").into(),
            zstd::encode_all(clean.as_bytes(), 1).unwrap(),
        ];
        for form in forms {
            assert_eq!(read(form).unwrap(), (vec!["day".into(), "Zürich".into(), "note".into()], vec![1.5, 2.0]));
        }
    }

    #[test]
    fn ambiguous_cells_name_the_flag() {
        let message = |text| read(text).unwrap_err().to_string();
        assert!(message("day,n\n03/04/2024,1\n").contains("--date-order"));
        assert!(message("day;n\n2024-01-01;1,234\n").contains("--decimal"));
        assert_eq!(read("day,n\n03/04/2024,1\n13/04/2024,2\n").unwrap().1, [1.0, 2.0]);
    }

    #[test]
    fn a_fault_far_into_the_file_has_the_right_line() {
        let text = format!("a,b,c\r\n{}1,oops,x\r\n", "1,2,\"two\r\nlines\"\r\n".repeat(200_000));
        assert!(read(text).unwrap_err().to_string().starts_with("line 400002, column \"b\": \"oops\" is not a number"));
    }
}
