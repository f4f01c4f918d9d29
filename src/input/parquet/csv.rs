//! A Parquet table as a stream of comma-separated text.

use super::guards::without_panics;
use super::{Cell, Cells, Dataset, Group};
use crate::error::Result;
use crate::input::{Decimal, Limit, Source, Stream};
use crate::jobs::Progress;
use std::io::{self, Read, Write};

/// Few, since a table may have thousands of columns, and each cell of a column may name the same long text.
const ROWS_PER_BATCH: u64 = 256;
const BATCH_BYTES: Limit = Limit::new(256 << 20, "bytes in 256 rows", "Leave out the columns of long texts.");

/// The stream, and warnings about what it leaves out.
pub(in crate::input) fn open_as_csv(source: &Source, progress: &Progress) -> Result<(Stream, Vec<String>)> {
    let dataset = Dataset::open(source, progress)?;
    let groups = dataset.groups();
    progress.begin(
        format!("Reading {}", source.short_name()),
        groups.iter().map(|group| group.rows).fold(0, u64::saturating_add),
    );
    let mut header = Vec::new();
    for name in dataset.names.iter() {
        write_cell(Cell::Text(name.as_bytes()), &mut header)?;
        header.push(b',');
    }
    header.pop();
    header.push(b'\n');
    let warnings = dataset.warnings.clone();
    let reader = CsvReader {
        dataset,
        groups: groups.into_iter(),
        open: None,
        text: io::Cursor::new(header),
        progress: progress.clone(),
    };
    Ok((Stream::plain(reader), warnings))
}

struct CsvReader {
    dataset: Dataset,
    groups: std::vec::IntoIter<Group>,
    open: Option<OpenGroup>,
    /// Rows that have not been read yet.
    text: io::Cursor<Vec<u8>>,
    progress: Progress,
}

struct OpenGroup {
    group: Group,
    columns: Vec<Cells>,
    rows_left: u64,
}

impl CsvReader {
    /// Empty at the end of the table.
    fn next_rows(&mut self) -> Result<Vec<u8>> {
        while self.open.as_ref().is_none_or(|open| open.rows_left == 0) {
            let Some(group) = self.groups.next() else { return Ok(Vec::new()) };
            let columns =
                without_panics(|| self.dataset.columns(group)).map_err(|error| self.dataset.locate(group, error))?;
            self.open = Some(OpenGroup { group, columns, rows_left: group.rows });
        }
        let Some(open) = &mut self.open else { return Ok(Vec::new()) };
        let rows = open.rows_left.min(ROWS_PER_BATCH);
        open.rows_left -= rows;
        self.progress.advance(rows)?;
        without_panics(|| rows_as_text(&mut open.columns, rows as usize))
            .map_err(|error| self.dataset.locate(open.group, error))
    }
}

impl Read for CsvReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.text.position() == self.text.get_ref().len() as u64 {
            self.text = io::Cursor::new(self.next_rows().map_err(io::Error::other)?);
        }
        self.text.read(buffer)
    }
}

fn rows_as_text(columns: &mut [Cells], rows: usize) -> Result<Vec<u8>> {
    let mut lines = vec![Vec::new(); rows];
    let mut bytes = 0;
    for (index, column) in columns.iter_mut().enumerate() {
        let mut lines = lines.iter_mut();
        column.read(rows, |cell| {
            if let Some(line) = lines.next().filter(|_| bytes <= BATCH_BYTES.most) {
                let before = line.len();
                line.extend((index > 0).then_some(b','));
                // Writing to memory cannot fail.
                _ = write_cell(cell, line);
                bytes += line.len() - before;
            }
        })?;
        BATCH_BYTES.check(bytes)?;
    }
    lines.iter_mut().for_each(|line| line.push(b'\n'));
    Ok(lines.concat())
}

fn write_cell(cell: Cell, out: &mut Vec<u8>) -> io::Result<()> {
    match cell {
        Cell::Exact(Decimal { digits, exponent: 0 }) => write!(out, "{digits}"),
        Cell::Exact(Decimal { digits, exponent }) => write!(out, "{digits}e{exponent}"),
        Cell::Float(float) if float.is_finite() => write!(out, "{float}"),
        Cell::Missing | Cell::Float(_) => Ok(()),
        Cell::Date(nanoseconds) => match jiff::Timestamp::from_nanosecond(nanoseconds) {
            Ok(date) => write!(out, "{date}"),
            Err(_) => write!(out, "{nanoseconds} ns after 1970"),
        },
        Cell::Duration(nanoseconds) => write!(out, "{nanoseconds} ns"),
        Cell::Text(text) => write!(out, "\"{}\"", String::from_utf8_lossy(text).replace('"', "\"\"")),
    }
}
