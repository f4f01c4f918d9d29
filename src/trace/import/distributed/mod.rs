//! Distributed traces, in which each span names its parent and its service: OTLP JSON and Jaeger JSON.
//!
//! Both are decoded into `RemoteSpan`s. Parents are looked up once all spans are read, since a child may come first.

pub(super) mod jaeger;
pub(super) mod otlp;
#[cfg(test)]
mod tests;

use crate::error::Result;
use crate::input::Strings;
use crate::jobs::Progress;
use crate::trace::build::FlowEnd;
use crate::trace::import::events::{Chain, EventLog, FlowPhase, Labels, Naming, TrackKey};
use crate::trace::model::{COORDINATE_LIMIT, ElementId, ElementKind, Trace, TrackKind};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

/// What OpenTelemetry calls a service that has given no name.
const UNKNOWN_SERVICE: &str = "unknown_service";

type Attributes = Map<String, Value>;

/// An attribute as both formats list it.
#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct KeyValue {
    pub key: String,
    pub value: Value,
}

/// A span as either format describes it. Times are nanoseconds since 1970.
struct RemoteSpan<'a> {
    pub service: &'a str,
    pub trace_id: &'a str,
    pub id: &'a str,
    /// Empty or all zeros for a root.
    pub parent_id: &'a str,
    pub name: &'a str,
    /// `client`, `server` and so on.
    pub kind: &'a str,
    pub start: Option<i64>,
    pub end: Option<i64>,
    pub attributes: Attributes,
    pub events: Vec<SpanEvent>,
}

/// Something that a span has logged.
struct SpanEvent {
    pub time: Option<i64>,
    pub name: String,
    pub attributes: Attributes,
}

#[derive(Default)]
struct Spans {
    pub log: EventLog,
    /// Each joins the id of a trace and that of a span.
    keys: Strings,
    /// For each key, the index of the first span that has it.
    index_of_key: FxHashMap<u32, usize>,
    spans: Vec<AddedSpan>,
}

struct AddedSpan {
    element: ElementId,
    track: u32,
    start: i64,
    parent_key: Option<u32>,
}

fn usable(time: Option<i64>) -> Option<i64> {
    time.filter(|time| (1..=COORDINATE_LIMIT).contains(time))
}

fn json(attributes: Attributes) -> String {
    if attributes.is_empty() { String::new() } else { Value::Object(attributes).to_string() }
}

impl Spans {
    /// Ids in hexadecimal may lack their leading zeros, and come in either case. Those in base64 end with `=`.
    fn key(&mut self, trace_id: &str, id: &str) -> u32 {
        let plain =
            |id: &str| if id.ends_with('=') { id.to_owned() } else { id.trim_start_matches('0').to_lowercase() };
        self.keys.intern(&format!("{} {}", plain(trace_id), plain(id)))
    }

    pub fn add(&mut self, mut span: RemoteSpan) {
        let Some(start) = usable(span.start) else {
            return self.log.omissions.add("spans without a usable start, left out");
        };
        let service = if span.service.is_empty() { UNKNOWN_SERVICE } else { span.service };
        let track = self.log.tracks.intern(TrackKey::new(None, TrackKind::Service, service));
        span.attributes.insert("trace_id".to_owned(), span.trace_id.into());
        span.attributes.insert("span_id".to_owned(), span.id.into());
        let labels = Labels { name: span.name, category: span.kind, args: &json(span.attributes) };
        let element = self.log.span(track, start, usable(span.end).map(|end| end.max(start)), labels);
        for event in span.events {
            let Some(time) = usable(event.time) else {
                self.log.omissions.add("events of spans without a usable time, left out");
                continue;
            };
            let labels = Labels { name: &event.name, category: "", args: &json(event.attributes) };
            let instant = self.log.instant(track, ElementKind::Instant, time, labels);
            self.log.set_parent(instant, element);
        }
        let key = self.key(span.trace_id, span.id);
        self.index_of_key.entry(key).or_insert(self.spans.len());
        let is_root = span.parent_id.bytes().all(|digit| digit == b'0') || span.parent_id == "AAAAAAAAAAA=";
        let parent_key = (!is_root).then(|| self.key(span.trace_id, span.parent_id));
        self.spans.push(AddedSpan { element, track, start, parent_key });
    }

    pub fn into_trace(mut self, warnings: Vec<String>, progress: &Progress) -> Result<Trace> {
        let mut parents: Vec<Option<usize>> =
            self.spans.iter().map(|span| self.index_of_key.get(&span.parent_key?).copied()).collect();
        break_circles(&mut parents);
        let mut first_starts: FxHashMap<u32, i64> = FxHashMap::default();
        for (span, parent) in self.spans.iter().zip(parents) {
            let first_start = first_starts.entry(span.track).or_insert(span.start);
            *first_start = span.start.min(*first_start);
            let Some(parent) = parent.map(|parent| &self.spans[parent]) else {
                let is_lost = span.parent_key.is_some();
                self.log.omissions.add_named("spans whose parent is missing, shown as roots", "", is_lost.into());
                continue;
            };
            self.log.set_parent(span.element, parent.element);
            if parent.track != span.track {
                let chain = Chain::Numbered(span.element.0.into());
                self.log.flow_event(chain, FlowPhase::Start, span.start, FlowEnd::Element(parent.element));
                self.log.flow_event(chain, FlowPhase::Finish, span.start, FlowEnd::Element(span.element));
            }
        }
        // A request then runs from the top down.
        for (&track, &first_start) in &first_starts {
            let naming = Naming { sort_index: Some(first_start), ..Naming::default() };
            self.log.tracks.describe(self.log.tracks.key(track).clone(), naming);
        }
        let mut trace = self.log.into_trace(warnings, progress)?;
        trace.info.count("services", first_starts.len() as u64);
        Ok(trace)
    }
}

/// Takes the parent from one span of every circle.
fn break_circles(parents: &mut [Option<usize>]) {
    let mut first_walk = vec![None; parents.len()];
    for walk in 0..parents.len() {
        let mut span = walk;
        while first_walk[span].is_none() {
            first_walk[span] = Some(walk);
            let Some(parent) = parents[span] else { break };
            if first_walk[parent] == Some(walk) {
                parents[span] = None;
            }
            span = parent;
        }
    }
}
