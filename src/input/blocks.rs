//! Cuts a stream into blocks of whole records, so that every core can parse while memory stays flat. Logs
//! with one record a line are read this way.

use super::lines::last_line_end;
use super::{Source, Stream};
use crate::error::{Error, Result};
use crate::jobs::Progress;
use rayon::prelude::*;
use std::io::Read;
use std::sync::Mutex;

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
    blocks: impl Iterator<Item = Result<B>> + Send,
    parse: impl Fn(B) -> Result<T> + Sync,
    merge: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let parse = &parse;
    let merge = &Mutex::new(merge);
    let merging = move |part| Box::new(move || merge.lock().map_err(|_| Error::cancelled())?(part)) as Work<()>;
    run_in_order(&mut blocks.map(|block| block.map(|block| Box::new(move || parse(block).map(merging)) as Work<_>)))
}

/// What is left to do with one block. It hides the block's type, so that all formats share one copy of rayon's code.
type Work<'a, T> = Box<dyn FnOnce() -> Result<T> + Send + 'a>;

/// Each block's work is to parse it, which leaves the work of merging it.
fn run_in_order<'a>(blocks: &mut (dyn Iterator<Item = Result<Work<'a, Work<'a, ()>>>> + Send)) -> Result<()> {
    let batch = 4 * rayon::current_num_threads();
    let mut read: Vec<_> = blocks.take(batch).collect();
    let mut parsed: Vec<Result<Work<()>>> = Vec::new();
    while !read.is_empty() || !parsed.is_empty() {
        let failed = read.iter().any(Result::is_err);
        let (merged, rest) = rayon::join(
            || parsed.into_iter().try_for_each(|merge| merge?()),
            || {
                rayon::join(
                    || blocks.take(if failed { 0 } else { batch }).collect(),
                    || read.into_par_iter().with_max_len(1).map(|parse| parse?()).collect(),
                )
            },
        );
        merged?;
        (read, parsed) = rest;
    }
    Ok(())
}

/// A format with one record a line, which is parsed on every core and applied in order.
pub(crate) struct LineFormat<P> {
    /// Gets each line that is not empty, without its ending and outer spaces.
    pub parse: P,
    /// A killed program leaves its last line unfinished. That line is dropped if it does not parse, or if this says
    /// so from the line and the text before it.
    pub looks_cut: fn(&[u8], &[u8]) -> bool,
}

pub(crate) const CUT_LINE: &str = "the last line is cut short, and was skipped";

struct Parsed<R> {
    /// Each with its line.
    records: Vec<(R, u64)>,
    is_cut: bool,
}

impl<R: Send, P: Fn(&[u8]) -> Result<R> + Sync> LineFormat<P> {
    /// `apply` gets each record and its line. Returns the warnings.
    pub fn replay(
        &self,
        source: &Source,
        progress: &Progress,
        mut apply: impl FnMut(R, u64) -> Result<()> + Send,
    ) -> Result<Vec<String>> {
        let mut blocks = Blocks::new(source.open_text(progress)?, last_line_end);
        let mut warnings = Vec::from_iter(source.sample()?.guessed_encoding());
        let merge = |Parsed { records, is_cut }| {
            warnings.extend(is_cut.then(|| CUT_LINE.to_owned()));
            records.into_iter().try_for_each(|(record, line)| apply(record, line).map_err(|error| error.at_line(line)))
        };
        map_blocks(blocks.by_ref(), |block| self.parse_block(&block), merge)?;
        warnings.extend(blocks.cut_short());
        Ok(warnings)
    }

    fn parse_block(&self, block: &Block) -> Result<Parsed<R>> {
        let bytes = block.bytes.as_slice();
        let ending = if memchr::memchr(b'\n', bytes).is_some() { b'\n' } else { b'\r' };
        let mut records = Vec::with_capacity(bytes.len() / 16);
        let mut start = 0;
        let mut number = block.first_line;
        for end in memchr::memchr_iter(ending, bytes) {
            let line = bytes[start..end].trim_ascii();
            if !line.is_empty() {
                records.push(((self.parse)(line).map_err(|error| error.at_line(number))?, number));
            }
            number += 1;
            start = end + 1;
        }
        let whole = &bytes[..start];
        let last = bytes[start..].trim_ascii();
        let mut is_cut = false;
        if !last.is_empty() {
            let record = (self.parse)(last).ok().filter(|_| !(self.looks_cut)(last, whole));
            is_cut = record.is_none();
            records.extend(record.map(|record| (record, number)));
        }
        Ok(Parsed { records, is_cut })
    }
}
