//! The JSON around the arrays of events. It can be gigabytes long, so nothing of it is kept but a few numbers.

use crate::input::json::Nesting;
use crate::input::{Sample, Tally, parse_scaled};
use crate::trace::model::COORDINATE_LIMIT;

const EVENTS_KEY: &[u8] = b"traceEvents";
const CLOCK_BASE_KEY: &[u8] = b"baseTimeNanoseconds";
const LONGEST_NUMBER_BYTES: usize = 32;
/// What these keys hold describes the recording, and is no part of it.
const DESCRIPTIONS: [&str; 10] = [
    "metadata",
    "otherData",
    "deviceProperties",
    "distributedInfo",
    "viztracer_metadata",
    "file_info",
    "clientInfo",
    "gpuInfo",
    "about",
    "settings",
];

#[derive(Default)]
pub(super) struct Envelope {
    nesting: Nesting,
    /// The member of the outermost object that is being passed over.
    member: Member,
    /// The present trace's `baseTimeNanoseconds`.
    pub clock_base: Option<i64>,
    pub has_found_events: bool,
    pub is_among_events: bool,
    pub omissions: Tally,
}

#[derive(Default)]
struct Member {
    key: Vec<u8>,
    /// The start of the value, if that is a number.
    digits: Vec<u8>,
    /// The items of a list or an object, or the lines of a text.
    items: u64,
}

impl Envelope {
    /// A file starts among its events if they have no array around them.
    pub fn new(is_among_events: bool) -> Self {
        let mut envelope = Self { has_found_events: is_among_events, is_among_events, ..Self::default() };
        envelope.nesting.depth = is_among_events.into();
        envelope
    }

    /// `bytes` go on where the last call stopped, or else start with the `]` that ends the events.
    ///
    /// It stops where events begin or the trace ends, and returns how many bytes it has used. None if they ran out first.
    pub fn scan(&mut self, bytes: &[u8]) -> Option<usize> {
        for (at, &byte) in bytes.iter().enumerate() {
            let depth = self.nesting.depth;
            self.member.items += u64::from(depth == 1 && byte == b'n' && self.nesting.is_after_backslash());
            let is_structure = self.nesting.step(byte);
            match (depth, byte) {
                (1, b'0'..=b'9' | b'-') if self.member.digits.len() < LONGEST_NUMBER_BYTES => {
                    self.member.digits.push(byte);
                }
                _ if !is_structure => self.member.items = self.member.items.max(u64::from(depth >= 2)),
                (0 | 1, b'[') if depth == 0 || self.member.key == EVENTS_KEY => {
                    self.has_found_events = true;
                    self.is_among_events = true;
                    return Some(at + 1);
                }
                (1, b':') => self.member = Member { key: self.nesting.last_string.clone(), ..Member::default() },
                (1, b',') => self.end_member(),
                (1, b'}' | b']') => {
                    self.end_member();
                    return Some(at + 1);
                }
                (2, b',') => self.member.items = self.member.items.max(1) + 1,
                _ => {}
            }
        }
        None
    }

    /// Also for a file that ends inside a member.
    pub fn end_member(&mut self) {
        let Member { key, digits, items } = std::mem::take(&mut self.member);
        if key == CLOCK_BASE_KEY {
            self.clock_base = parse_scaled(&digits, 0).filter(|base| base.unsigned_abs() <= COORDINATE_LIMIT as u64);
        }
        let key = String::from_utf8_lossy(&key);
        if !key.is_empty() && !DESCRIPTIONS.contains(&&*key) {
            self.omissions.add_named("data beside \"traceEvents\" that is not read", &key, items);
        }
    }
}

/// Some producers write events with no array around them.
pub(super) fn is_one_event_a_line(sample: &Sample) -> bool {
    let mut has_phase = false;
    let whole = super::scanner::Scanner::new(sample.text.as_bytes()).members(|key, _| has_phase |= key.text == b"ph");
    whole.is_ok() && has_phase
}
