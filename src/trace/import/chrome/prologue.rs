//! Finds the array of events, past whatever keys come before it. They can be gigabytes long, so nothing is kept.

use super::scanner::Scanner;
use crate::error::{Error, Result};
use crate::input::{Sample, Stream};
use std::io::BufRead;

const KEY: &[u8] = b"traceEvents";

/// How much lies before the first event.
#[derive(Default)]
pub(super) struct Start {
    pub bytes: u64,
    pub lines: u64,
}

/// Some producers write events with no array around them.
pub(super) fn is_one_event_a_line(sample: &Sample) -> bool {
    let mut has_phase = false;
    let whole = Scanner::new(sample.text.as_bytes()).members(|key, _| has_phase |= key.text == b"ph");
    whole.is_ok() && has_phase
}

/// Leaves `stream` just past the array's `[`.
pub(super) fn skip(stream: &mut Stream) -> Result<Start> {
    let (mut start, mut depth, mut in_string, mut escaped) = (Start::default(), 0i64, false, false);
    let (mut last_string, mut in_comment) = (Vec::new(), false);
    loop {
        let bytes = stream.fill_buf()?;
        if bytes.is_empty() {
            let error = Error::new("this JSON has no \"traceEvents\" array");
            return Err(error.remedy("Open a trace in Chrome's Trace Event format."));
        }
        let found = bytes.iter().position(|&byte| {
            start.lines += u64::from(byte == b'\n');
            in_comment = (in_comment || (depth == 0 && matches!(byte, b'/' | b'#'))) && !matches!(byte, b'\n' | b'\r');
            if in_comment {
                return false;
            }
            if in_string {
                in_string = escaped || byte != b'"';
                escaped = !escaped && byte == b'\\';
                if in_string && last_string.len() <= KEY.len() {
                    last_string.push(byte);
                }
                return false;
            }
            match byte {
                b'[' if depth == 0 || (depth == 1 && last_string == KEY) => return true,
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth -= 1,
                b'"' => {
                    in_string = true;
                    last_string.clear();
                }
                _ => {}
            }
            false
        });
        let used = found.map_or(bytes.len(), |at| at + 1);
        stream.consume(used);
        start.bytes += used as u64;
        if found.is_some() {
            return Ok(start);
        }
    }
}
