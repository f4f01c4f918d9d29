//! Data that is built in memory.

use crate::harness::Sandbox;
use serde_json::Value;
use std::collections::BTreeMap;
use std::time::Duration;
use tracescape::{Data, Figure, GraphBuilder, TableBuilder, TraceBuilder};

const CHROME_TRACE: &str = r#"[
    {"ph":"M","name":"process_name","pid":1,"args":{"name":"server"}},
    {"ph":"M","name":"thread_name","pid":1,"tid":1,"args":{"name":"main"}},
    {"ph":"M","name":"thread_name","pid":1,"tid":2,"args":{"name":"disk"}},
    {"ph":"X","name":"parse","pid":1,"tid":1,"ts":10,"dur":20,"bind_id":"a","flow_out":true},
    {"ph":"X","name":"handle","pid":1,"tid":1,"ts":0,"dur":90},
    {"ph":"X","name":"read","pid":1,"tid":2,"ts":40,"dur":30,"bind_id":"a","flow_in":true},
    {"ph":"i","name":"miss","pid":1,"tid":2,"ts":35},
    {"ph":"C","name":"queue","pid":1,"ts":0,"args":{"value":3}},
    {"ph":"C","name":"queue","pid":1,"ts":50,"args":{"value":1}}]"#;

/// Holds what `CHROME_TRACE` does.
pub fn trace() -> Data {
    let us = Duration::from_micros;
    let mut trace = TraceBuilder::new("request");
    let [main, disk] = ["main", "disk"].map(|name| trace.track("server", name));
    let parse = trace.span(main, "parse", us(10)..us(30)).unwrap();
    trace.span(main, "handle", us(0)..us(90)).unwrap();
    let read = trace.span(disk, "read", us(40)..us(70)).unwrap();
    trace.instant(disk, "miss", us(35)).unwrap();
    trace.flow(parse, read).unwrap();
    trace.counter("server", "queue", us(0), 3.0).unwrap();
    trace.counter("server", "queue", us(50), 1.0).unwrap();
    trace.finish().unwrap()
}

const DOT_GRAPH: &str = "digraph { a; b [type=load]; c; d; a -> b [weight=2.5]; a -> c [weight=7]; b -> c [weight=1] }";

/// Holds what `DOT_GRAPH` does.
pub fn graph() -> Data {
    let mut graph = GraphBuilder::directed("roads");
    let [a, b, c, _] = ["a", "b", "c", "d"].map(|name| graph.vertex(name));
    graph.set_type(b, "load").unwrap();
    graph.weighted_edge(a, b, 2.5).unwrap();
    graph.weighted_edge(a, c, 7.0).unwrap();
    graph.weighted_edge(b, c, 1.0).unwrap();
    graph.finish().unwrap()
}

fn sales() -> Data {
    let mut table = TableBuilder::new("sales");
    table.texts("date", ["2024-01-01", "2024-01-02", "2024-01-03"]).unwrap();
    table.numbers("north, \"far\"", [1.125, 2.0, 4.0]).unwrap();
    table.numbers("south", [Some(3.0), None, Some(0.5)]).unwrap();
    table.finish().unwrap()
}

/// The file is called `name`, which must be the data's title too.
#[track_caller]
fn assert_same_as_file(view: &str, data: &Data, name: &str, content: &str, settings: &[(&str, &str)]) {
    let sandbox = Sandbox::new();
    sandbox.write(name, content);
    let flags: Vec<String> = settings.iter().map(|(key, value)| format!("--{key}={value}")).collect();
    let words: Vec<&str> = [view, name].into_iter().chain(flags.iter().map(String::as_str)).collect();
    let mut figure = Figure::from_data(view, data, settings).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&figure.facts().unwrap()).unwrap(), sandbox.facts(&words), "{view}");
    figure.set("size", "480x300").unwrap();
    figure.save(sandbox.path("memory.png")).unwrap();
    assert_eq!(sandbox.png("memory.png").differences(&sandbox.picture("480x300", &words), 0), 0, "{view}");
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: tracescape::Result<T>, message: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

#[test]
fn a_trace_has_the_facts_and_the_picture_of_its_file() {
    assert_same_as_file("timeline", &trace(), "request", CHROME_TRACE, &[("flows", "all")]);
    assert_same_as_file("flame", &trace(), "request", CHROME_TRACE, &[]);
    assert_same_as_file("stack", &trace(), "request", CHROME_TRACE, &[]);
}

#[test]
fn a_graph_has_the_facts_and_the_picture_of_its_file() {
    assert_same_as_file("infograph", &graph(), "roads", DOT_GRAPH, &[]);
    assert_same_as_file("dynamics", &graph(), "roads", DOT_GRAPH, &[("source", "a")]);
}

#[test]
fn a_table_has_the_facts_and_the_picture_of_its_file() {
    let csv = "date,\"north, \"\"far\"\"\",south\n2024-01-01,1.125,3\n2024-01-02,2,\n2024-01-03,4,0.5\n";
    assert_same_as_file("stack", &sales(), "sales", csv, &[]);

    let sizes = [10.0, 20.0, 40.0, 80.0, 160.0];
    let mut table = TableBuilder::new("sort");
    table.numbers("n", sizes).unwrap();
    table.numbers("steps", sizes.map(|n| n * n)).unwrap();
    let csv = "n,steps\n10,100\n20,400\n40,1600\n80,6400\n160,25600\n";
    assert_same_as_file("complexity", &table.finish().unwrap(), "sort", csv, &[]);

    let mut table = TableBuilder::new("flights");
    table.texts("from", ["a", "b"]).unwrap();
    table.texts("to", ["b", "c"]).unwrap();
    table.numbers("weight", [0.1, 1e21]).unwrap();
    assert_same_as_file("dynamics", &table.finish().unwrap(), "flights", "from,to,weight\na,b,0.1\nb,c,1e21\n", &[]);
}

#[test]
fn a_text_that_looks_like_a_comment_stays_a_row() {
    let mut table = TableBuilder::new("jobs");
    table.texts("name", ["# one", "// two", "three\nlines\nlong"]).unwrap();
    table.numbers("start", [0.0, 1.0, 2.0]).unwrap();
    table.numbers("end", [1.0, 2.0, 3.0]).unwrap();
    let figure = Figure::from_data("timeline", &table.finish().unwrap(), &[]).unwrap();
    assert_eq!(figure.fact::<u64>("elements").unwrap(), 3);
}

#[test]
fn data_is_built_on_one_thread_and_shown_on_another() {
    let builders = (TraceBuilder::new("trace"), GraphBuilder::directed("graph"), TableBuilder::new("table"));
    let data = trace();
    let figure = std::thread::scope(|scope| {
        let worker = scope.spawn(|| {
            drop(builders);
            Figure::from_data("timeline", &data, &[]).unwrap()
        });
        worker.join().unwrap()
    });
    assert_eq!(figure.fact::<u64>("elements").unwrap(), 4);
}

#[test]
fn facts_and_settings_are_read_as_values() {
    let figure = Figure::from_data("dynamics", &graph(), &[("source", "a")]).unwrap();
    let distances: BTreeMap<String, Option<f64>> = figure.fact("distances").unwrap();
    assert_eq!(distances["c"], Some(3.5));
    assert_eq!(figure.fact::<Option<u64>>("elements").unwrap(), None);
    assert_fails(figure.fact::<u64>("vertexes"), "Did you mean \"vertices\"");
    assert_fails(figure.fact::<bool>("vertices"), "cannot be read as bool");
    assert_eq!(figure.setting::<String>("source").unwrap(), "a");
    assert_eq!(figure.setting::<Option<f64>>("scale").unwrap(), None);
    assert_fails(figure.setting::<f64>("scale"), "read it as an Option");
    assert_fails(figure.setting::<Option<String>>("sorce"), "Did you mean \"source\"");
}

#[test]
fn a_bad_span_is_refused_and_leaves_the_trace_as_it_was() {
    let seconds = Duration::from_secs;
    let mut other = TraceBuilder::new("other");
    let foreign_track = other.track("p", "t");
    let foreign_span = other.span(foreign_track, "x", seconds(0)..seconds(1)).unwrap();
    let mut trace = TraceBuilder::new("mine");
    let track = trace.track("p", "t");
    let span = trace.span(track, "good", seconds(0)..seconds(1)).unwrap();

    assert_fails(trace.span(track, "late", seconds(2)..seconds(1)), "mine: span \"late\": it ends at 1s, before");
    assert_fails(trace.span(track, "long", seconds(0)..Duration::MAX), "limit of 146 years");
    assert_fails(trace.instant(foreign_track, "x", seconds(0)), "the track belongs to another builder");
    assert_fails(trace.flow(span, foreign_span), "the span belongs to another builder");
    assert_fails(trace.counter("p", "load", seconds(0), f64::NAN), "counter \"load\": its value at 0ns is NaN");
    let figure = Figure::from_data("timeline", &trace.finish().unwrap(), &[]).unwrap();
    assert_eq!(figure.fact::<u64>("elements").unwrap(), 1);
    assert_eq!(figure.fact::<Vec<String>>("warnings").unwrap(), [""; 0]);
    assert_fails(TraceBuilder::new("none").finish(), "none: the trace is empty");
}

#[test]
fn bad_edges_and_columns_are_refused() {
    let foreign = GraphBuilder::directed("other").vertex("a");
    let mut graph = GraphBuilder::directed("mine");
    let [a, b] = ["a", "b"].map(|name| graph.vertex(name));
    assert_fails(graph.edge(a, foreign), "mine: the vertex belongs to another builder");
    assert_fails(graph.set_type(foreign, "x"), "another builder");
    assert_fails(graph.weighted_edge(a, b, f64::INFINITY), "the edge from \"a\" to \"b\" weighs inf");
    let figure = Figure::from_data("infograph", &graph.finish().unwrap(), &[]).unwrap();
    assert_eq!(figure.fact::<u64>("edges").unwrap(), 0);

    let mut table = TableBuilder::new("mine");
    table.numbers("2024", [1.0, 2.0]).unwrap();
    assert_fails(table.texts("name", ["one"]), "column \"name\": it has 1 value, but \"2024\" has 2 values");
    assert_fails(table.numbers("x", [1.0, f64::NAN]), "the value at index 1 is NaN");
    assert_fails(table.numbers("2024", [1.0, 2.0]), "blank or taken");
    assert!(table.finish().is_ok());
}

#[test]
fn data_in_memory_refuses_what_only_a_file_can_do() {
    let sandbox = Sandbox::new();
    assert_fails(Figure::from_data("infograph", &trace(), &[]), "Show it as timeline or stack or flame");
    assert_fails(Figure::from_data("stack", &graph(), &[]), "the stack view shows no graph");
    let mut figure = Figure::from_data("timeline", &trace(), &[]).unwrap();
    let facts = figure.facts().unwrap();
    assert_fails(figure.set("encoding", "utf-8"), "this trace was built in memory");
    assert_fails(figure.save(sandbox.path("view.toml")), "a view file could not name it");
    assert_eq!(sandbox.files(), [""; 0]);
    figure.set("theme", "light").unwrap();
    figure.save(sandbox.path("kept.tscape")).unwrap();
    assert_eq!(Figure::open(sandbox.path("kept.tscape")).unwrap().facts().unwrap(), facts);

    let mut figure = Figure::from_data("stack", &sales(), &[]).unwrap();
    assert_fails(figure.set("delimiter", "tab"), "this table was built in memory");
    assert_eq!(figure.fact::<u64>("layers").unwrap(), 2);
    figure.set("column", "ignore=south").unwrap();
    assert_eq!(figure.fact::<u64>("layers").unwrap(), 1);
}
