//! OpenTelemetry's OTLP as JSON: one export request, one on each line, or the answer of Jaeger's API.

use super::{Attributes, KeyValue, RemoteSpan, SpanEvent, Spans};
use crate::error::Result;
use crate::input::{Sample, Source, json};
use crate::jobs::Progress;
use crate::trace::import::json_documents::{self, Numeral, or_default};
use crate::trace::model::Trace;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

const KINDS: [&str; 6] = ["", "internal", "server", "client", "producer", "consumer"];

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct ExportRequest {
    /// Tempo calls them `batches`.
    #[serde(alias = "resource_spans", alias = "batches")]
    resource_spans: Vec<ResourceSpans>,
    #[serde(alias = "trace")]
    result: Option<Box<ExportRequest>>,
    #[serde(alias = "resource_metrics")]
    resource_metrics: Vec<IgnoredAny>,
    #[serde(alias = "resource_logs")]
    resource_logs: Vec<IgnoredAny>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct ResourceSpans {
    resource: Option<Resource>,
    #[serde(alias = "scope_spans")]
    scope_spans: Vec<ScopeSpans>,
    #[serde(alias = "instrumentation_library_spans")]
    instrumentation_library_spans: Vec<ScopeSpans>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Resource {
    attributes: Option<Vec<KeyValue>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct ScopeSpans {
    spans: Option<Vec<Span>>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct Span {
    #[serde(alias = "trace_id")]
    trace_id: String,
    #[serde(alias = "span_id")]
    span_id: String,
    #[serde(alias = "parent_span_id", deserialize_with = "or_default")]
    parent_span_id: String,
    name: String,
    /// A number, or a name such as `SPAN_KIND_SERVER`.
    kind: Value,
    #[serde(alias = "start_time_unix_nano")]
    start_time_unix_nano: Numeral,
    #[serde(alias = "end_time_unix_nano")]
    end_time_unix_nano: Numeral,
    attributes: Option<Vec<KeyValue>>,
    events: Option<Vec<Event>>,
    links: Option<Vec<IgnoredAny>>,
    status: Option<Attributes>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct Event {
    #[serde(alias = "time_unix_nano")]
    time_unix_nano: Numeral,
    name: String,
    attributes: Option<Vec<KeyValue>>,
}

pub(in crate::trace::import) fn recognises(_: &Source, sample: &Sample) -> bool {
    let keys = ["resourceSpans", "resource_spans", "scopeSpans", "instrumentationLibrarySpans"];
    keys.iter().any(|key| sample.has_key(key)) && !sample.has_key("ph")
}

pub(in crate::trace::import) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let mut spans = Spans::default();
    let add = |request| add_request(request, &mut spans);
    let warnings = json_documents::for_each(source, &["spans", "attributes"], progress, add)?;
    spans.into_trace(warnings, progress)
}

fn add_request(request: ExportRequest, spans: &mut Spans) {
    const UNREAD: &str = "data that is not read";
    spans.log.omissions.add_named(UNREAD, "resourceMetrics", request.resource_metrics.len() as u64);
    spans.log.omissions.add_named(UNREAD, "resourceLogs", request.resource_logs.len() as u64);
    for resource_spans in request.resource_spans {
        let resource = attributes(resource_spans.resource.and_then(|resource| resource.attributes));
        let service = resource.get("service.name").map(json::as_text).unwrap_or_default();
        let scopes = resource_spans.scope_spans.into_iter().chain(resource_spans.instrumentation_library_spans);
        for span in scopes.flat_map(|scope| scope.spans.unwrap_or_default()) {
            spans.log.omissions.add_named(
                UNREAD,
                "links between spans",
                span.links.as_ref().map_or(0, Vec::len) as u64,
            );
            add_span(span, &service, spans);
        }
    }
    if let Some(inner) = request.result {
        add_request(*inner, spans);
    }
}

fn add_span(span: Span, service: &str, spans: &mut Spans) {
    let kind = match &span.kind {
        Value::String(name) => KINDS.into_iter().rfind(|kind| name.to_lowercase().ends_with(kind)),
        number => number.as_u64().and_then(|number| KINDS.get(number as usize).copied()),
    };
    let mut span_attributes = attributes(span.attributes);
    if let Some(status) = span.status.filter(|status| !status.is_empty()) {
        span_attributes.insert("status".to_owned(), status.into());
    }
    let event = |event: Event| SpanEvent {
        time: event.time_unix_nano.scaled(0),
        name: event.name,
        attributes: attributes(event.attributes),
    };
    spans.add(RemoteSpan {
        service,
        trace_id: &span.trace_id,
        id: &span.span_id,
        parent_id: &span.parent_span_id,
        name: &span.name,
        kind: kind.unwrap_or_default(),
        start: span.start_time_unix_nano.scaled(0),
        end: span.end_time_unix_nano.scaled(0),
        attributes: span_attributes,
        events: span.events.unwrap_or_default().into_iter().map(event).collect(),
    });
}

fn attributes(list: Option<Vec<KeyValue>>) -> Attributes {
    list.unwrap_or_default().into_iter().map(|attribute| (attribute.key, plain(attribute.value))).collect()
}

/// OTLP wraps each value in an object that names its type, as in `{"intValue": "7"}`.
fn plain(wrapped: Value) -> Value {
    let Value::Object(wrapper) = wrapped else { return wrapped };
    let Some((kind, mut value)) = wrapper.into_iter().next() else { return Value::Null };
    let items = value.get_mut("values").map(Value::take);
    match (kind.as_str(), items) {
        ("arrayValue" | "array_value", Some(Value::Array(items))) => items.into_iter().map(plain).collect(),
        (_, Some(members)) => attributes(serde_json::from_value(members).ok()).into(),
        ("intValue" | "int_value", _) => json::as_text(&value).parse::<i64>().map_or(value, Value::from),
        _ => value,
    }
}
