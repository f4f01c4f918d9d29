//! Logs with one record a line.

use super::lines::last_line_end;
use super::{Block, Blocks, Source, map_blocks};
use crate::error::Result;
use crate::jobs::Progress;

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
