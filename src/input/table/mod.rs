//! Delimited text as people save it, or Parquet, read row by row or block by block on every core.

mod columns;
mod dialect;
mod heading;
mod rows;
mod start;
mod survey;
mod text;

pub(crate) use columns::{Columns, header_key};
pub(crate) use heading::names_columns;
pub(crate) use rows::{Row, Rows};
pub(super) use start::TableStart;
pub(crate) use survey::Survey;

use super::lines::last_line_end;
use super::options::Delimiter;
use super::{Block, Blocks, DateOrder, ReadOptions, Source, line_at, map_blocks, parquet};
use crate::error::Result;
use crate::jobs::Progress;
use std::sync::Arc;
use text::Text;

type RowBlocks = Blocks<fn(&[u8]) -> Option<usize>>;

/// A table whose header has been read. Its errors do not name the file: the caller does.
pub(crate) struct Table {
    pub preview: Preview,
    /// What follows the preview.
    blocks: RowBlocks,
    source: Source,
}

/// A table's columns and its first megabyte of rows, for a look ahead.
#[derive(Clone)]
pub(crate) struct Preview {
    pub columns: Columns,
    start: Arc<TableStart>,
    body_start: usize,
    warnings: Vec<String>,
}

const MENDED: &str = "some bytes are not UTF-8 and were guessed at or replaced; --encoding names another encoding";

/// A table's text, of which the first block has been read.
struct Opened {
    first: Option<Text>,
    blocks: RowBlocks,
    options: ReadOptions,
    warnings: Vec<String>,
}

impl Opened {
    fn new(source: &Source, progress: &Progress) -> Result<Self> {
        let mut options = source.options.clone();
        let (stream, warnings) = if parquet::is_parquet(source) {
            options.delimiter = Some(Delimiter::Comma);
            parquet::open_as_csv(source, progress)?
        } else {
            (source.open_text(progress)?, Vec::from_iter(source.sample()?.guessed_encoding()))
        };
        let mut blocks = RowBlocks::new(stream, last_row_end);
        Ok(Self { first: blocks.next().transpose()?.map(Text::from), blocks, options, warnings })
    }
}

fn known_start(source: &Source) -> Result<Arc<TableStart>> {
    let read = || {
        let Opened { first, options, .. } = Opened::new(source, &Progress::default())?;
        TableStart::new(first, &options).map(Arc::new)
    };
    source.table_start.get_or_init(read).clone()
}

impl Preview {
    /// `is_header` judges the first row; `names_columns` suits most tables.
    pub fn of(source: &Source, is_header: impl Fn(&[&str]) -> bool) -> Result<Self> {
        Ok(Self::new(known_start(source)?, source, is_header))
    }

    /// The columns' names, without the work of looking at their cells.
    pub fn names(source: &Source, is_header: impl Fn(&[&str]) -> bool) -> Result<Vec<String>> {
        Ok(known_start(source)?.heading(is_header).names)
    }

    fn new(start: Arc<TableStart>, source: &Source, is_header: impl Fn(&[&str]) -> bool) -> Self {
        let heading = start.heading(is_header);
        let columns = start.columns(&heading, &source.options);
        Self { columns, body_start: heading.body_start, warnings: heading.warnings, start }
    }

    pub fn rows(&self) -> Rows<'_> {
        let text = &self.start.text.text;
        Rows::new(&text[self.body_start..], line_at(text, self.body_start), &self.columns)
    }

    /// Reads dates in this order from now on.
    pub fn settle(&mut self, order: DateOrder) {
        self.columns.notation.date_order = Some(order);
    }
}

impl Table {
    /// `is_header` is as for a `Preview`.
    pub fn open(source: &Source, progress: &Progress, is_header: impl Fn(&[&str]) -> bool) -> Result<Self> {
        let Opened { first, blocks, options, warnings } = Opened::new(source, progress)?;
        let start = match source.table_start.get() {
            // The file may have changed since it was looked at.
            Some(Ok(known)) if Some(&known.text) == first.as_ref() => known.clone(),
            _ => Arc::new(TableStart::new(first, &options)?),
        };
        let mut preview = Preview::new(start, source, is_header);
        preview.warnings.splice(..0, warnings);
        Ok(Self { preview, blocks, source: source.clone() })
    }

    pub fn columns(&self) -> &Columns {
        &self.preview.columns
    }

    /// Says that the coming pass over the rows is the last read of the input, so that a huge pipe need not be copied.
    pub fn for_last_read(self) -> Self {
        self.source.mark_last_read();
        self
    }

    /// Visits every row in order, and returns the warnings.
    pub fn for_each_row(mut self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<Vec<String>> {
        self.preview.rows().for_each(&mut visit)?;
        let mut is_mended = false;
        for block in self.blocks.by_ref() {
            let text = Text::from(block?);
            is_mended |= text.is_mended;
            Rows::new(&text.text, text.first_line, &self.preview.columns).for_each(&mut visit)?;
        }
        Ok(self.into_warnings(is_mended))
    }

    /// Parses runs of rows on every core, merges the results in order, and returns the warnings.
    pub fn map_rows<T: Send>(
        mut self,
        parse: impl Fn(Rows) -> Result<T> + Sync,
        mut merge: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<Vec<String>> {
        merge(parse(self.preview.rows())?)?;
        let mut is_mended = false;
        let parse_block = |block: Block| {
            let text = Text::from(block);
            Ok((parse(Rows::new(&text.text, text.first_line, &self.preview.columns))?, text.is_mended))
        };
        map_blocks(self.blocks.by_ref(), parse_block, |(part, mended)| {
            is_mended |= mended;
            merge(part)
        })?;
        Ok(self.into_warnings(is_mended))
    }

    fn into_warnings(self, is_mended_later: bool) -> Vec<String> {
        let Preview { mut warnings, start, .. } = self.preview;
        warnings.extend((start.text.is_mended || is_mended_later).then(|| MENDED.to_owned()));
        warnings.extend(self.blocks.cut_short());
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
