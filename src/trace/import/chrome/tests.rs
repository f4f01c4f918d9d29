use super::*;
use crate::trace::import::testing::{by_id, parents};
use crate::trace::model::{Bounds, Names};

fn parse(json: impl AsRef<[u8]>) -> Result<Trace> {
    read(&Source::memory("trace.json", json), &Request::default(), &Progress::default())
}

/// Name, start, end and row, in file order.
fn spans(trace: &Trace) -> Vec<(&str, i64, i64, i64)> {
    let Some(Names::Texts(names)) = trace.attributes[0].names() else { panic!("no names") };
    by_id(trace, |element| {
        let Bounds { start, end, low, .. } = element.bounds;
        (names.get(trace.attributes[0].category(element)), start, end, low)
    })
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
    assert_eq!(parents(&trace), [Some(1), None, None]);
    assert_eq!(trace.info.tracks[1].name, "réseau");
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

#[test]
fn an_async_span_is_a_child_only_of_one_with_its_id() {
    let edge = |phase, id, time| format!(r#"{{"ph":"{phase}","name":"n","cat":"c","id":{id},"ts":{time}}}"#);
    let edges = [edge('b', 1, 0), edge('b', 2, 1), edge('b', 1, 2), edge('e', 1, 3), edge('e', 2, 4), edge('e', 1, 9)];
    assert_eq!(parents(&parse(edges.join("\n")).unwrap()), [None, None, Some(0)]);
}

#[test]
fn flows_bind_to_the_span_around_them_or_to_the_next() {
    let span = |tid, time, length| format!(r#"{{"ph":"X","name":"n","tid":{tid},"ts":{time},"dur":{length}}}"#);
    let flow = |phase, id, tid, time, more| {
        format!(r#"{{"ph":"{phase}","name":"f","id":{id},"tid":{tid},"ts":{time}{more}}}"#)
    };
    let events = [
        span(1, 0, 10),
        span(1, 2, 2),
        span(2, 20, 10),
        span(2, 40, 10),
        flow('s', 1, 1, 3, ""),
        flow('t', 1, 2, 25, ""),
        flow('f', 1, 2, 26, ""),
        flow('s', 2, 1, 5, ""),
        flow('f', 2, 2, 26, r#","bp":"e""#),
        flow('f', 3, 2, 26, ""),
        flow('s', 4, 3, 1, ""),
        flow('f', 4, 2, 1, ""),
    ];
    let trace = parse(events.join("\n")).unwrap();
    assert_eq!(trace.flows.iter().map(|flow| [flow.from.0, flow.to.0]).collect::<Vec<_>>(), [[1, 2], [2, 3], [0, 2]]);
    let left_out =
        ["flow events without another end, left out: 1", "flows that start or end where no span is, left out: 1"];
    assert_eq!(trace.info.warnings, left_out);
}
