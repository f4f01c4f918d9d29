//! The phases of Chrome's Trace Event format. Perfetto's legacy events and Android's atrace marks use them too.

use super::flows::FlowPhase;
use super::log::{EventLog, Labels};
use super::tracks::TrackKey;
use crate::input::clipped;
use crate::trace::build::{Binding, FlowEnd};
use crate::trace::model::{COORDINATE_LIMIT, ElementId, ElementKind, TrackKind, Unit};
use std::borrow::Cow;

/// An event that happens on a thread.
pub(crate) struct PhaseEvent<'a> {
    /// The letter that says what kind of event it is.
    pub phase: u8,
    pub thread: u32,
    pub time: i64,
    pub duration: Option<i64>,
    pub labels: Labels<'a>,
    pub instant_kind: ElementKind,
    pub id: AsyncId<'a>,
    /// For a flow's last event.
    pub binding: Binding,
}

/// What ties async events, and flow events, to each other.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct AsyncId<'a> {
    pub id: &'a str,
    /// Equal ids in different scopes have nothing to do with each other.
    pub scope: &'a str,
    /// Whether the same holds for different processes.
    pub is_local: bool,
}

impl<'a> PhaseEvent<'a> {
    pub fn new(phase: u8, thread: u32, time: i64, labels: Labels<'a>) -> Self {
        let id = AsyncId::default();
        let instant_kind = ElementKind::Instant;
        Self { phase, thread, time, duration: None, labels, instant_kind, id, binding: Binding::Next }
    }

    /// Whether events of this phase have an `id` that matters.
    pub fn uses_id(phase: u8) -> bool {
        matches!(phase, b'b' | b'e' | b'n' | b'S' | b'T' | b'p' | b'F' | b's' | b't' | b'f')
    }

    pub fn is_read(phase: u8) -> bool {
        matches!(phase, b'X' | b'B' | b'E' | b'i' | b'I' | b'R') || Self::uses_id(phase)
    }
}

impl EventLog {
    /// Returns the span or instant that the event adds, if it adds one.
    #[inline]
    pub fn add_phase(&mut self, event: &PhaseEvent) -> Option<ElementId> {
        let &PhaseEvent { phase, thread, time, labels, .. } = event;
        match phase {
            b'X' => {
                let end = event.duration.and_then(|duration| time.checked_add(duration));
                let end = end.filter(|end| (time..=COORDINATE_LIMIT).contains(end));
                return Some(self.span(thread, time, end, labels));
            }
            b'B' => return Some(self.begin(thread, time, labels)),
            b'i' | b'I' | b'R' => return Some(self.instant(thread, event.instant_kind, time, labels)),
            b'b' | b'S' | b'n' | b'T' | b'p' => return Some(self.add_async(event)),
            b'E' => self.end(thread, time, labels),
            b'e' | b'F' => self.end_async(&self.async_scope(event), time, labels),
            b's' => self.add_flow(event, FlowPhase::Start, Binding::Enclosing),
            b't' => self.add_flow(event, FlowPhase::Step, Binding::Enclosing),
            b'f' => self.add_flow(event, FlowPhase::Finish, event.binding),
            _ => self.omit_phase(&[phase]),
        }
        None
    }

    /// For the phase `C`. Each of its arguments is a series of its own.
    pub fn add_counter_event(
        &mut self,
        process: Option<&str>,
        name: &str,
        id: &str,
        time: i64,
        args: &[(Cow<str>, Option<f64>)],
    ) {
        let mut numbers = 0;
        for (key, value) in args {
            let Some(value) = value.filter(|value| value.is_finite()) else { continue };
            let parts: Vec<_> =
                [name, id, key].into_iter().filter(|part| !matches!(*part, "" | "value")).map(clipped).collect();
            let counter = self.tracks.intern(TrackKey::counter(process, &parts.join(" ")));
            self.counter_sample(counter, Unit::Plain, time, value);
            numbers += 1;
        }
        self.omissions.add_named("counter events without a number, left out", name, args.len().max(1) as u64 - numbers);
    }

    /// Counts an event of a phase that is not read.
    pub fn omit_phase(&mut self, phase: &[u8]) {
        let name = match phase {
            b"N" | b"O" | b"D" => "objects".into(),
            b"P" => "samples".into(),
            b"V" | b"v" => "memory dumps".into(),
            b"c" => "clock syncs".into(),
            b"(" | b")" => "contexts".into(),
            b"" => "without a phase".into(),
            _ => format!("phase {}", String::from_utf8_lossy(phase)),
        };
        self.omissions.add_named("events that are not read", &name, 1);
    }

    fn add_async(&mut self, event: &PhaseEvent) -> ElementId {
        let track = self.tracks.intern(self.tracks.key(event.thread).sibling(TrackKind::Async, event.labels.category));
        if matches!(event.phase, b'b' | b'S') {
            self.begin_async(track, &self.async_scope(event), event.time, event.labels)
        } else {
            self.instant(track, ElementKind::Instant, event.time, event.labels)
        }
    }

    fn add_flow(&mut self, event: &PhaseEvent, phase: FlowPhase, binding: Binding) {
        let chain = self.named_chain(&self.scope(event, [event.labels.category, event.labels.name]));
        self.flow_event(chain, phase, event.time, FlowEnd::Moment { track: event.thread, time: event.time, binding });
    }

    /// The older async phases are matched by name, and the newer ones by category.
    fn async_scope(&self, event: &PhaseEvent) -> String {
        let Labels { name, category, .. } = event.labels;
        self.scope(event, if matches!(event.phase, b'S' | b'F') { ["", name] } else { [category, ""] })
    }

    fn scope(&self, event: &PhaseEvent, [category, name]: [&str; 2]) -> String {
        let process = self.tracks.key(event.thread).process.as_deref().filter(|_| event.id.is_local);
        [process.unwrap_or_default(), event.id.scope, event.id.id, category, name].join("\0")
    }
}
