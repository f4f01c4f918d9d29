//! Track events: slices, instants, counters, flows, and the legacy events of Chrome's JSON format.
//!
//! Nearly every packet holds one, so they are read in place and not through a declared message, which would allocate.

use super::arguments::Arguments;
use super::messages::{LegacyEvent, SourceLocation};
use super::sequence::{SequenceState, describe};
use super::tracks::{UuidTracks, thread_key};
use crate::input::lossy_text;
use crate::input::protobuf::Fields;
use crate::trace::build::{Binding, FlowEnd};
use crate::trace::import::events::{AsyncId, Chain, EventLog, FlowPhase, Labels, PhaseEvent};
use crate::trace::model::{ElementId, ElementKind, Unit};
use prost::{DecodeError, Message};
use std::borrow::Cow;

/// An event's categories are listed up to this length.
const LONGEST_CATEGORIES_BYTES: usize = 1024;

#[derive(Default)]
pub(super) struct TrackEvents {
    pub tracks: UuidTracks,
    /// How many events have fields that are not read. In Chrome's traces, nearly all do.
    pub with_typed_arguments: u64,
    arguments: Arguments,
    flows: Vec<(u64, FlowPhase)>,
}

#[derive(Default)]
struct Event<'a> {
    kind: u64,
    track_uuid: Option<u64>,
    name: Cow<'a, str>,
    category: Cow<'a, str>,
    counter_value: Option<f64>,
    /// The time, as writers from before there were clocks give it.
    microseconds: Option<i64>,
    /// That time was given as a step from the last, and the next step counts from it.
    is_step: bool,
    legacy: Option<Box<LegacyEvent>>,
    has_unknown_text: bool,
    has_typed_arguments: bool,
}

/// A counter's value as it is written, which may count from the one before.
struct CounterEvent {
    uuid: u64,
    track: u32,
    time: i64,
    value: f64,
}

const SLICE_BEGIN: u64 = 1;
const SLICE_END: u64 = 2;
const INSTANT: u64 = 3;
const COUNTER: u64 = 4;

impl<'a> Event<'a> {
    #[inline(always)]
    fn add_interned_category(&mut self, id: u64, state: &'a SequenceState) {
        let category = self.interned(state.categories.get(id));
        self.add_category(category);
    }

    #[inline(always)]
    fn add_category(&mut self, category: Cow<'a, str>) {
        if self.category.is_empty() {
            self.category = category;
        } else if self.category.len() < LONGEST_CATEGORIES_BYTES {
            self.category.to_mut().extend([",", &category]);
        }
    }

    fn interned(&mut self, text: Option<&'a str>) -> Cow<'a, str> {
        self.has_unknown_text |= text.is_none();
        text.unwrap_or_default().into()
    }
}

impl TrackEvents {
    /// `time` is the packet's. `legacy_time` gives the trace's time of a legacy event's microseconds.
    #[inline]
    pub fn add(
        &mut self,
        message: &[u8],
        time: Option<i64>,
        legacy_time: impl FnOnce(i64) -> i64,
        state: &mut SequenceState,
        log: &mut EventLog,
    ) -> Result<(), DecodeError> {
        let mut event = Event::default();
        self.decode(message, state, &mut event)?;
        let stepped_to = event.microseconds.filter(|_| event.is_step);
        let Some(time) = event.microseconds.map(legacy_time).or(time) else {
            log.omissions.add("track events without a usable time, left out");
            return Ok(());
        };
        if let Some(counter) = self.add_decoded(&event, time, state, log) {
            self.add_counter_sample(counter, state, log);
        }
        state.legacy_microseconds = stepped_to.unwrap_or(state.legacy_microseconds);
        Ok(())
    }

    #[inline(always)]
    fn decode<'a>(
        &mut self,
        message: &'a [u8],
        state: &'a SequenceState,
        event: &mut Event<'a>,
    ) -> Result<(), DecodeError> {
        self.arguments.clear();
        self.flows.clear();
        for field in Fields::of(message) {
            match field.number {
                1 | 16 => {
                    event.is_step = field.number == 1;
                    let origin = if event.is_step { state.legacy_microseconds } else { 0 };
                    event.microseconds = Some(origin.saturating_add(field.integer as i64));
                }
                3 if field.is_length_delimited() => {
                    field.varints().for_each(|id| event.add_interned_category(id, state))
                }
                3 => event.add_interned_category(field.integer, state),
                4 => self.arguments.add(field.bytes, state),
                5 => {
                    let location = Fields::of(field.bytes).next().and_then(|id| state.source_locations.get(id.integer));
                    self.arguments.add_text("posted_from", location.unwrap_or_default());
                }
                6 => event.legacy = Some(Box::new(LegacyEvent::decode(field.bytes)?)),
                9 => event.kind = field.integer,
                10 => event.name = event.interned(state.names.get(field.integer)),
                11 => event.track_uuid = Some(field.integer),
                22 => event.add_category(field.text()),
                23 => event.name = field.text(),
                30 => event.counter_value = Some(field.integer as i64 as f64),
                33 => self.arguments.add_text("source", &describe(&SourceLocation::decode(field.bytes)?)),
                34 => self.arguments.add_text("source", state.source_locations.get(field.integer).unwrap_or_default()),
                36 => self.flows.extend(field.varints().map(|id| (id, FlowPhase::Relay))),
                42 => self.flows.extend(field.varints().map(|id| (id, FlowPhase::Finish))),
                44 => event.counter_value = Some(f64::from_bits(field.integer)),
                47 => self.flows.extend(field.fixed_integers().map(|id| (id, FlowPhase::Relay))),
                48 => self.flows.extend(field.fixed_integers().map(|id| (id, FlowPhase::Finish))),
                _ => event.has_typed_arguments = true,
            }
        }
        if let Some(id) = event.legacy.as_ref().and_then(|legacy| legacy.name_iid) {
            event.name = event.interned(state.names.get(id));
        }
        Ok(())
    }

    /// A counter's event is handed back, since it changes the `state` that the event's texts are borrowed from.
    #[inline(always)]
    fn add_decoded(
        &mut self,
        event: &Event,
        time: i64,
        state: &SequenceState,
        log: &mut EventLog,
    ) -> Option<CounterEvent> {
        if event.has_unknown_text {
            log.omissions.add("track events whose name or category has been lost");
        }
        self.with_typed_arguments += u64::from(event.has_typed_arguments);
        let uuid = event.track_uuid.or(state.default_track);
        let track = match state.legacy_thread.filter(|_| uuid.is_none()) {
            Some(thread) => thread,
            None => self.tracks.track(uuid.unwrap_or(0), &event.category, event.kind == COUNTER, log),
        };
        let labels = Labels { name: &event.name, category: &event.category, args: self.arguments.finish() };
        let track = event.legacy.as_ref().and_then(|legacy| overriding_thread(legacy, track, log)).unwrap_or(track);
        let span = match (event.kind, &event.legacy) {
            (SLICE_BEGIN, _) => Some(log.begin(track, time, labels)),
            (SLICE_END, _) => {
                log.end(track, time, labels);
                None
            }
            (INSTANT, legacy) => {
                Some(log.instant(track, legacy.as_deref().map_or(ElementKind::Instant, instant_kind), time, labels))
            }
            (COUNTER, _) => match event.counter_value.filter(|value| value.is_finite()) {
                Some(value) => return Some(CounterEvent { uuid: uuid.unwrap_or(0), track, time, value }),
                None => {
                    log.omissions.add("counter events without a number, left out");
                    None
                }
            },
            (_, Some(legacy)) => add_legacy(legacy, PhaseEvent::new(legacy.phase as u8, track, time, labels), log),
            (_, None) => {
                log.omissions.add("track events of an unknown type, left out");
                None
            }
        };
        self.flows.extend(event.legacy.as_deref().and_then(legacy_flow));
        let end = span.map_or(FlowEnd::Moment { track, time, binding: Binding::Enclosing }, FlowEnd::Element);
        self.flows.iter().for_each(|&(id, phase)| log.flow_event(Chain::Numbered(id), phase, time, end));
        None
    }

    fn add_counter_sample(&self, event: CounterEvent, state: &mut SequenceState, log: &mut EventLog) {
        let CounterEvent { uuid, track, time, value } = event;
        let descriptor = self.tracks.counter(uuid).unwrap_or_default();
        let mut value = value * descriptor.unit_multiplier.max(1) as f64;
        if descriptor.is_incremental {
            let total = state.counter_totals.entry(uuid).or_default();
            *total += value;
            value = *total;
        }
        let unit = match descriptor.unit {
            1 => Unit::Time,
            3 => Unit::Bytes,
            _ => Unit::Plain,
        };
        log.counter_sample(track, unit, time, value.clamp(f64::MIN, f64::MAX));
    }
}

/// The thread that a legacy event is about, if that is not the one that wrote it.
fn overriding_thread(legacy: &LegacyEvent, writer: u32, log: &mut EventLog) -> Option<u32> {
    let tid = legacy.tid_override.filter(|&tid| tid >= 0).or(legacy.pid_override)?;
    let pid = legacy.pid_override.or_else(|| log.tracks.key(writer).process.as_ref()?.parse().ok())?;
    Some(log.tracks.intern(thread_key(pid, tid)))
}

fn instant_kind(legacy: &LegacyEvent) -> ElementKind {
    match legacy.instant_event_scope {
        1 => ElementKind::GlobalInstant,
        2 => ElementKind::ProcessInstant,
        _ => ElementKind::Instant,
    }
}

fn legacy_flow(legacy: &LegacyEvent) -> Option<(u64, FlowPhase)> {
    let phase = match legacy.flow_direction {
        1 => FlowPhase::Arrival,
        2 => FlowPhase::Start,
        3 => FlowPhase::Relay,
        _ => return None,
    };
    Some((legacy.bind_id?, phase))
}

fn add_legacy(legacy: &LegacyEvent, event: PhaseEvent, log: &mut EventLog) -> Option<ElementId> {
    let id = legacy.local_id.or(legacy.global_id).or(legacy.unscoped_id).map(|id| id.to_string()).unwrap_or_default();
    if event.phase == b'C' {
        let args: serde_json::Map<_, _> = serde_json::from_str(event.labels.args).unwrap_or_default();
        let values: Vec<_> = args.iter().map(|(key, value)| (key.into(), value.as_f64())).collect();
        let process = log.tracks.key(event.thread).process.clone();
        log.add_counter_event(process.as_deref(), event.labels.name, &id, event.time, &values);
        return None;
    }
    log.add_phase(&PhaseEvent {
        duration: legacy.duration_us.and_then(|duration| duration.checked_mul(1000)),
        instant_kind: instant_kind(legacy),
        id: AsyncId { id: &id, scope: &lossy_text(&legacy.id_scope), is_local: legacy.local_id.is_some() },
        binding: if legacy.bind_to_enclosing { Binding::Enclosing } else { Binding::Next },
        ..event
    })
}
