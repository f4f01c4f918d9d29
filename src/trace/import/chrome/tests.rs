use super::*;
use crate::trace::model::{Bounds, Value};

fn parse(json: impl AsRef<[u8]>) -> Result<Trace> {
    read(&Source::memory("trace.json", json), &Request::default(), &Progress::default())
}

/// Name, start, end and row, in file order.
fn spans(trace: &Trace) -> Vec<(&str, i64, i64, i64)> {
    let mut elements = trace.elements().to_vec();
    elements.sort_by_key(|element| element.record);
    let span = |element| {
        let Value::Text(name) = trace.attributes[0].value(element) else { panic!("no name") };
        let Bounds { start, end, low, .. } = element.bounds;
        (name, start, end, low)
    };
    elements.iter().map(span).collect()
}

#[test]
fn children_nest_whatever_the_order_and_overlaps_spill() {
    let trace = parse(
        r#"{"other": {"traceEvents": ["]"]}, "traceEvents": [
            {"ph": "X", "name": "child", "pid": 1, "tid": "7", "ts": 1712195495519689.047, "dur": 0.003},
            {"ph": "X", "name": "parent", "pid": 1, "tid": 7, "ts": 1712195495519689.04, "dur": 0.01},
            {"ph": "X", "name": "late", "pid": 1, "tid": 7, "ts": 1712195495519689.049, "dur": 1, "args": {"x": NaN}},
            {"ph": "M", "name": "thread_name", "pid": 1, "tid": 7, "ts": 0, "args": {"name": "r\u00e9seau"}}, {},
        ], "after": [{"ph": "X", "ts": 1}]}"#,
    )
    .unwrap();
    let t = 1_712_195_495_519_689_000;
    assert_eq!(
        spans(&trace),
        [("child", t + 47, t + 50, 1), ("parent", t + 40, t + 50, 0), ("late", t + 49, t + 1049, 2)]
    );
    assert_eq!(trace.info.offsets.groups[1].name, "réseau");
    assert_eq!(trace.info.warnings, ["more events follow the first array of them, and are left out"]);
}

#[test]
fn a_file_cut_anywhere_keeps_its_whole_events() {
    let json =
        r#"[{"ph":"B","name":"a","ts":0},{"ph":"E","ts":9},{"ph":"E","ts":9},{"ph":"B","name":"b\"}","ts":1e1}]"#;
    for cut in json.find("},").unwrap() + 1..json.len() - 1 {
        assert_eq!(parse(&json[..cut]).unwrap().info.counts["spans"], 1, "cut at {cut}");
    }
    let whole = parse(json).unwrap();
    assert_eq!(spans(&whole), [("a", 0, 9000, 0), ("b\"}", 10_000, 10_000, 0)]);
    assert_eq!(whole.info.warnings.len(), 2, "one stray end and one unfinished span");
}

#[test]
fn async_spans_with_one_id_pair_as_written() {
    let edge = |phase, name, time| format!(r#"{{"ph":"{phase}","name":"{name}","cat":"c","id":0,"ts":{time}}}"#);
    let lines = [edge('b', "same", 0), edge('e', "same", 2), edge('b', "same", 0), edge('e', "same", 5)];
    let trace = parse(lines.join("\n")).unwrap();
    assert_eq!(spans(&trace), [("same", 0, 2000, 1), ("same", 0, 5000, 0)]);
    assert_eq!((trace.info.counts["spans"], trace.info.counts["async_spans"]), (0, 2));
}

#[test]
fn a_block_cut_inside_args_that_look_like_events_loses_nothing() {
    let decoys = vec![r#"{"ph":"X","name":"decoy","ts":0,"dur":1}"#; 300].join(",");
    let event = |time| format!(r#"{{"ph":"X","name":"real","ts":{time},"dur":1,"args":{{"list":[{decoys}]}}}}"#);
    let trace = parse(format!("[{}]", (0..400).map(event).collect::<Vec<_>>().join(","))).unwrap();
    assert_eq!(spans(&trace), (0..400).map(|time| ("real", time * 1000, time * 1000 + 1000, 0)).collect::<Vec<_>>());
}

#[test]
fn faults_and_empty_traces_are_explained() {
    let message = |json: &str| parse(json).err().unwrap().to_string();
    assert!(message("[\n{\"ph\":\"X\",\"ts\":1},\n{\"ph\" \"X\"}]").starts_with("line 3, byte 27: expected a colon"));
    assert!(message(r#"{"traceEvents":[{"ph":"M","name":"process_name"}]}"#).contains("holds no spans"));
    assert!(message(r#"{"events":[]}"#).contains("no \"traceEvents\""));
}

#[test]
fn a_comment_above_the_trace_may_hold_anything() {
    let trace = parse("// a \"note [\n{\"traceEvents\": [{\"ph\": \"X\", \"name\": \"a\", \"ts\": 1, \"dur\": 2}]}");
    assert_eq!(spans(&trace.unwrap()), [("a", 1000, 3000, 0)]);
}
