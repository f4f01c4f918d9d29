//! Views side by side: what they share, and how they are stored.

use crate::harness::{Picture, Sandbox};
use serde_json::json;

/// `main` calls `parse` from 10 to 40 µs, and `emit` from 50 to 95 µs.
pub const CALLS: &str = r#"[
    {"ph": "X", "name": "main", "ts": 0, "dur": 100, "pid": 1, "tid": 1},
    {"ph": "X", "name": "parse", "ts": 10, "dur": 30, "pid": 1, "tid": 1},
    {"ph": "X", "name": "emit", "ts": 50, "dur": 45, "pid": 1, "tid": 1}
]"#;
const THREE_PANES: &[&str] = &["timeline", "calls.json", "--beside=flame", "--beside=stack --order input"];

fn with_calls() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("calls.json", CALLS);
    sandbox
}

/// The pixels of each of `THREE_PANES`.
fn by_pane(picture: &Picture) -> [Vec<[u8; 3]>; 3] {
    let height = picture.pixels.len() / picture.width;
    let mut panes: [Vec<_>; 3] = Default::default();
    for (index, &pixel) in picture.pixels.iter().enumerate() {
        let is_left = index % picture.width < picture.width / 2;
        panes[if is_left { 0 } else { 1 + index / picture.width * 2 / height }].push(pixel);
    }
    panes
}

#[test]
fn a_flame_graph_weighs_the_time_that_the_timeline_selects() {
    let facts = with_calls().facts(&[THREE_PANES, &["--select=0..30000"]].concat());
    let views: Vec<_> = facts["panes"].as_array().unwrap().iter().map(|pane| &pane["view"]).collect();
    assert_eq!(views, ["timeline", "flame", "stack"]);
    assert_eq!(facts["panes"][1]["self"], json!({"parse": 20_000, "main": 10_000}));
}

#[test]
fn a_view_alone_has_no_list_of_panes() {
    assert_eq!(with_calls().facts(&["timeline", "calls.json"]).get("panes"), None);
}

#[test]
fn every_pane_lights_what_is_selected() {
    let sandbox = with_calls();
    let picture = |flags: &[&str]| by_pane(&sandbox.picture("800x600", &[THREE_PANES, flags].concat()));
    let plain = picture(&[]);
    for selection in ["--select-name=parse", "--element=1", "--select=20000..60000"] {
        let lit = picture(&[selection]);
        assert!((0..3).all(|pane| lit[pane] != plain[pane]), "{selection}");
    }
}

#[test]
fn a_name_has_one_colour_in_all_panes() {
    let sandbox = with_calls();
    // Whatever the order of the layers, the stack is all `parse` at 25 µs and all `emit` at 70 µs.
    let words = ["timeline", "calls.json", "--cushion=none", "--bare", "--area=0..1,0..0.5"];
    let picture = sandbox.picture("400x200", &[&words[..], &["--beside=stack --area 0..1,0.5..1"]].concat());
    let [parse, emit] = [100, 280].map(|x| [picture.at(x, 75), picture.at(x, 170)]);
    assert!(parse[0] == parse[1] && emit[0] == emit[1] && parse != emit, "{parse:?} and {emit:?}");
}

#[test]
fn panes_and_their_selection_are_restored_to_the_same_picture() {
    let sandbox = with_calls();
    let flags = ["--select=20000..60000", "--select-name=emit", "-o", "view.toml"];
    let saved = sandbox.picture("800x600", &[THREE_PANES, &flags].concat());
    assert!(saved == sandbox.picture("800x600", &["view.toml"]));
}

#[test]
fn a_pane_that_cannot_be_shown_is_named() {
    let sandbox = with_calls();
    let fails = |status, beside: &str| sandbox.fail(status, &["timeline", "calls.json", "--beside", beside, "--json"]);
    assert!(fails(2, "flam").contains("\"flame\""));
    assert!(fails(2, "flame --botom-up").contains("--bottom-up"));
    assert!(fails(1, "dynamics").contains("calls.json"));
}
