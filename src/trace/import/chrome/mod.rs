//! Chrome Trace Event JSON.
//!
//! Blocks are cut where an event seems to start and are parsed on every core. Whether that guess was right shows
//! when the block before it is merged; if it was not, the block is parsed again with the rest of that event.

mod events;
mod flows;
mod pairing;
mod prologue;
mod scanner;
#[cfg(test)]
mod tests;
mod tracks;

use super::Request;
use crate::error::{Error, Result};
use crate::input::{Block, Blocks, Sample, Source, map_blocks};
use crate::jobs::Progress;
use crate::trace::model::Trace;
use events::{Ending, Events};

const EVENT_LIMIT: usize = 64 << 20;

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    sample.is_json() && (sample.text.contains("\"traceEvents\"") || sample.text.contains("\"ph\""))
}

pub(super) fn read(source: &Source, _: &Request, progress: &Progress) -> Result<Trace> {
    let (mut stream, sample) = (source.open_text(progress)?, source.sample()?);
    let is_lines = prologue::is_one_event_a_line(&sample);
    let start = if is_lines { prologue::Start::default() } else { prologue::skip(&mut stream)? };
    let mut merger = Merger { offset: start.bytes, ..Merger::default() };
    let mut blocks = Blocks::new(stream, |bytes: &[u8]| Some(likely_event_start(bytes).unwrap_or(bytes.len())));
    map_blocks(
        blocks.by_ref(),
        |block| Ok((Events::parse(&block.bytes), block)),
        |(parsed, block)| merger.merge(parsed, block, start.lines),
    )?;
    let mut warnings: Vec<String> = sample.guessed_encoding().into_iter().chain(blocks.cut_short()).collect();
    if !merger.unfinished.is_empty() {
        warnings.push("the file ends inside an event, which is left out".to_owned());
    }
    if merger.phases_follow {
        warnings.push("more events follow the first array of them, and are left out".to_owned());
    }
    tracks::into_trace(merger.events, warnings, progress)
}

#[derive(Default)]
struct Merger {
    events: Events,
    /// The start of an event that the last block cut.
    unfinished: Vec<u8>,
    /// Bytes before the next block.
    offset: u64,
    /// The array has ended, and what follows is not events.
    closed: bool,
    /// What follows it looks like events all the same, as when two traces were joined.
    phases_follow: bool,
}

impl Merger {
    fn merge(&mut self, mut parsed: (Events, Ending), block: Block, lines_before: u64) -> Result<()> {
        let holds_phase = |bytes: &[u8]| memchr::memmem::find(bytes, b"\"ph\":").is_some();
        if self.closed {
            self.phases_follow |= holds_phase(&block.bytes);
            return Ok(());
        }
        let (carried, block_start) = (self.unfinished.len(), self.offset);
        self.offset += block.bytes.len() as u64;
        let mut bytes = block.bytes;
        if carried > 0 {
            self.unfinished.append(&mut bytes);
            bytes = std::mem::take(&mut self.unfinished);
            parsed = Events::parse(&bytes);
        }
        let place = |at: usize| {
            let lines = memchr::memchr_iter(b'\n', &bytes[carried..at.max(carried)]).count() as u64;
            format!(
                "line {}, byte {}",
                lines_before + block.first_line + lines,
                block_start + at as u64 - carried as u64
            )
        };
        match parsed.1 {
            Ending::BetweenEvents => {}
            Ending::Closed(at) => (self.closed, self.phases_follow) = (true, holds_phase(&bytes[at..])),
            Ending::Inside(at) if bytes.len() - at > EVENT_LIMIT => {
                let error = Error::new("one event is over the limit of 64 MiB").at(place(at));
                return Err(error.remedy("Look for an unclosed quote or bracket there."));
            }
            Ending::Inside(at) => self.unfinished = bytes[at..].to_vec(),
            Ending::Fault { at, expected } => {
                let error = Error::new(format!("expected {expected}")).at(place(at));
                return Err(error.remedy("Mend the JSON there, or cut the file off before that place."));
            }
        }
        self.events.append(parsed.0);
        Ok(())
    }
}

/// The last `{` that follows a `}` and opens with one of an event's keys.
fn likely_event_start(bytes: &[u8]) -> Option<usize> {
    const KEYS: [&[u8]; 8] =
        [b"\"ph\"", b"\"pid\"", b"\"tid\"", b"\"ts\"", b"\"name\"", b"\"cat\"", b"\"args\"", b"\"dur\""];
    memchr::memrchr_iter(b'{', bytes).find(|&at| {
        let (before, after) = (bytes[..at].trim_ascii_end(), bytes[at + 1..].trim_ascii_start());
        before.strip_suffix(b",").unwrap_or(before).trim_ascii_end().ends_with(b"}")
            && KEYS.iter().any(|key| after.starts_with(key))
    })
}
