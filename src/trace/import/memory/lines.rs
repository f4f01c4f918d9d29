//! Logs of allocations, with one record a line.

use crate::error::{Error, Result, quoted};
use crate::input::{Expansion, LineFormat, Source};
use crate::jobs::Progress;

/// The two lines for a block take at least this much where addresses are real.
pub(super) const BLOCK_WEIGHT: u64 = 32;
/// A name or a place in a call stack.
pub(super) const DEFINITION_WEIGHT: u64 = 256;

/// See `LineFormat`. Returns the warnings.
///
/// `weigh` says what a record counts for against the limit of expansion, if that is more than its line. A sound log
/// that expands far repeats only lines of the usual length, and only those that start and end blocks.
pub(super) fn replay<R: Send>(
    source: &Source,
    progress: &Progress,
    parse: impl Fn(&[u8]) -> Result<R> + Sync,
    weigh: impl Fn(&R) -> u64 + Sync,
    mut apply: impl FnMut(R) -> Result<()> + Send,
) -> Result<Vec<String>> {
    let source = source.allowing(Expansion::OF_REPEATS);
    let budget = source.expansion_budget()?;
    let mut weight = 0;
    LineFormat { parse, looks_cut: ends_in_cut_address }.replay(&source, progress, |record, _| {
        weight += weigh(&record);
        budget.admits(weight)?;
        apply(record)
    })
}

/// Whether `line` ends in a shorter hexadecimal address than any line like it.
fn ends_in_cut_address(line: &[u8], before: &[u8]) -> bool {
    const SHORTEST_ADDRESS: usize = 6;
    fn words(line: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
        line.trim_ascii().split(|&byte| byte == b' ')
    }
    let width = |line| words(line).next_back().filter(|word| hex(word).is_some()).map(<[u8]>::len);
    let others = before.split(|byte| matches!(byte, b'\n' | b'\r'));
    let count = words(line).count();
    let alike = others.filter(|other| other.first() == line.first() && words(other).count() == count);
    let narrowest = alike.filter_map(width).min().filter(|&narrowest| narrowest >= SHORTEST_ADDRESS);
    matches!((width(line), narrowest), (Some(width), Some(narrowest)) if width < narrowest)
}

/// With or without `0x`.
#[inline]
pub(super) fn hex(word: &[u8]) -> Option<u64> {
    const DIGITS: [u8; 256] = {
        let mut digits = [u8::MAX; 256];
        let mut byte = 0;
        while byte < 128 {
            if let Some(digit) = (byte as u8 as char).to_digit(16) {
                digits[byte] = digit as u8;
            }
            byte += 1;
        }
        digits
    };
    let word = if let [b'0', b'x' | b'X', rest @ ..] = word { rest } else { word };
    let mut value = 0u64;
    // A byte that is no digit sets high bits here, which spares a branch for every byte.
    let mut digit_bits = 0;
    for &byte in word {
        let digit = DIGITS[usize::from(byte)];
        value = value << 4 | u64::from(digit);
        digit_bits |= digit;
    }
    ((1..=16).contains(&word.len()) && digit_bits < 16).then_some(value)
}

pub(super) fn malformed(line: &[u8], format: &str) -> Error {
    Error::new(format!("{} is not a line of {format}", quoted(&String::from_utf8_lossy(line))))
        .remedy("Remove the line, or record the trace again.")
}
