use super::*;
use crate::trace::import::testing::{by_id, column, counts, parents, track_names};
use crate::trace::model::{Bounds, Names};

fn parse(json: impl AsRef<[u8]>) -> Result<Trace> {
    read(&Source::memory("trace.json", json), &Progress::default())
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
    assert_eq!(trace.info.warnings, ["data beside \"traceEvents\" that is not read: after (1), other (1)"]);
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

#[test]
fn labels_tell_processes_apart_and_a_counter_gives_its_process_a_track() {
    let trace = parse(
        r#"[{"ph":"M","name":"process_labels","pid":2,"args":{"labels":"GPU 0"}},
            {"ph":"M","name":"process_name","pid":2,"args":{"name":"train"}},
            {"ph":"M","name":"thread_name","pid":2,"tid":5,"args":{"name":"stream"}},
            {"ph":"X","name":"a","pid":2.0,"tid":5.00,"ts":1,"dur":1},
            {"ph":"C","name":"heap","pid":1,"ts":1,"args":{"value":3,"state":"idle"}}]"#,
    )
    .unwrap();
    assert_eq!(track_names(&trace), ["process 1", "train (GPU 0)", "stream"]);
    assert!(trace.info.tracks[1].short_names().eq(["train", "GPU 0"]));
    assert_eq!(trace.info.counters[0].track.map(|track| track.0), Some(0));
    assert_eq!(trace.info.warnings, ["counter events without a number, left out: heap (1)"]);
}

#[test]
fn joined_traces_are_read_whole_and_on_the_clock_of_the_first() {
    let events = r#""traceEvents":[{"ph":"X","name":"a","ts":1,"dur":1}]"#;
    let first = format!(r#"{{"baseTimeNanoseconds": 5000000,{events},"traceName":"x"}}"#);
    let second = format!(r#"{{{events},"baseTimeNanoseconds":"5009000"}}"#);
    let trace = parse(format!(r#"{first}{second} [{{"ph":"X","name":"b","ts":20,"dur":1}}]"#)).unwrap();
    assert_eq!(spans(&trace), [("a", 1000, 2000, 0), ("a", 10_000, 11_000, 0), ("b", 20_000, 21_000, 0)]);
    assert_eq!(trace.info.clock_base, 5_000_000);
    assert_eq!(trace.info.warnings, [""; 0]);
}

#[test]
fn keys_of_any_length_around_the_events_are_counted_by_name() {
    let lines = "a line\\n".repeat(300_000);
    let events = r#""traceEvents":[{"ph":"X","ts":1,"dur":1},{"ph":"O","ts":1}]"#;
    let json =
        format!(r#"{{"systemTraceEvents":"{lines}",{events},"samples":[{{"a":[1,2]}},{{}}],"stackFrames":{{}}}}"#);
    let unread = "data beside \"traceEvents\" that is not read: systemTraceEvents (300,000), samples (2)";
    assert_eq!(parse(json).unwrap().info.warnings, [unread, "events that are not read: objects (1)"]);
}

#[test]
fn an_end_closes_the_span_that_it_names_and_brings_its_arguments() {
    let trace = parse(
        r#"[{"ph":"B","name":"load","ts":0,"args":{"file":"a"}},{"ph":"B","name":"parse","ts":1},
            {"ph":"E","name":"load","ts":2,"args":{"bytes":7}},{"ph":"E","name":"other","ts":3,"args":{"ok":true}}]"#,
    )
    .unwrap();
    assert_eq!(spans(&trace), [("load", 0, 2000, 0), ("parse", 1000, 3000, 1)]);
    assert_eq!(column(&trace, "args"), [r#"{"file":"a","bytes":7}"#, r#"{"ok":true}"#]);
}

#[test]
fn a_spare_end_with_a_strange_name_closes_nothing() {
    let json = r#"[{"ph":"B","name":"a","ts":0},{"ph":"E","name":"lost","ts":2},{"ph":"E","name":"a","ts":7}]"#;
    assert_eq!(spans(&parse(json).unwrap()), [("a", 0, 7000, 0)]);
}

#[test]
fn an_async_end_needs_the_name_and_scope_of_its_beginning() {
    let edge = |phase, name, scope, time| {
        format!(r#"{{"ph":"{phase}","name":"{name}","scope":"{scope}","id":1,"ts":{time}}}"#)
    };
    let edges = [
        edge('b', "get", "x", 0),
        edge('b', "get", "y", 1),
        edge('e', "put", "x", 2),
        edge('e', "get", "x", 3),
        edge('e', "get", "y", 4),
    ];
    let trace = parse(edges.join("\n")).unwrap();
    assert_eq!(spans(&trace), [("get", 0, 3000, 0), ("get", 1000, 4000, 1)]);
    assert_eq!(trace.info.warnings[0], "end events without a beginning, left out: 1");
}

#[test]
fn an_event_with_stray_quotes_costs_only_itself() {
    let event =
        |name: &str, note: &str| format!(r#"{{"ph":"X","name":"{name}","ts":1,"dur":1,"args":{{"note":"{note}"}}}}"#);
    for damaged in [event(r#"say "hi""#, ""), event("a", r#"5" disk"#), event(r#"odd""#, "")] {
        let trace = parse(format!("[{},\n{damaged},\n{}]", event("first", ""), event("last", ""))).unwrap();
        assert_eq!(column(&trace, "name"), ["first", "last"]);
        assert!(trace.info.warnings[0].starts_with("events that are not valid JSON, left out: 1; the first at line 2"));
    }
}

#[test]
fn a_lost_time_stamp_does_not_stretch_the_trace() {
    let extent = |first_duration: i64, later: i64| {
        let event = |time, duration| format!(r#"{{"ph":"X","name":"n","ts":{time},"dur":{duration}}}"#);
        let trace = parse([event(0, first_duration), event(later, 5), event(later + 5, 5)].join("\n")).unwrap();
        (trace.extent().duration() / 1000, trace.info.warnings.len())
    };
    assert_eq!(extent(0, 9_000_000), (10, 1));
    assert_eq!(extent(1_600_000_000_000_003, 1_600_000_000_000_000), (10, 1));
    assert_eq!(extent(3, 9_000_000), (9_000_010, 0), "a program may start up and then wait");
}

#[test]
fn counters_alone_are_drawn_as_rows() {
    let sample = |time, value| format!(r#"{{"ph":"C","name":"queue","ts":{time},"args":{{"value":{value}}}}}"#);
    let trace = parse([sample(4, 1), sample(1, 7)].join("\n")).unwrap();
    assert_eq!(spans(&trace), [("queue", 1000, 4000, 0), ("queue", 4000, 4000, 0)]);
    assert_eq!(column(&trace, "value"), ["7", "1"]);
}

#[test]
fn the_pieces_of_a_cpu_profile_make_a_track_of_the_profiled_thread() {
    let trace = parse(
        r#"[{"ph":"M","name":"thread_name","pid":1,"tid":1,"args":{"name":"Main"}},
            {"ph":"P","name":"Profile","id":"0x1","pid":1,"tid":1,"ts":9,"args":{"data":{"startTime":10}}},
            {"ph":"P","name":"ProfileChunk","id":"0x1","pid":1,"tid":8,"ts":20,"args":{"data":{"timeDeltas":[1,2],
             "cpuProfile":{"samples":[2,2],"nodes":[{"id":1,"callFrame":{"functionName":"(root)"}},
                                                    {"id":2,"parent":1,"callFrame":{"functionName":"draw"}}]}}}},
            {"ph":"P","name":"ProfileChunk","id":"0x1","pid":1,"tid":8,"ts":30,"args":{"data":{"timeDeltas":[4],
             "cpuProfile":{"samples":[2]}}}}]"#,
    )
    .unwrap();
    assert_eq!(spans(&trace), [("draw", 11_000, 17_000, 0)]);
    assert_eq!(track_names(&trace), ["process 1", "Main samples"]);
    assert_eq!(counts(&trace, ["samples", "spans"]), [3, 0]);
}
