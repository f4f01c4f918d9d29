//! Decodes the events in a run of bytes.

use super::scanner::{Raw, Scanner, Stop, next_event_start};
use crate::input::{json, parse_scaled};
use crate::trace::build::{Binding, FlowEnd};
use crate::trace::import::events::{AsyncId, EventLog, FlowPhase, Labels, Naming, PhaseEvent, TrackKey};
use crate::trace::import::v8::{self, ProfileEvent};
use crate::trace::model::{COORDINATE_LIMIT, ElementId, ElementKind};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// A stray quote can hide a fault until the scanner is this far into the next event.
const FAULT_DELAY_BYTES: usize = 256;

#[derive(Default)]
pub(super) struct Events {
    pub log: EventLog,
    pub profile_events: Vec<ProfileEvent>,
    /// How many events are valid JSON.
    pub whole: u64,
    /// How many are not, and were passed over.
    pub damaged: u64,
    pub first_fault: Option<Fault>,
}

#[derive(Clone, Copy)]
pub(super) struct Fault {
    pub at: usize,
    pub expected: &'static str,
}

/// How a run of bytes ended.
#[derive(Clone, Copy)]
pub(super) enum BlockEnding {
    BetweenEvents,
    /// Inside the event that starts here. If that has a fault, no other event starts after it.
    Inside {
        start: usize,
        fault: Option<Fault>,
    },
    /// With the array's `]`, which is here.
    Closed(usize),
}

#[derive(Default)]
struct Fields<'a> {
    phase: Raw<'a>,
    name: Raw<'a>,
    category: Raw<'a>,
    time: Raw<'a>,
    duration: Raw<'a>,
    process: Raw<'a>,
    thread: Raw<'a>,
    args: Raw<'a>,
    id: Raw<'a>,
    id2: Raw<'a>,
    id_scope: Raw<'a>,
    /// An instant's `s`.
    instant_scope: Raw<'a>,
    binding_point: Raw<'a>,
    bind_id: Raw<'a>,
    flow_in: Raw<'a>,
    flow_out: Raw<'a>,
}

/// The track of each `pid` and `tid` as they are written, which spares decoding them for every event.
type KnownThreads<'a> = FxHashMap<[&'a [u8]; 2], u32>;

fn nanoseconds(microseconds: Raw) -> Option<i64> {
    parse_scaled(microseconds.text, 3).filter(|time| time.unsigned_abs() <= COORDINATE_LIMIT as u64)
}

/// An id that has passed through a data frame is written as `1.0`, and still means 1.
fn id_text(id: Raw<'_>) -> Cow<'_, str> {
    match id.decoded() {
        Cow::Borrowed(text) => {
            json::before_zero_fraction(text).filter(|whole| whole.parse::<i64>().is_ok()).unwrap_or(text).into()
        }
        escaped => escaped,
    }
}

impl Events {
    /// `bytes` start between two events.
    pub fn parse(bytes: &[u8]) -> (Self, BlockEnding) {
        let mut events = Self::default();
        let mut scanner = Scanner::new(bytes);
        let mut threads = KnownThreads::default();
        let ending = loop {
            match scanner.peek() {
                Err(_) => break BlockEnding::BetweenEvents,
                Ok(b']') => break BlockEnding::Closed(scanner.at),
                // An array may lack its end, and another may be joined to it.
                Ok(b',' | b'[') => scanner.at += 1,
                Ok(_) => {
                    let start = scanner.at;
                    match read_fields(&mut scanner) {
                        Ok(fields) => events.add(&fields, &mut threads),
                        Err(Stop::Cut) => break BlockEnding::Inside { start, fault: None },
                        Err(Stop::Expected(expected)) => {
                            let fault = Fault { at: scanner.at, expected };
                            let earliest = fault.at.saturating_sub(FAULT_DELAY_BYTES).max(start + 1);
                            let Some(next) = next_event_start(bytes, earliest) else {
                                break BlockEnding::Inside { start, fault: Some(fault) };
                            };
                            events.damaged += 1;
                            events.first_fault.get_or_insert(fault);
                            scanner.at = next;
                        }
                    }
                }
            }
        };
        (events, ending)
    }

    fn add<'a>(&mut self, event: &Fields<'a>, threads: &mut KnownThreads<'a>) {
        self.whole += 1;
        let phase = match (event.phase.text, event.name.text) {
            (b"M", _) => return self.add_naming(event),
            (b"P", b"Profile" | b"ProfileChunk") => return self.add_profile_piece(event),
            (&[phase], _) if phase == b'C' || PhaseEvent::is_read(phase) => phase,
            // Some producers end the array with `{}`.
            (b"", _) if event.time.text.is_empty() => return,
            (other, _) => return self.log.omit_phase(other),
        };
        let Some(time) = nanoseconds(event.time) else {
            return self.log.omissions.add("events without a usable \"ts\", left out");
        };
        if phase == b'C' {
            return self.add_counter_samples(event, time);
        }
        if event.name.text == b"CpuProfile" && event.instant_kind(phase).is_some() {
            self.add_profile_piece(event);
        }
        let thread = *(threads.entry([event.process.text, event.thread.text]))
            .or_insert_with(|| self.log.tracks.intern(event.thread_key()));
        let name = event.name.decoded();
        let category = event.category.decoded();
        let args = if event.args.text.contains(&b':') { event.args.decoded() } else { "".into() };
        let mut decoded =
            PhaseEvent::new(phase, thread, time, Labels { name: &name, category: &category, args: &args });
        decoded.duration = nanoseconds(event.duration);
        decoded.instant_kind = event.instant_kind(phase).unwrap_or(ElementKind::Instant);
        let id;
        let scope;
        if PhaseEvent::uses_id(phase) {
            let (written_id, is_local) = event.id();
            id = id_text(written_id);
            scope = event.id_scope.decoded();
            decoded.id = AsyncId { id: &id, scope: &scope, is_local };
            decoded.binding = if event.binding_point.text == b"e" { Binding::Enclosing } else { Binding::Next };
        }
        if let Some(span) = self.log.add_phase(&decoded).filter(|_| !event.bind_id.text.is_empty()) {
            self.add_binding(event, span, time);
        }
    }

    fn add_binding(&mut self, event: &Fields, span: ElementId, time: i64) {
        let phase = match [event.flow_in, event.flow_out].map(|flag| flag.text == b"true") {
            [true, true] => FlowPhase::Relay,
            [true, false] => FlowPhase::Arrival,
            [false, true] => FlowPhase::Start,
            [false, false] => return,
        };
        let chain = self.log.named_chain(&id_text(event.bind_id));
        self.log.flow_event(chain, phase, time, FlowEnd::Element(span));
    }

    fn add_naming(&mut self, event: &Fields) {
        let key = match event.name.text {
            b"process_name" | b"process_labels" | b"process_sort_index" => TrackKey::process(&id_text(event.process)),
            b"thread_name" | b"thread_sort_index" => event.thread_key(),
            _ => return,
        };
        let mut naming = Naming::default();
        event.args.members(|key, value| match key.text {
            b"name" if event.name.text.ends_with(b"_name") => naming.name = Some(value.decoded().into()),
            b"labels" => naming.labels = Some(value.decoded().into()),
            b"sort_index" => naming.sort_index = parse_scaled(value.text, 0),
            _ => {}
        });
        self.log.tracks.describe(key, naming);
    }

    fn add_counter_samples(&mut self, event: &Fields, time: i64) {
        let mut values = Vec::new();
        event.args.members(|key, value| values.push((key.decoded(), value.decoded().parse().ok())));
        let [name, id] = [event.name, event.id].map(Raw::decoded);
        self.log.add_counter_event(Some(&id_text(event.process)), &name, &id, time, &values);
    }

    fn add_profile_piece(&mut self, event: &Fields) {
        let Some(piece) = v8::piece_in(&event.args.decoded()) else {
            return self.log.omissions.add("pieces of CPU profiles that cannot be read");
        };
        // An older DevTools writes a whole profile in one instant, which has no id.
        let id = if event.phase.text == b"P" { event.id().0 } else { event.time };
        let is_start = event.name.text != b"ProfileChunk";
        self.profile_events.push(ProfileEvent { thread: event.thread_key(), id: id.decoded().into(), is_start, piece });
    }
}

impl<'a> Fields<'a> {
    /// None unless the `phase` is that of an instant.
    fn instant_kind(&self, phase: u8) -> Option<ElementKind> {
        matches!(phase, b'i' | b'I' | b'R').then_some(match self.instant_scope.text {
            b"p" => ElementKind::ProcessInstant,
            b"g" => ElementKind::GlobalInstant,
            _ => ElementKind::Instant,
        })
    }

    /// Its id, and whether that is local to its process.
    fn id(&self) -> (Raw<'a>, bool) {
        let mut found = (self.id, false);
        self.id2.members(|key, value| found = (value, key.text == b"local"));
        found
    }

    fn thread_key(&self) -> TrackKey {
        let thread = if self.thread.text.is_empty() { self.process } else { self.thread };
        TrackKey::thread(&id_text(self.process), &id_text(thread))
    }
}

fn read_fields<'a>(scanner: &mut Scanner<'a>) -> Result<Fields<'a>, Stop> {
    let mut fields = Fields::default();
    scanner.members(|key, value| match key.text {
        b"ph" => fields.phase = value,
        b"name" => fields.name = value,
        b"cat" => fields.category = value,
        b"ts" => fields.time = value,
        b"dur" => fields.duration = value,
        b"pid" => fields.process = value,
        b"tid" => fields.thread = value,
        b"args" => fields.args = value,
        b"id" => fields.id = value,
        b"id2" => fields.id2 = value,
        b"scope" => fields.id_scope = value,
        b"s" => fields.instant_scope = value,
        b"bp" => fields.binding_point = value,
        b"bind_id" => fields.bind_id = value,
        b"flow_in" => fields.flow_in = value,
        b"flow_out" => fields.flow_out = value,
        _ => {}
    })?;
    Ok(fields)
}
