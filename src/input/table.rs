//! Delimited text as people save it, read row by row or block by block on every core.

use super::dialect::{Dialect, Notation, Records};
use super::options::{DateOrder, DecimalMark};
use super::{Block, Blocks, Progress, Source, dates, encoding, heading, last_line_end, map_blocks, numbers};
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
    /// Some bytes were not UTF-8, though the start of the file was.
    is_mended: bool,
}

const MENDED: &str = "some bytes are not UTF-8 and were guessed at or replaced; --encoding names another encoding";

impl From<Block> for Text {
    fn from(block: Block) -> Self {
        let (text, is_mended) = match String::from_utf8(block.bytes) {
            Ok(text) => (text, false),
            Err(error) => (encoding::into_text(error.into_bytes()), true),
        };
        Self { text, first_line: block.first_line, is_mended }
    }
}

impl Table {
    /// `is_header` judges the first row; `names_columns` suits most tables.
    pub fn open(source: &Source, progress: &Progress, is_header: impl Fn(&[&str]) -> bool) -> Result<Self> {
        let stream = source.open_text(progress)?;
        let mut warnings: Vec<String> = stream.guessed_encoding().into_iter().collect();
        let mut blocks = Blocks::new(stream, last_row_end as RecordEnd);
        let empty = || Error::new("the file is empty").remedy("Check the program that wrote it.");
        let Text { text, first_line, is_mended } = blocks.next().ok_or_else(empty)??.into();
        if is_binary(&text) {
            return Err(Error::new("this is binary data, not a table").remedy("Save it as CSV."));
        }
        let dialect = Dialect::detect(&text, &source.options);
        let notation = Notation::detect(&text, dialect, &source.options);

        let ([first, second, third], titles) = top_rows(&text, dialect);
        if first.cells.is_empty() {
            return Err(empty());
        }
        warnings.extend((titles > 0).then(|| format!("title rows skipped above the table: {titles}")));
        let cells: Vec<&str> = first.cells.iter().map(String::as_str).collect();
        let has_header = is_header(&cells);
        let has_units = has_header && !third.cells.is_empty() && heading::holds_units(&second.cells, &third.cells);
        warnings.extend(has_units.then(|| "a row of units or dashes below the header was skipped".to_owned()));
        let body_start = [first.start, second.start, third.start][usize::from(has_header) + usize::from(has_units)];
        let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let name = |column: usize| match cells.get(column) {
            Some(cell) if has_header && !cell.is_empty() => (*cell).to_owned(),
            _ => format!("column {}", column + 1),
        };
        let names = (0..if has_header { width } else { width.max(dialect.width) }).map(name).collect();
        let first_line = first_line + lines_in(&text.as_bytes()[..body_start]);
        Ok(Self {
            columns: Columns { names, has_header, dialect, notation },
            first: Text { text: text[body_start..].to_owned(), first_line, is_mended },
            blocks,
            warnings,
        })
    }

    /// The rows of the first megabyte, for a look ahead. They will be read again.
    pub fn preview(&self) -> Rows<'_> {
        Rows::new(&self.first, &self.columns)
    }

    /// Visits every row in order, and returns the warnings.
    pub fn for_each_row(self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<Vec<String>> {
        let Self { columns, first, mut blocks, mut warnings } = self;
        let mut is_mended = false;
        for text in std::iter::once(Ok(first)).chain(blocks.by_ref().map(|block| block.map(Text::from))) {
            let text = text?;
            is_mended |= text.is_mended;
            Rows::new(&text, &columns).for_each(&mut visit)?;
        }
        warnings.extend(is_mended.then(|| MENDED.to_owned()));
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
        let mut is_mended = first.is_mended;
        let parse_block = |block: Block| {
            let text = Text::from(block);
            Ok((parse(Rows::new(&text, &columns))?, text.is_mended))
        };
        map_blocks(blocks.by_ref(), parse_block, |(part, mended)| {
            is_mended |= mended;
            merge(part)
        })?;
        warnings.extend(is_mended.then(|| MENDED.to_owned()));
        warnings.extend(blocks.cut_short());
        Ok(warnings)
    }
}

/// A few stray control characters do not make a file binary.
fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    controls > 2 && controls * 50 > text.len()
}

/// A row near the top of a table.
struct TopRow {
    /// Where it starts in the text.
    start: usize,
    cells: Vec<String>,
}

/// The first row that is no title and the two after it, which may be empty, and the number of titles.
fn top_rows(text: &str, dialect: Dialect) -> ([TopRow; 3], u64) {
    let mut records = Records::new(text, dialect);
    let mut next = || match records.next() {
        Some((before, cells)) => TopRow { start: before.len(), cells: cells.iter().map(|c| c.trim().into()).collect() },
        None => TopRow { start: text.len(), cells: Vec::new() },
    };
    let (mut rows, mut titles) = ([next(), next(), next()], 0);
    let is_title = |[row, second, third]: &[TopRow; 3]| {
        heading::is_title(&row.cells, dialect.width) || heading::names_groups(&row.cells, &second.cells, &third.cells)
    };
    while !rows[0].cells.is_empty() && is_title(&rows) {
        rows.rotate_left(1);
        (rows[2], titles) = (next(), titles + 1);
    }
    (rows, titles)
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
    use crate::input::names_columns;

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
        let forms: [Vec<u8>; 11] = [
            format!("```csv\n{clean}```\n").into(),
            format!("Time,Load,\n{clean}").into(),
            clean.replacen('\n', "\n-,[ms],\n", 1).into(),
            clean.replace("1.5", "１．５").into(),
            clean.replace("a b", "a\0b").into(),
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
    fn a_guessed_or_broken_encoding_is_a_warning() {
        let warnings = |bytes: &[u8]| {
            let table = Table::open(&Source::memory("t.csv", bytes), &Progress::default(), names_columns).unwrap();
            table.for_each_row(|_| Ok(())).unwrap().join("\n")
        };
        assert!(warnings(b"a,Z\xfcrich\n1,2\n").contains("--encoding"));
        assert!(warnings(&["é,é\n".as_bytes(), b"1,\xff\n"].concat()).contains("not UTF-8"));
        assert_eq!(warnings("é,é\n1,2\n".as_bytes()), "");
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
