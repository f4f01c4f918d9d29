//! Logs with one record a line, parsed on every core and replayed in order.

use crate::error::{Error, Result, quoted};
use crate::input::{Block, Blocks, Progress, Source, last_line_end, map_blocks};

struct Parsed<R> {
    /// Each with its line.
    records: Vec<(R, u64)>,
    is_cut: bool,
}

/// `parse` gets each line that is not empty, without its ending and outer spaces. Returns the warnings.
///
/// A killed program leaves its last line unfinished. That line is dropped if it does not parse, or ends in a shorter
/// hexadecimal address than any line like it.
pub(super) fn replay<R: Send>(
    source: &Source,
    progress: &Progress,
    parse: impl Fn(&[u8]) -> Result<R> + Sync,
    mut apply: impl FnMut(R) -> Result<()> + Send,
) -> Result<Vec<String>> {
    let mut blocks = Blocks::new(source.open_text(progress)?, last_line_end);
    let mut warnings = Vec::new();
    let parse_block = |block: Block| parse_block(&block, &parse);
    map_blocks(blocks.by_ref(), parse_block, |parsed| {
        warnings.extend(parsed.is_cut.then(|| "the last line is cut short, and was skipped".to_owned()));
        parsed.records.into_iter().try_for_each(|(record, line)| apply(record).map_err(|error| error.at_line(line)))
    })?;
    warnings.extend(blocks.cut_short());
    Ok(warnings)
}

fn parse_block<R>(block: &Block, parse: impl Fn(&[u8]) -> Result<R>) -> Result<Parsed<R>> {
    let bytes = block.bytes.as_slice();
    let ending = if memchr::memchr(b'\n', bytes).is_some() { b'\n' } else { b'\r' };
    let (mut records, mut start, mut number) = (Vec::with_capacity(bytes.len() / 16), 0, block.first_line);
    for end in memchr::memchr_iter(ending, bytes) {
        let line = bytes[start..end].trim_ascii();
        if !line.is_empty() {
            records.push((parse(line).map_err(|error| error.at_line(number))?, number));
        }
        number += 1;
        start = end + 1;
    }
    let (whole, last) = (&bytes[..start], bytes[start..].trim_ascii());
    let mut is_cut = false;
    if !last.is_empty() {
        let record = parse(last).ok().filter(|_| !ends_in_cut_address(last, whole.split(|&byte| byte == ending)));
        is_cut = record.is_none();
        records.extend(record.map(|record| (record, number)));
    }
    Ok(Parsed { records, is_cut })
}

fn ends_in_cut_address<'a>(line: &'a [u8], others: impl Iterator<Item = &'a [u8]>) -> bool {
    const SHORTEST_ADDRESS: usize = 6;
    let words = |line: &'a [u8]| line.trim_ascii().split(|&byte| byte == b' ');
    let width = |line| words(line).next_back().filter(|word| hex(word).is_some()).map(<[u8]>::len);
    let count = words(line).count();
    let alike = others.filter(|other| other.first() == line.first() && words(other).count() == count);
    let narrowest = alike.filter_map(width).min().filter(|&narrowest| narrowest >= SHORTEST_ADDRESS);
    matches!((width(line), narrowest), (Some(width), Some(narrowest)) if width < narrowest)
}

/// With or without `0x`.
#[inline]
pub(super) fn hex(word: &[u8]) -> Option<u64> {
    const DIGITS: [u8; 256] = {
        let (mut digits, mut byte) = ([u8::MAX; 256], 0);
        while byte < 128 {
            if let Some(digit) = (byte as u8 as char).to_digit(16) {
                digits[byte] = digit as u8;
            }
            byte += 1;
        }
        digits
    };
    let word = if let [b'0', b'x' | b'X', rest @ ..] = word { rest } else { word };
    let (mut value, mut all) = (0u64, 0);
    for &byte in word {
        let digit = DIGITS[usize::from(byte)];
        (value, all) = (value << 4 | u64::from(digit), all | digit);
    }
    ((1..=16).contains(&word.len()) && all < 16).then_some(value)
}

pub(super) fn malformed(line: &[u8], format: &str) -> Error {
    Error::new(format!("{} is not a line of {format}", quoted(&String::from_utf8_lossy(line))))
        .remedy("Remove the line, or record the trace again.")
}
