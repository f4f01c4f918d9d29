//! Tables: delimited text as people save it, Parquet, and what a program has built.
//!
//! The first block of rows settles how a table is written, and lets an importer choose its columns. The rest streams
//! through in blocks, in order or on every core. An importer asks a `Row` for each cell as a number, a date or text. A
//! typed cell answers as it is and a cell of text is parsed, so one importer serves every kind of table.

mod columns;
mod dialect;
mod rows;
mod start;
mod survey;
pub(crate) mod typed;

pub(crate) use columns::{Columns, header_key, names_columns};
pub(crate) use rows::{Row, Rows};
pub(super) use start::TableStart;
pub(crate) use survey::Survey;
pub(crate) use typed::Cell;

use super::lines::last_line_end;
use super::{Block, Blocks, DateOrder, Source, composed, line_at, map_blocks, parquet, sample};
use crate::error::Result;
use crate::jobs::Progress;
use start::{Heading, IsHeader, TextBlock, TextStart};
use std::borrow::Cow;
use typed::{BatchRun, TypedRows, short_runs, take_block};

/// A table whose header has been read. Its errors do not name the file: the caller does.
pub(crate) struct Table {
    pub preview: Preview,
    rest: Rest,
}

/// A table's columns and its first block of rows, for a look ahead.
#[derive(Clone)]
pub(crate) struct Preview {
    pub columns: Columns,
    start: TableStart,
    body_start: usize,
    warnings: Vec<String>,
}

/// What follows the preview.
enum Rest {
    Text(Blocks),
    Typed(Box<dyn Iterator<Item = Result<BatchRun>> + Send>),
}

/// Rows that one core reads.
enum Piece {
    Text(Block),
    Typed(BatchRun),
}

impl Iterator for Rest {
    type Item = Result<Piece>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(match self {
            Self::Text(blocks) => blocks.next()?.map(Piece::Text),
            Self::Typed(runs) => runs.next()?.map(Piece::Typed),
        })
    }
}

impl From<Block> for TextBlock {
    fn from(block: Block) -> Self {
        let (text, is_mended) = match String::from_utf8(block.bytes) {
            Ok(text) => (text, false),
            Err(error) => (sample::into_text(error.into_bytes()), true),
        };
        let text = match composed(&text) {
            Cow::Owned(changed) => changed,
            Cow::Borrowed(_) => text,
        };
        Self { text, first_line: block.first_line, is_mended }
    }
}

const MENDED: &str = "some bytes are not UTF-8 and were guessed at or replaced; --encoding names another encoding";

/// Reads the first block, and returns the warnings too.
fn open(source: &Source, progress: &Progress) -> Result<(TableStart, Rest, Vec<String>)> {
    let TypedRows { names, warnings, mut runs } = if let Some(table) = &source.table {
        table.rows()
    } else if parquet::is_parquet(source) || source.format() == Some("parquet") {
        parquet::open(source, progress)?
    } else {
        let mut blocks = Blocks::new(source.open_text(progress)?, last_row_end);
        let first = blocks.next().transpose()?.map(TextBlock::from);
        let start = match source.table_start.get() {
            // The file may have changed since it was looked at.
            Some(Ok(TableStart::Text(known))) if Some(&known.text) == first.as_ref() => known.clone(),
            _ => TextStart::new(first, &source.options)?.into(),
        };
        return Ok((TableStart::Text(start), Rest::Text(blocks), Vec::from_iter(source.sample()?.guessed_encoding())));
    };
    let start = TableStart::typed(&names, take_block(&mut runs.iter_mut().flatten())?, &source.options)?;
    Ok((start, Rest::Typed(Box::new(runs.into_iter().flat_map(short_runs))), warnings))
}

fn known_start(source: &Source) -> Result<TableStart> {
    source.table_start.get_or_init(|| Ok(open(source, &Progress::default())?.0)).clone()
}

impl Preview {
    /// `is_header` judges the first row; `names_columns` suits most tables.
    pub fn of(source: &Source, is_header: impl Fn(&[&str]) -> bool) -> Result<Self> {
        Ok(Self::new(known_start(source)?, source, &is_header))
    }

    /// The columns' names, without the work of looking at their cells.
    pub fn names(source: &Source, is_header: impl Fn(&[&str]) -> bool) -> Result<Vec<String>> {
        Ok(known_start(source)?.heading(&is_header).names)
    }

    fn new(start: TableStart, source: &Source, is_header: IsHeader) -> Self {
        let Heading { names, has_header, body_start, warnings } = start.heading(is_header);
        let notation = start.notation(&source.options);
        let columns = Columns { names, has_header, choices: source.options.column.clone(), notation };
        Self { columns, body_start, warnings, start }
    }

    pub fn rows(&self) -> Rows<'_> {
        match &self.start {
            TableStart::Text(start) => {
                let text = &start.text.text;
                Rows::of_text(&text[self.body_start..], line_at(text, self.body_start), &start.dialect, &self.columns)
            }
            TableStart::Typed { batches, .. } => Rows::of_batches(batches, &self.columns),
        }
    }

    /// Reads dates in this order from now on.
    pub fn settle(&mut self, order: DateOrder) {
        self.columns.notation.date_order = Some(order);
    }

    /// Hands over a later piece of the table, block by block. Returns whether its text had to be mended.
    fn read(&self, piece: Piece, read: &mut dyn FnMut(Rows) -> Result<()>) -> Result<bool> {
        match (piece, &self.start) {
            (Piece::Text(block), TableStart::Text(start)) => {
                let TextBlock { text, first_line, is_mended } = block.into();
                read(Rows::of_text(&text, first_line, &start.dialect, &self.columns)).map(|()| is_mended)
            }
            (Piece::Text(_), _) => unreachable!("a table that starts typed stays so"),
            (Piece::Typed(mut run), _) => {
                while let block @ [_, ..] = &take_block(&mut run)?[..] {
                    read(Rows::of_batches(block, &self.columns))?;
                }
                Ok(false)
            }
        }
    }
}

impl Table {
    /// `is_header` is as for a `Preview`.
    pub fn open(source: &Source, progress: &Progress, is_header: impl Fn(&[&str]) -> bool) -> Result<Self> {
        let (start, rest, warnings) = open(source, progress)?;
        let mut preview = Preview::new(start, source, &is_header);
        preview.warnings.splice(..0, warnings);
        Ok(Self { preview, rest })
    }

    pub fn columns(&self) -> &Columns {
        &self.preview.columns
    }

    /// Visits every row in order, and returns the warnings.
    pub fn for_each_row(self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<Vec<String>> {
        self.for_each_block(&mut |rows| rows.for_each(&mut visit))
    }

    fn for_each_block(mut self, read: &mut dyn FnMut(Rows) -> Result<()>) -> Result<Vec<String>> {
        read(self.preview.rows())?;
        let mut is_mended = false;
        for piece in &mut self.rest {
            is_mended |= self.preview.read(piece?, read)?;
        }
        Ok(self.into_warnings(is_mended))
    }

    /// Parses blocks of rows on every core, merges the results in order, and returns the warnings.
    pub fn map_rows<T: Send>(
        mut self,
        parse: impl Fn(Rows) -> Result<T> + Sync,
        mut merge: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<Vec<String>> {
        merge(parse(self.preview.rows())?)?;
        let mut is_mended = false;
        let parse_piece = |piece| {
            let mut parts = Vec::new();
            let mended = self.preview.read(piece, &mut |rows| parse(rows).map(|part| parts.push(part)))?;
            Ok((parts, mended))
        };
        map_blocks(&mut self.rest, parse_piece, |(parts, mended)| {
            is_mended |= mended;
            parts.into_iter().try_for_each(&mut merge)
        })?;
        Ok(self.into_warnings(is_mended))
    }

    fn into_warnings(self, is_mended_later: bool) -> Vec<String> {
        let Preview { mut warnings, start, .. } = self.preview;
        if let (TableStart::Text(start), Rest::Text(blocks)) = (start, self.rest) {
            warnings.extend((start.text.is_mended || is_mended_later).then(|| MENDED.to_owned()));
            warnings.extend(blocks.cut_short());
        }
        warnings
    }
}

/// A line end inside quotes does not end a row. A lone quote in a cell spoils the count, so look back only so far.
fn last_row_end(bytes: &[u8]) -> Option<usize> {
    const LONGEST_QUOTED_CELL: usize = 256 << 10;
    let last = last_line_end(bytes)?;
    let mut end = last;
    let mut quotes = memchr::memchr_iter(b'"', &bytes[..last]).count();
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

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: impl AsRef<[u8]>) -> Result<(Vec<String>, Vec<f64>)> {
        let table = Table::open(&Source::memory("t.csv", bytes), &Progress::default(), names_columns)?;
        let names = table.columns().names.clone();
        let mut values = Vec::new();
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
    fn the_names_of_a_typed_table_are_never_a_row_and_its_numbers_have_no_notation() {
        let file = parquet::testing::write(
            "optional binary a (STRING); optional int64 b (DECIMAL(9, 2));",
            &["x,1250", "y,"],
            None,
        );
        let options =
            crate::input::ReadOptions { decimal: Some(crate::input::DecimalMark::Comma), ..Default::default() };
        let table = Table::open(&Source::memory("t", file).with_options(options), &Progress::default(), |_| false);
        let mut rows = Vec::new();
        let visit = |row: &Row| row.try_number(1).map(|number| rows.push((row.line(), row.text(0).to_owned(), number)));
        table.unwrap().for_each_row(visit).unwrap();
        assert_eq!(rows, [(2, "x".to_owned(), Some(12.5)), (3, "y".to_owned(), None)]);
    }

    #[test]
    fn ruled_columns_may_have_empty_cells_and_spaces() {
        let ruled = "Job name       Load  Queue\n---------- -------- ------\nmüller 2        1.5   \"gpu\n                  2\n";
        assert_eq!(read(ruled).unwrap(), (vec!["Job name".into(), "Load".into(), "Queue".into()], vec![1.5, 2.0]));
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
    fn a_wide_header_above_tiny_rows_is_refused() {
        let wide = |columns| format!("{}\n{}", "a,".repeat(columns), "1,2\n".repeat(1000));
        assert_eq!(read(wide(100)).unwrap().1.len(), 1000);
        assert!(read(wide(10_000)).unwrap_err().to_string().contains("cells left out"));
        assert!(read(wide(200_000)).unwrap_err().to_string().contains("limit of 100,000 columns"));
    }

    #[test]
    fn a_fault_far_into_the_file_has_the_right_line() {
        let text = format!("a,b,c\r\n{}1,oops,x\r\n", "1,2,\"two\r\nlines\"\r\n".repeat(200_000));
        assert!(read(text).unwrap_err().to_string().starts_with("line 400002, column \"b\": \"oops\" is not a number"));
    }
}
