//! Joins the parsed blocks of a file in their order, and follows the JSON around the events.

use super::envelope::{Envelope, Reached};
use super::events::{BlockEnding, Events, Fault};
use super::profiles::{self, ProfileEvent};
use crate::error::{Error, Result};
use crate::format;
use crate::input::{Block, LineCounter};
use crate::jobs::Progress;
use crate::trace::import::events::EventLog;
use crate::trace::model::{COORDINATE_LIMIT, Trace};

const EVENT_LIMIT: usize = 64 << 20;

#[derive(Default)]
pub(super) struct Merger {
    envelope: Envelope,
    is_among_events: bool,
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
    pub fn new(starts_among_events: bool) -> Self {
        let envelope = if starts_among_events { Envelope::inside_events() } else { Envelope::default() };
        Self { envelope, is_among_events: starts_among_events, ..Self::default() }
    }

    /// `guess` is what the block holds if it starts between two events.
    pub fn merge(&mut self, guess: Option<(Events, BlockEnding)>, block: Block) -> Result<()> {
        let mut guess = guess.filter(|_| self.is_among_events && self.unfinished.is_empty());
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
            if !self.is_among_events {
                at += self.scan_envelope(&bytes[at..]);
                continue;
            }
            let (events, ending) = guess.take().unwrap_or_else(|| Events::parse(&bytes[at..]));
            let error_of = |fault: Fault| Error::new(format!("expected {}", fault.expected)).at(place(at + fault.at));
            if self.first_fault.is_none() {
                self.first_fault = events.first_fault.map(error_of);
            }
            self.add(events);
            match ending {
                BlockEnding::BetweenEvents => break,
                BlockEnding::Closed(bracket) => {
                    self.is_among_events = false;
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

    /// Returns how many of the `bytes` it has used.
    fn scan_envelope(&mut self, bytes: &[u8]) -> usize {
        match self.envelope.scan(bytes) {
            Reached::Events(used) => {
                self.is_among_events = true;
                used
            }
            Reached::EndOfTrace(used) => {
                self.end_trace();
                used
            }
            Reached::EndOfBytes => bytes.len(),
        }
    }

    fn add(&mut self, events: Events) {
        self.whole_events += events.whole;
        self.damaged_events += events.damaged;
        self.profile_events.extend(events.profile_events);
        self.log.append(events.log);
    }

    /// Joins the present trace to the earlier ones, on their clock.
    fn end_trace(&mut self) {
        let mut log = std::mem::take(&mut self.log);
        profiles::add_to(&mut log, std::mem::take(&mut self.profile_events));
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

    pub fn into_trace(mut self, mut warnings: Vec<String>, progress: &Progress) -> Result<Trace> {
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
