//! Checks on what the parquet crate would trust: sizes and counts that it allocates for, and nesting that it recurses on.

use super::thrift::{self, Cursor};
use crate::error::{Error, Result};
use crate::input::{ExpansionBudget, Limit};
use bytes::{Buf, Bytes};
use parquet::basic::Encoding;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData, ParquetMetaDataReader};
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;
use std::sync::Arc;

const NESTING: Limit = Limit::new(64, "groups inside each other", "Write only flat columns.");

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the Parquet file is damaged or uses what cannot be read ({cause})"))
        .remedy("Write it again, with Snappy, zstd, gzip, LZ4 or no compression.")
}

pub(super) struct CheckedFile {
    pub metadata: ParquetMetaData,
    pub budget: Arc<ExpansionBudget>,
    /// Mapped, since the crate's reader of a `File` shares one position between all threads.
    bytes: Bytes,
}

impl CheckedFile {
    pub fn open(bytes: Bytes, budget: ExpansionBudget) -> Result<Self> {
        let footer = footer(&bytes).ok_or_else(|| damaged("it has no footer, so it may be cut short"))?;
        NESTING.check(thrift::schema_depth(footer).ok_or_else(|| damaged("its schema cannot be read"))?)?;
        let metadata = without_panics(|| ParquetMetaDataReader::new().parse_and_finish(&bytes).map_err(damaged))?;
        let mut chunks = metadata.row_groups().iter().flat_map(|group| group.columns());
        if !chunks.all(|chunk| lies_within(chunk, bytes.len() as u64)) {
            return Err(damaged("a column lies outside the file"));
        }
        Ok(Self { metadata, budget: Arc::new(budget), bytes })
    }

    pub fn pages(&self, group: usize, column: usize) -> Result<Box<dyn PageReader>> {
        let group = self.metadata.row_group(group);
        let chunk = group.column(column);
        let headers = CheckedHeaders(self.bytes.clone(), self.budget.clone());
        let pages = SerializedPageReader::new(Arc::new(headers), chunk, group.num_rows() as usize, None);
        let has_levels = chunk.column_descr().max_def_level() > 0;
        Ok(Box::new(CheckedPages { pages: pages.map_err(explained)?, has_levels, budget: self.budget.clone() }))
    }
}

fn footer(file: &[u8]) -> Option<&[u8]> {
    let (rest, length) = file.strip_suffix(b"PAR1")?.split_last_chunk()?;
    rest.get(rest.len().checked_sub(u32::from_le_bytes(*length) as usize)?..)
}

/// The parquet crate still panics on some damaged files. Such a panic becomes an error, and prints nothing.
/// One in our own code is a bug, and is printed as usual.
pub(super) fn without_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    thread_local!(static IS_GUARDED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    static QUIET_HOOK: std::sync::Once = std::sync::Once::new();
    QUIET_HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let is_ours = panic.location().is_some_and(|place| place.file().contains("src/input/"));
            if is_ours || !IS_GUARDED.get() {
                usual(panic);
            }
        }));
    });
    IS_GUARDED.set(true);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    IS_GUARDED.set(false);
    outcome.unwrap_or_else(|_| Err(damaged("its reader gave up")))
}

fn lies_within(chunk: &ColumnChunkMetaData, file_length: u64) -> bool {
    let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
    matches!([start, chunk.compressed_size()].map(u64::try_from), [Ok(start), Ok(size)] if start + size <= file_length)
}

/// An `Error` of ours survives a trip through the crate.
pub(super) fn explained(error: ParquetError) -> Error {
    match error {
        ParquetError::External(inner) => inner.downcast().map_or_else(damaged, |ours| *ours),
        other => damaged(other),
    }
}

fn external(error: Error) -> ParquetError {
    ParquetError::External(Box::new(error))
}

/// The file, for a reader of pages. That calls `get_read` for each page's header.
struct CheckedHeaders(Bytes, Arc<ExpansionBudget>);

impl Length for CheckedHeaders {
    fn len(&self) -> u64 {
        self.0.len() as u64
    }
}

impl ChunkReader for CheckedHeaders {
    type T = bytes::buf::Reader<Bytes>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        let size = self.0.get(start as usize..).and_then(thrift::expanded_page_bytes);
        size.ok_or_else(|| damaged("a page has no header")).and_then(|size| self.1.spend(size)).map_err(external)?;
        Ok(self.0.slice(start as usize..).reader())
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        self.0.get_bytes(start, length)
    }
}

struct CheckedPages {
    pages: SerializedPageReader<CheckedHeaders>,
    has_levels: bool,
    budget: Arc<ExpansionBudget>,
}

impl CheckedPages {
    fn check(&self, page: &Page) -> Result<()> {
        /// What the crate keeps for each value of a dictionary, and for each length of a text.
        const VALUE_BYTES: u64 = 32;
        let bytes = &page.buffer()[..];
        let levels = match *page {
            Page::DictionaryPage { num_values, .. } => {
                return self.budget.admits(u64::from(num_values) * VALUE_BYTES);
            }
            Page::DataPage { .. } if !self.has_levels => 0,
            Page::DataPage { .. } => 4 + bytes.first_chunk().map_or(0, |&length| u32::from_le_bytes(length) as usize),
            Page::DataPageV2 { def_levels_byte_len: def, rep_levels_byte_len: rep, .. } => def as usize + rep as usize,
        };
        let lists_of_lengths = match page.encoding() {
            Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
            Encoding::DELTA_BYTE_ARRAY => 2,
            _ => 0,
        };
        let mut values = Cursor(bytes.get(levels..).unwrap_or_default());
        for _ in 0..lists_of_lengths {
            let count = skip_deltas(&mut values).ok_or_else(|| damaged("the lengths of its texts are cut short"))?;
            self.budget.admits(count.saturating_mul(VALUE_BYTES))?;
        }
        Ok(())
    }
}

/// Passes over numbers in the delta encoding, and returns how many they are.
fn skip_deltas(bytes: &mut Cursor) -> Option<u64> {
    let [block, miniblocks, count, _first] = [bytes.varint()?, bytes.varint()?, bytes.varint()?, bytes.varint()?];
    let per_miniblock = block.checked_div(miniblocks)?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        bytes.varint()?;
        for &width in bytes.take(miniblocks)? {
            if left > 0 {
                bytes.take(per_miniblock.checked_mul(width.into())? / 8)?;
            }
            left = left.saturating_sub(per_miniblock);
        }
    }
    Some(count)
}

impl Iterator for CheckedPages {
    type Item = Result<Page, ParquetError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>, ParquetError> {
        let page = self.pages.get_next_page()?;
        page.iter().try_for_each(|page| self.check(page)).map_err(external).map(|()| page)
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>, ParquetError> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<(), ParquetError> {
        self.pages.skip_next_page()
    }
}
