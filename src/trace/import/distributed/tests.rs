use crate::trace::import::testing::{column, counts, in_input_order, parents, read, times};
use serde_json::{Value, json};

/// Above 2^53, and odd.
const EPOCH: i64 = 1_700_000_000_000_000_001;

fn otlp_span(id: &str, parent: &str, start: i64, end: i64) -> Value {
    let [start, end] = [start, end].map(|time| (EPOCH + time).to_string());
    json!({"traceId": "aa", "spanId": id, "parentSpanId": parent, "name": id, "kind": 2,
           "startTimeUnixNano": start, "endTimeUnixNano": end})
}

fn otlp_request(service: &str, spans: &[Value]) -> String {
    let resource = json!({"attributes": [{"key": "service.name", "value": {"stringValue": service}}]});
    json!({"resourceSpans": [{"resource": resource, "scopeSpans": [{"spans": spans}]}]}).to_string()
}

#[test]
fn depth_comes_from_parents_and_not_from_time() {
    let front = [
        otlp_span("early", "root", 0, 20),
        otlp_span("root", "0000000000000000", 10, 30),
        otlp_span("late", "root", 15, 90),
        otlp_span("orphan", "gone", 12, 14),
    ];
    let lines = [otlp_request("store", &[otlp_span("query", "late", 40, 50)]), otlp_request("web", &front)];
    let trace = read(lines.join("\n")).unwrap();
    assert_eq!(parents(&trace), [Some(3), Some(2), None, Some(2), None]);
    assert_eq!(in_input_order(&trace).iter().map(|span| span.low).collect::<Vec<_>>(), [5, 1, 0, 2, 3]);
    assert_eq!(times(&trace)[0], [EPOCH + 40, EPOCH + 50]);
    assert_eq!(counts(&trace, ["spans", "services", "flows"]), [5, 2, 1]);
    assert_eq!(trace.info.warnings, ["spans whose parent is missing, shown as roots: 1"]);
}

#[test]
fn parents_in_a_circle_are_cut_apart() {
    let spans = [otlp_span("a", "b", 0, 5), otlp_span("b", "a", 0, 5), otlp_span("c", "c", 0, 5)];
    assert_eq!(parents(&read(otlp_request("web", &spans)).unwrap()), [Some(1), None, None]);
}

#[test]
fn the_older_spellings_are_read_and_a_cut_file_keeps_its_whole_spans() {
    let span = r#"{"trace_id":"qg==","span_id":"AQ==","parent_span_id":"AAAAAAAAAAA=","name":"n","kind":"SPAN_KIND_CLIENT",
        "start_time_unix_nano":5,"end_time_unix_nano":9,"attributes":[{"key":"rows","value":{"int_value":"3"}}]}"#;
    let cut = &span[..span.len() - 2];
    let json = format!(
        "\u{feff}{{\"result\":{{\"resource_spans\":[{{\"instrumentation_library_spans\":[{{\"spans\":[{span},{cut}"
    );
    let trace = read(json).unwrap();
    assert_eq!(column(&trace, "args"), [r#"{"rows":3,"trace_id":"qg==","span_id":"AQ=="}"#]);
    assert_eq!([column(&trace, "category"), column(&trace, "service")], [["client"], ["unknown_service"]]);
    assert_eq!(trace.info.warnings, ["the file is cut short, and only its whole records are read"]);
}

#[test]
fn jaeger_names_its_services_anew_in_each_trace() {
    let trace_of = |id: &str, service: &str| {
        let root = json!({"traceID": id, "spanID": "01", "operationName": "get", "startTime": 10, "duration": 5, "processID": "p1"});
        let mut child = root.clone();
        child["spanID"] = "2".into();
        child["references"] = json!([{"refType": "CHILD_OF", "spanID": "1", "span": root}]);
        child["logs"] = json!([{"timestamp": 12, "fields": [{"key": "event", "value": "retry"}]}]);
        json!({"spans": [root, child], "processes": {"p1": {"serviceName": service}}})
    };
    let trace =
        read(json!({"data": [trace_of("a", "web"), trace_of("b", "store")], "errors": null}).to_string()).unwrap();
    assert_eq!(column(&trace, "service"), ["web", "web", "web", "store", "store", "store"]);
    assert_eq!(parents(&trace), [None, Some(0), Some(1), None, Some(3), Some(4)]);
    assert_eq!(times(&trace)[..3], [[10_000, 15_000], [10_000, 15_000], [12_000, 12_000]]);
    assert_eq!(counts(&trace, ["spans", "instants", "services"]), [4, 2, 2]);
}
