//! Chrome Trace Event JSON.
//!
//! Blocks are cut where an event seems to start and are parsed on every core. Whether that guess was right shows
//! when the block before it is merged; if it was not, the block is parsed again with the rest of that event.

mod envelope;
mod events;
mod scanner;
#[cfg(test)]
mod tests;

use crate::error::{Error, Result};
use crate::format;
use crate::input::{Block, Blocks, LineCounter, Sample, Source, map_blocks};
use crate::jobs::Progress;
use crate::trace::import::events::EventLog;
use crate::trace::import::v8::{self, ProfileEvent};
use crate::trace::model::{COORDINATE_LIMIT, Trace};
use envelope::Envelope;
use events::{BlockEnding, Events, Fault};

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    sample.has_key("traceEvents") || sample.has_key("ph")
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let stream = source.open_text(progress)?;
    let sample = source.sample()?;
    let mut merger = Merger { envelope: Envelope::new(envelope::is_one_event_a_line(&sample)), ..Merger::default() };
    let mut blocks = Blocks::new(stream, |bytes: &[u8]| Some(scanner::last_event_start(bytes).unwrap_or(bytes.len())));
    map_blocks(
        blocks.by_ref().enumerate().map(|(index, block)| Ok((index, block?))),
        // The first block hardly ever starts with an event.
        |(index, block)| Ok(((index > 0).then(|| Events::parse(&block.bytes)), block)),
        |(parsed, block)| merger.merge(parsed, block),
    )?;
    merger.into_trace(sample.guessed_encoding().into_iter().chain(blocks.cut_short()).collect(), progress)
}

const EVENT_LIMIT: usize = 64 << 20;

#[derive(Default)]
struct Merger {
    envelope: Envelope,
    /// The traces that have ended. A file holds several if they were joined.
    earlier_traces: Option<EventLog>,
    /// What their times count from.
    clock_base: Option<i64>,
    log: EventLog,
    profile_events: Vec<ProfileEvent>,
    /// The start of an event that the last block cut.
    unfinished: Vec<u8>,
    /// What is wrong with that event, if anything.
    unfinished_fault: Option<Error>,
    /// The bytes before the next block.
    offset: u64,
    whole_events: u64,
    damaged_events: u64,
    first_fault: Option<Error>,
}

impl Merger {
    /// `guess` is what the block holds if it starts between two events.
    fn merge(&mut self, guess: Option<(Events, BlockEnding)>, block: Block) -> Result<()> {
        let mut guess = guess.filter(|_| self.envelope.is_among_events && self.unfinished.is_empty());
        let first_byte = self.offset - self.unfinished.len() as u64;
        let first_line = block.first_line.saturating_sub(memchr::memchr_iter(b'\n', &self.unfinished).count() as u64);
        self.offset += block.bytes.len() as u64;
        self.unfinished_fault = None;
        let mut bytes = block.bytes;
        if !self.unfinished.is_empty() {
            self.unfinished.append(&mut bytes);
            bytes = std::mem::take(&mut self.unfinished);
        }
        let lines = LineCounter::new(&bytes, first_line);
        let place = |at: usize| format!("line {}, byte {}", lines.at(at), first_byte + at as u64);

        let mut at = 0;
        while at < bytes.len() {
            if !self.envelope.is_among_events {
                let Some(used) = self.envelope.scan(&bytes[at..]) else { break };
                at += used;
                if !self.envelope.is_among_events {
                    // Another may follow, where several files were joined.
                    self.end_trace();
                }
                continue;
            }
            let (events, ending) = guess.take().unwrap_or_else(|| Events::parse(&bytes[at..]));
            let error_of = |fault: Fault| Error::new(format!("expected {}", fault.expected)).at(place(at + fault.at));
            if self.first_fault.is_none() {
                self.first_fault = events.first_fault.map(error_of);
            }
            self.whole_events += events.whole;
            self.damaged_events += events.damaged;
            self.profile_events.extend(events.profile_events);
            self.log.append(events.log);
            match ending {
                BlockEnding::BetweenEvents => break,
                BlockEnding::Closed(bracket) => {
                    self.envelope.is_among_events = false;
                    at += bracket;
                }
                BlockEnding::Inside { start, .. } if bytes.len() - at - start > EVENT_LIMIT => {
                    let error = Error::new("one event is over the limit of 64 MiB").at(place(at + start));
                    return Err(error.remedy("Look for an unclosed quote or bracket there."));
                }
                BlockEnding::Inside { start, fault } => {
                    self.unfinished = bytes[at + start..].to_vec();
                    self.unfinished_fault = fault.map(error_of);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Joins the present trace to the earlier ones, on their clock.
    fn end_trace(&mut self) {
        let mut log = std::mem::take(&mut self.log);
        v8::add_profiles(&mut log, std::mem::take(&mut self.profile_events));
        if let Some(base) = self.envelope.clock_base.take() {
            let shift = base - *self.clock_base.get_or_insert(base);
            if shift != 0 {
                log.change_times(|time| time.saturating_add(shift).clamp(-COORDINATE_LIMIT, COORDINATE_LIMIT));
            }
        }
        match &mut self.earlier_traces {
            Some(earlier) => earlier.append(log),
            None => self.earlier_traces = Some(log),
        }
    }

    fn into_trace(mut self, mut warnings: Vec<String>, progress: &Progress) -> Result<Trace> {
        if !self.envelope.has_found_events {
            let error = Error::new("this JSON has no \"traceEvents\" array");
            return Err(error.remedy("Open a trace in Chrome's Trace Event format."));
        }
        if let Some(fault) = self.unfinished_fault.take() {
            self.damaged_events += 1;
            self.first_fault.get_or_insert(fault);
        } else if !self.unfinished.is_empty() {
            warnings.push("the file ends inside an event, which is left out".to_owned());
        }
        if let Some(fault) = self.first_fault.take() {
            if self.damaged_events >= self.whole_events {
                return Err(fault.remedy("Mend the JSON there, or cut the file off before that place."));
            }
            let count = format::count(self.damaged_events);
            warnings.push(format!("events that are not valid JSON, left out: {count}; the first at {fault}"));
        }
        self.envelope.end_member();
        self.end_trace();
        let mut log = self.earlier_traces.unwrap_or_default();
        log.omissions.append(self.envelope.omissions);
        let mut trace = log.into_trace(warnings, progress)?;
        trace.info.clock_base = self.clock_base.unwrap_or(0);
        Ok(trace)
    }
}
