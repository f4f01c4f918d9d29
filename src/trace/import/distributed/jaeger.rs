//! The JSON that Jaeger's interface downloads and its query API answers with.

use super::{Attributes, KeyValue, RemoteSpan, SpanEvent, Spans};
use crate::error::Result;
use crate::input::{Sample, Source, json};
use crate::jobs::Progress;
use crate::trace::import::json_documents::{self, Numeral, or_default};
use crate::trace::model::Trace;
use rustc_hash::FxHashMap;
use serde::Deserialize;

/// One trace, or several under `data`.
#[derive(Default, Deserialize)]
#[serde(default)]
struct JaegerTrace {
    data: Option<Vec<JaegerTrace>>,
    spans: Option<Vec<Span>>,
    /// A key such as `p1` means another service in each trace.
    #[serde(deserialize_with = "or_default")]
    processes: FxHashMap<String, Process>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct Process {
    #[serde(deserialize_with = "or_default")]
    service_name: String,
}

/// Times are in microseconds.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct Span {
    #[serde(rename = "traceID")]
    trace_id: String,
    #[serde(rename = "spanID")]
    span_id: String,
    #[serde(rename = "parentSpanID", deserialize_with = "or_default")]
    parent_span_id: String,
    #[serde(rename = "processID", deserialize_with = "or_default")]
    process_id: String,
    process: Option<Process>,
    #[serde(deserialize_with = "or_default")]
    operation_name: String,
    start_time: Numeral,
    duration: Numeral,
    #[serde(deserialize_with = "or_default")]
    references: Vec<Reference>,
    tags: Option<Vec<KeyValue>>,
    logs: Option<Vec<Log>>,
}

/// It may embed the whole span that it refers to, which is no further span.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct Reference {
    ref_type: String,
    #[serde(rename = "spanID")]
    span_id: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Log {
    timestamp: Numeral,
    fields: Option<Vec<KeyValue>>,
}

pub(in crate::trace::import) fn recognises(_: &Source, sample: &Sample) -> bool {
    sample.has_key("spanID") && sample.has_key("operationName") && !sample.has_key("ph")
}

pub(in crate::trace::import) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let mut spans = Spans::default();
    let warnings = json_documents::for_each(source, &["spans"], progress, |trace| add_trace(trace, &mut spans))?;
    spans.into_trace(warnings, progress)
}

fn add_trace(trace: JaegerTrace, spans: &mut Spans) {
    trace.data.unwrap_or_default().into_iter().for_each(|trace| add_trace(trace, spans));
    for span in trace.spans.unwrap_or_default() {
        let process = trace.processes.get(&span.process_id).or(span.process.as_ref());
        let child_of = span.references.iter().find(|reference| reference.ref_type == "CHILD_OF");
        let parent = child_of.or(span.references.first()).map_or(&span.parent_span_id, |parent| &parent.span_id);
        let further_references = span.references.len().saturating_sub(1) as u64;
        spans.log.omissions.add_named("references beside a span's parent, which are not read", "", further_references);
        let tags = attributes(span.tags);
        let kind = tags.get("span.kind").map(|kind| json::as_text(kind).into_owned()).unwrap_or_default();
        let start = span.start_time.scaled(3);
        spans.add(RemoteSpan {
            service: process.map_or(&span.process_id, |process| &process.service_name),
            trace_id: &span.trace_id,
            id: &span.span_id,
            parent_id: parent,
            name: &span.operation_name,
            kind: &kind,
            start,
            end: start.zip(span.duration.scaled(3)).and_then(|(start, duration)| start.checked_add(duration)),
            attributes: tags,
            events: span.logs.unwrap_or_default().into_iter().map(event).collect(),
        });
    }
}

fn event(log: Log) -> SpanEvent {
    let attributes = attributes(log.fields);
    let name = attributes.get("event").or(attributes.get("message")).map_or("log".into(), json::as_text).into_owned();
    SpanEvent { time: log.timestamp.scaled(3), name, attributes }
}

fn attributes(tags: Option<Vec<KeyValue>>) -> Attributes {
    tags.unwrap_or_default().into_iter().map(|tag| (tag.key, tag.value)).collect()
}
