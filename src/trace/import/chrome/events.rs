//! The events of a run of bytes, with their strings interned.

use super::flows::{FlowEvent, FlowPhase};
use super::scanner::{Raw, Scanner, Stop};
use crate::input::{Strings, clipped, parse_scaled};
use crate::trace::build::{Binding, FlowEnd, Span};
use crate::trace::model::{COORDINATE_LIMIT, CounterSample, ElementId, ElementKind, MISSING};
use std::collections::BTreeMap;

/// Past this much distinct text, further `args` are not kept, so that memory follows the number of events.
pub(super) const ARGS_LIMIT: usize = 128 << 20;
/// The `end` of a span that has not ended.
pub(super) const OPEN: i64 = i64::MAX;
/// Joins the parts of an interned key.
const SEPARATOR: char = '\0';

/// A thread, or the async events of one category in a process.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Track<'a> {
    pub process: &'a str,
    pub is_async: bool,
    pub name: &'a str,
}

impl<'a> Track<'a> {
    fn key(self) -> String {
        format!("{}{SEPARATOR}{}{}", self.process, if self.is_async { 'a' } else { 't' }, self.name)
    }

    pub fn from_key(key: &'a str) -> Self {
        let (process, rest) = key.split_once(SEPARATOR).unwrap_or_default();
        Self { process, is_async: rest.starts_with('a'), name: rest.get(1..).unwrap_or_default() }
    }
}

/// One end of a span that is written as two events.
#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    pub time: i64,
    /// Edges pair up within one scope: a thread, or an async id.
    pub scope: u32,
    pub name: u32,
    /// The element that it opens. None if it closes one.
    pub opens: Option<u32>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Naming {
    pub name: Option<String>,
    pub sort_index: Option<i64>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Named {
    pub process: String,
    /// None for the process itself.
    pub thread: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CounterKey {
    pub process: String,
    pub name: String,
}

#[derive(Default)]
pub(super) struct Texts {
    pub ids: Vec<u32>,
    pub strings: Strings,
}

#[derive(Default)]
pub(super) struct Events {
    /// A span's track is an id in `tracks`.
    pub elements: Vec<Span>,
    pub names: Texts,
    pub categories: Texts,
    pub args: Texts,
    pub tracks: Strings,
    pub thread_edges: Vec<Edge>,
    pub async_edges: Vec<Edge>,
    pub flow_events: Vec<FlowEvent>,
    /// What ties async events, and flow events, to each other.
    scopes: Strings,
    pub namings: BTreeMap<Named, Naming>,
    pub counters: BTreeMap<CounterKey, Vec<CounterSample>>,
    /// Objects, samples and the like.
    pub other_phases: u64,
    pub without_time: u64,
    pub args_dropped: u64,
    args_bytes: usize,
}

/// How a run of bytes ended.
pub(super) enum Ending {
    BetweenEvents,
    /// Inside the event that starts here.
    Inside(usize),
    /// With the array's `]`, which is here.
    Closed(usize),
    Fault {
        at: usize,
        expected: &'static str,
    },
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
    /// An instant's `s`.
    instant_scope: Raw<'a>,
    binding_point: Raw<'a>,
    bind_id: Raw<'a>,
    flow_in: Raw<'a>,
    flow_out: Raw<'a>,
}

/// Neighbouring events are mostly on one thread.
#[derive(Default)]
struct LastThread<'a>(Option<(&'a [u8], &'a [u8], u32)>);

fn nanoseconds(microseconds: Raw) -> Option<i64> {
    parse_scaled(microseconds.text, 3).filter(|time| time.unsigned_abs() <= COORDINATE_LIMIT as u64)
}

impl Texts {
    fn id(&mut self, raw: Raw) -> u32 {
        if raw.text.is_empty() { MISSING } else { self.strings.intern(&raw.decoded()) }
    }

    fn push(&mut self, raw: Raw) {
        let id = self.id(raw);
        self.ids.push(id);
    }

    /// `ids_here` translates `other`'s ids.
    fn append(&mut self, other: &Self, ids_here: &[u32]) {
        self.ids.extend(other.ids.iter().map(|&id| translated(id, ids_here)));
    }
}

fn translated(id: u32, ids_here: &[u32]) -> u32 {
    ids_here.get(id as usize).copied().unwrap_or(MISSING)
}

impl Events {
    /// `bytes` start between two events.
    pub fn parse(bytes: &[u8]) -> (Self, Ending) {
        let (mut events, mut scanner, mut last_thread) = (Self::default(), Scanner::new(bytes), LastThread::default());
        let ending = loop {
            match scanner.peek() {
                Err(_) => break Ending::BetweenEvents,
                Ok(b']') => break Ending::Closed(scanner.at),
                Ok(b',') => scanner.at += 1,
                Ok(_) => {
                    let start = scanner.at;
                    match read_fields(&mut scanner) {
                        Ok(fields) => events.add(&fields, &mut last_thread),
                        Err(Stop::Cut) => break Ending::Inside(start),
                        Err(Stop::Expected(expected)) => break Ending::Fault { at: scanner.at, expected },
                    }
                }
            }
        };
        (events, ending)
    }

    fn add<'a>(&mut self, event: &Fields<'a>, last_thread: &mut LastThread<'a>) {
        let phase = match event.phase.text {
            b"M" => return self.add_naming(event),
            &[phase] if b"XBEbenSTpFiIRCstf".contains(&phase) => phase,
            // Some producers end the array with `{}`.
            b"" if event.time.text.is_empty() => return,
            _ => return self.other_phases += 1,
        };
        let Some(time) = nanoseconds(event.time) else { return self.without_time += 1 };
        let next_element = Some(self.elements.len() as u32);
        match phase {
            b'C' => self.add_samples(event, time),
            b's' | b't' | b'f' => {
                let track = self.thread(event, last_thread);
                self.add_flow_event(event, phase, track, time);
            }
            b'X' | b'i' | b'I' | b'R' => {
                let end = nanoseconds(event.duration).filter(|&length| length >= 0).map(|length| time + length);
                let end = end.filter(|&end| end <= COORDINATE_LIMIT).unwrap_or(OPEN);
                let (kind, end) =
                    if phase == b'X' { (ElementKind::Interval, end) } else { (event.instant_kind(), time) };
                let track = self.thread(event, last_thread);
                self.push(event, kind, track, time, end);
            }
            b'B' | b'E' => {
                let track = self.thread(event, last_thread);
                self.thread_edges.push(Edge {
                    time,
                    scope: track,
                    name: MISSING,
                    opens: next_element.filter(|_| phase == b'B'),
                });
                if phase == b'B' {
                    self.push(event, ElementKind::Interval, track, time, OPEN);
                }
            }
            _ => self.add_async(event, phase, time),
        }
    }

    fn push(&mut self, event: &Fields, kind: ElementKind, track: u32, start: i64, end: i64) {
        let row = self.elements.len() as u32;
        self.elements.push(Span { kind, ..Span::new(track, row, start, end) });
        if !event.bind_id.text.is_empty() {
            self.add_binding(event, ElementId(row), start);
        }
        self.names.push(event.name);
        self.categories.push(event.category);
        self.args.push(if event.args.text.contains(&b':') { event.args } else { Raw::default() });
    }

    fn thread<'a>(&mut self, event: &Fields<'a>, last: &mut LastThread<'a>) -> u32 {
        match last.0 {
            Some((process, thread, track)) if process == event.process.text && thread == event.thread.text => track,
            _ => {
                let key = Track {
                    process: &event.process.decoded(),
                    is_async: false,
                    name: &event.thread_or_process().decoded(),
                }
                .key();
                last.0.insert((event.process.text, event.thread.text, self.tracks.intern(&key))).2
            }
        }
    }

    fn add_flow_event(&mut self, event: &Fields, phase: u8, track: u32, time: i64) {
        let (phase, binding) = match phase {
            b's' => (FlowPhase::Start, Binding::Enclosing),
            b't' => (FlowPhase::Step, Binding::Enclosing),
            _ if event.binding_point.text == b"e" => (FlowPhase::Finish, Binding::Enclosing),
            _ => (FlowPhase::Finish, Binding::Next),
        };
        let [category, name] = [event.category, event.name].map(Raw::decoded);
        let scope = self.scopes.intern(&format!("{}{SEPARATOR}{category}{SEPARATOR}{name}", event.scoped_id()));
        self.flow_events.push(FlowEvent { scope, time, phase, end: FlowEnd::Moment { track, time, binding } });
    }

    fn add_binding(&mut self, event: &Fields, element: ElementId, time: i64) {
        let phase = match [event.flow_in, event.flow_out].map(|flag| flag.text == b"true") {
            [true, true] => FlowPhase::Relay,
            [true, false] => FlowPhase::Arrival,
            [false, true] => FlowPhase::Start,
            [false, false] => return,
        };
        let scope = self.scopes.intern(&event.bind_id.decoded());
        self.flow_events.push(FlowEvent { scope, time, phase, end: FlowEnd::Element(element) });
    }

    fn add_async(&mut self, event: &Fields, phase: u8, time: i64) {
        let (process, category) = (event.process.decoded(), event.category.decoded());

        let family = if matches!(phase, b'S' | b'F') { event.name.decoded() } else { category.clone() };
        let (opens, is_step) = (matches!(phase, b'b' | b'S'), matches!(phase, b'n' | b'T' | b'p'));
        if !is_step {
            let scope = self.scopes.intern(&format!("{}{SEPARATOR}{family}", event.scoped_id()));
            let name = self.names.id(event.name);
            self.async_edges.push(Edge { time, scope, name, opens: opens.then_some(self.elements.len() as u32) });
        }
        if opens || is_step {
            let track = self.tracks.intern(&Track { process: &process, is_async: true, name: &category }.key());
            let (kind, end) = if opens { (ElementKind::Interval, OPEN) } else { (ElementKind::Instant, time) };
            self.push(event, kind, track, time, end);
        }
    }

    fn add_naming(&mut self, event: &Fields) {
        let (thread, is_name) = match event.name.text {
            b"process_name" => (None, true),
            b"process_sort_index" => (None, false),
            b"thread_name" => (Some(event.thread_or_process()), true),
            b"thread_sort_index" => (Some(event.thread_or_process()), false),
            _ => return,
        };
        let named = Named { process: event.process.decoded().into(), thread: thread.map(|id| id.decoded().into()) };
        let naming = self.namings.entry(named).or_default();
        event.args.members(|key, value| match key.text {
            b"name" if is_name => naming.name = Some(clipped(&value.decoded()).into()),
            b"sort_index" => naming.sort_index = parse_scaled(value.text, 0),
            _ => {}
        });
    }

    fn add_samples(&mut self, event: &Fields, time: i64) {
        let [process, event_name, id] = [event.process, event.name, event.id].map(Raw::decoded);
        event.args.members(|key, value| {
            let Some(value) = value.decoded().parse().ok().filter(|value: &f64| value.is_finite()) else { return };
            let key = key.decoded();
            let parts = [&event_name, &id, &key].into_iter().filter(|part| !matches!(part.as_ref(), "" | "value"));
            let name = parts.map(|part| clipped(part)).collect::<Vec<_>>().join(" ");
            let samples = self.counters.entry(CounterKey { process: clipped(&process).into(), name }).or_default();
            samples.push(CounterSample { time, value });
        });
    }

    /// Takes in the events that follow these in the file.
    pub fn append(&mut self, later: Self) {
        let before = self.elements.len() as u32;
        let tracks = self.tracks.absorb(&later.tracks);
        self.elements.extend(later.elements.iter().map(|span| Span {
            track: tracks[span.track as usize],
            row: span.row + before,
            ..*span
        }));
        let (names, categories) = (
            self.names.strings.absorb(&later.names.strings),
            self.categories.strings.absorb(&later.categories.strings),
        );
        self.names.append(&later.names, &names);
        self.categories.append(&later.categories, &categories);
        self.append_args(&later.args);

        let scopes = self.scopes.absorb(&later.scopes);
        let moved = |edge: &Edge, scopes: &[u32]| Edge {
            time: edge.time,
            scope: scopes[edge.scope as usize],
            name: translated(edge.name, &names),
            opens: edge.opens.map(|element| element + before),
        };
        self.thread_edges.extend(later.thread_edges.iter().map(|edge| moved(edge, &tracks)));
        self.async_edges.extend(later.async_edges.iter().map(|edge| moved(edge, &scopes)));
        self.flow_events.extend(later.flow_events.iter().map(|event| {
            let end = match event.end {
                FlowEnd::Element(element) => FlowEnd::Element(ElementId(element.0 + before)),
                FlowEnd::Moment { track, time, binding } => {
                    FlowEnd::Moment { track: tracks[track as usize], time, binding }
                }
            };
            FlowEvent { scope: scopes[event.scope as usize], end, ..*event }
        }));
        for (named, Naming { name, sort_index }) in later.namings {
            let naming = self.namings.entry(named).or_default();
            *naming = Naming { name: name.or(naming.name.take()), sort_index: sort_index.or(naming.sort_index) };
        }
        for (key, samples) in later.counters {
            self.counters.entry(key).or_default().extend(samples);
        }
        self.other_phases += later.other_phases;
        self.without_time += later.without_time;
    }

    fn append_args(&mut self, later: &Texts) {
        let keep = |text: &str| {
            self.args.strings.find(text).or_else(|| {
                self.args_bytes += text.len();
                (self.args_bytes <= ARGS_LIMIT).then(|| self.args.strings.intern(text))
            })
        };
        let ids_here: Vec<u32> = later.strings.iter().map(keep).map(|id| id.unwrap_or(MISSING)).collect();
        self.args_dropped +=
            later.ids.iter().filter(|&&id| id != MISSING && ids_here[id as usize] == MISSING).count() as u64;
        self.args.append(later, &ids_here);
    }
}

impl<'a> Fields<'a> {
    fn instant_kind(&self) -> ElementKind {
        match self.instant_scope.text {
            b"p" => ElementKind::ProcessInstant,
            b"g" => ElementKind::GlobalInstant,
            _ => ElementKind::Instant,
        }
    }

    /// Its id, along with its process if the id is local to that.
    fn scoped_id(&self) -> String {
        let mut id = self.id;
        let mut owner = Raw::default();
        self.id2.members(|key, value| {
            id = value;
            if key.text == b"local" {
                owner = self.process;
            }
        });
        format!("{}{SEPARATOR}{}", owner.decoded(), id.decoded())
    }

    fn thread_or_process(&self) -> Raw<'a> {
        if self.thread.text.is_empty() { self.process } else { self.thread }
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
        b"s" => fields.instant_scope = value,
        b"bp" => fields.binding_point = value,
        b"bind_id" => fields.bind_id = value,
        b"flow_in" => fields.flow_in = value,
        b"flow_out" => fields.flow_out = value,
        _ => {}
    })?;
    Ok(fields)
}
