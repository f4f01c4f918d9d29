//! The flame view, comparisons, and several traces as one.

use crate::harness::Sandbox;
use serde_json::json;

fn write_run(sandbox: &Sandbox, file: &str, parse_microseconds: u32) {
    let span = |name, ts, dur| json!({"ph": "X", "name": name, "pid": 1, "tid": 1, "ts": ts, "dur": dur});
    let spans = [span("main", 0, 80 + parse_microseconds), span("=draw", 5, 50), span("parse", 60, parse_microseconds)];
    sandbox.write(file, json!(spans).to_string());
}

#[test]
fn the_gate_fails_after_the_outputs_are_written_and_names_what_grew() {
    let sandbox = Sandbox::new();
    write_run(&sandbox, "before.json", 20);
    write_run(&sandbox, "after.json", 30);
    let compare = ["flame", "after.json", "--against", "before.json"];
    let facts = sandbox.facts(&[&compare[..], &["--max-growth", "10"]].concat());
    assert_eq!(facts["change"], json!({"parse": 10_000}));
    assert_eq!(facts["self"], json!({"=draw": 50_000, "main": 30_000, "parse": 30_000}));

    let complaint = sandbox.fail(1, &[&compare[..], &["--max-growth", "9.9", "-o", "names.csv"]].concat());
    assert!(complaint.contains("up 10%") && complaint.contains("\"parse\""), "{complaint}");
    let table = sandbox.read("names.csv");
    assert_eq!(table.lines().nth(1), Some("parse,30000,30000,1,20000,20000,10000,10000"));
    assert!(table.contains("'=draw"), "{table}");
}

#[test]
fn a_comparison_survives_a_view_file() {
    let sandbox = Sandbox::new();
    write_run(&sandbox, "before.json", 20);
    write_run(&sandbox, "after.json", 30);
    let flags = ["flame", "after.json", "--against", "before.json", "--bottom-up", "--async", "-o", "view.toml"];
    assert!(sandbox.picture("400x300", &flags) == sandbox.picture("400x300", &["view.toml"]));
}

#[test]
fn a_node_is_drawn_however_narrow_or_deep_it_is() {
    let sandbox = Sandbox::new();
    let deep: Vec<String> = (0..500).map(|depth| format!("f{depth}")).collect();
    sandbox.write("stacks", format!("main;wide 1000000000\nmain;{} 1\n", deep.join(";")));
    let picture = sandbox.picture("200x100", &["flame", "stacks", "--bare", "--background", "#000000"]);
    assert!((0..100).all(|y| picture.at(199, y) != [0; 3]));
    assert_eq!(picture.at(198, 60), [0; 3]);
}

#[test]
fn several_traces_open_in_every_view_of_traces_and_go_to_parquet() {
    let sandbox = Sandbox::new();
    write_run(&sandbox, "one.json", 20);
    write_run(&sandbox, "two.json", 30);
    assert_eq!(sandbox.facts(&["flame", "one.json", "two.json"])["total"], 210_000);
    assert_eq!(sandbox.facts(&["flame", "one.json", "two.json", "--region", "two.json"])["total"], 110_000);
    assert_eq!(sandbox.facts(&["stack", "one.json", "two.json", "--by", "input"])["layers"], 2);
    sandbox.succeed(&["one.json", "two.json", "--align", "parse", "-o", "both.parquet"]);
    assert_eq!(sandbox.facts(&["timeline", "both.parquet"])["elements"], 6);
}
