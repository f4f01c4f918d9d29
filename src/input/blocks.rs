//! Cuts a stream into blocks of whole records, so that every core can parse while memory stays flat.

use super::Stream;
use crate::error::{Error, Result};
use rayon::prelude::*;
use std::io::Read;

const BLOCK_BYTES: usize = 1 << 20;
const RECORD_LIMIT: usize = 64 << 20;

pub(crate) struct Block {
    pub bytes: Vec<u8>,
    /// Counted from 1.
    pub first_line: u64,
}

/// Says where the last whole record ends in some bytes that begin with a record.
type RecordEnd = dyn FnMut(&[u8]) -> Option<usize> + Send;

pub(crate) struct Blocks {
    stream: Stream,
    last_record_end: Box<RecordEnd>,
    rest: Vec<u8>,
    next_line: u64,
}

impl Blocks {
    pub fn new(stream: Stream, last_record_end: impl FnMut(&[u8]) -> Option<usize> + Send + 'static) -> Self {
        Self { stream, last_record_end: Box::new(last_record_end), rest: Vec::new(), next_line: 1 }
    }

    /// The stream's warning, once the blocks have run out.
    pub fn cut_short(&self) -> Option<String> {
        self.stream.cut_short()
    }

    fn read(&mut self) -> Result<Option<Block>> {
        let mut bytes = std::mem::take(&mut self.rest);
        loop {
            let wanted = BLOCK_BYTES.max(bytes.len());
            bytes.reserve(wanted);
            if self.stream.by_ref().take(wanted as u64).read_to_end(&mut bytes)? < wanted {
                break;
            }
            if let Some(end) = (self.last_record_end)(&bytes).filter(|&end| end > 0) {
                self.rest = bytes.split_off(end);
                break;
            }
            if bytes.len() >= RECORD_LIMIT {
                let error = Error::new("one record is over the limit of 64 MiB").at_line(self.next_line);
                return Err(error.remedy("Look for an unclosed quote, or check that this is the right file."));
            }
        }
        let first_line = self.next_line;
        self.next_line += count_lines(&bytes);
        Ok((!bytes.is_empty()).then_some(Block { bytes, first_line }))
    }
}

impl Iterator for Blocks {
    type Item = Result<Block>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}

fn count_lines(bytes: &[u8]) -> u64 {
    match memchr::memchr_iter(b'\n', bytes).count() {
        0 => memchr::memchr_iter(b'\r', bytes).count() as u64,
        count => count as u64,
    }
}

/// Parses blocks on every core and hands the results to `merge` in file order.
/// Reading and merging overlap the parsing of the blocks between them.
pub(crate) fn map_blocks<B: Send, T: Send>(
    mut blocks: impl Iterator<Item = Result<B>> + Send,
    parse: impl Fn(B) -> Result<T> + Sync,
    mut merge: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let batch = 4 * rayon::current_num_threads();
    let mut read: Vec<Result<B>> = blocks.by_ref().take(batch).collect();
    let mut parsed: Vec<Result<T>> = Vec::new();
    while !read.is_empty() || !parsed.is_empty() {
        let failed = read.iter().any(Result::is_err);
        let (merged, rest) = rayon::join(
            || parsed.into_iter().try_for_each(|part| merge(part?)),
            || {
                rayon::join(
                    || blocks.by_ref().take(if failed { 0 } else { batch }).collect(),
                    || read.into_par_iter().with_max_len(1).map(|block| parse(block?)).collect(),
                )
            },
        );
        merged?;
        (read, parsed) = rest;
    }
    Ok(())
}
