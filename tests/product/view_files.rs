//! Saved views and the tours in them.

use crate::command_line::{SPANS, VIEWS, with_spans};
use crate::harness::Sandbox;
use std::fs;

const VERSION_1: &str = include_str!("../fixtures/view-v1/view.toml");
const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];

fn with_fixture() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("view.toml", VERSION_1);
    sandbox.write("jobs.csv", include_str!("../fixtures/view-v1/jobs.csv"));
    sandbox
}

/// The empty top, and the left and right of the data.
fn landmarks(sandbox: &Sandbox, name: &str) -> [[u8; 3]; 3] {
    let picture = sandbox.png(name);
    [picture.at(20, 2), picture.at(5, 15), picture.at(35, 15)]
}

#[test]
fn version_1_opens_and_its_tour_unsets_settings_and_changes_the_theme() {
    let sandbox = with_fixture();
    sandbox.succeed(&["view.toml", "-o", "still.png", "-o", "%d.png", "-o", "again.toml"]);
    assert_eq!(landmarks(&sandbox, "still.png"), [[0; 3], RED, BLUE]);
    assert_eq!(landmarks(&sandbox, "1.png"), [[0; 3], RED, RED]);
    assert_eq!(landmarks(&sandbox, "5.png"), [[255; 3], RED, BLUE]);
    assert!(!sandbox.path("6.png").exists(), "2.5 seconds at 2 frames a second");

    sandbox.succeed(&["again.toml", "-o", "again-%d.png", "-o", "third.toml"]);
    assert!((1..=5).all(|n| sandbox.png(&format!("{n}.png")) == sandbox.png(&format!("again-{n}.png"))));
    assert_eq!(sandbox.read("again.toml"), sandbox.read("third.toml"));
    assert!(sandbox.read("third.toml").contains("The second job"));
}

#[test]
fn version_2_opens_with_its_panes_and_plays_its_scenes_in_order() {
    let sandbox = with_fixture();
    sandbox.write("view.toml", include_str!("../fixtures/view-v2/view.toml"));
    sandbox.succeed(&["view.toml", "-o", "still.png", "-o", "%d.png", "-o", "again.toml"]);
    assert_eq!(landmarks(&sandbox, "still.png"), [[0; 3], RED, BLUE]);
    assert_eq!(landmarks(&sandbox, "3.png"), [[0; 3], RED, RED], "the second pane has moved");
    assert_eq!(landmarks(&sandbox, "5.png"), [[255; 3], BLUE, BLUE]);
    assert!(!sandbox.path("6.png").exists(), "2.5 seconds at 2 frames a second");

    sandbox.succeed(&["again.toml", "-o", "again-%d.png"]);
    assert!((1..=5).all(|n| sandbox.png(&format!("{n}.png")) == sandbox.png(&format!("again-{n}.png"))));
}

#[test]
fn several_view_files_are_the_scenes_of_one_film() {
    let sandbox = with_fixture();
    sandbox.succeed(&["view.toml", "--background=#00ff00", "-o", "green.toml"]);
    sandbox.succeed(&["view.toml", "green.toml", "-o", "%d.png"]);
    assert_eq!([landmarks(&sandbox, "1.png")[0], landmarks(&sandbox, "6.png")[0]], [[0; 3], [0, 255, 0]]);
    assert!(sandbox.path("10.png").exists() && !sandbox.path("11.png").exists());
}

#[test]
fn flags_override_the_file_and_reach_its_keyframes() {
    let sandbox = with_fixture();
    sandbox.succeed(&["view.toml", "--background", "#00ff00", "-o", "still.png", "-o", "%d.png"]);
    assert_eq!([landmarks(&sandbox, "still.png")[0], landmarks(&sandbox, "1.png")[0]], [[0, 255, 0]; 2]);
}

#[test]
fn every_view_is_restored_to_the_same_picture() {
    let sandbox = Sandbox::new();
    for view in VIEWS {
        let saved = sandbox.picture("320x200", &[view, "--theme=light", "-o", "view.toml"]);
        assert!(saved == sandbox.picture("320x200", &["view.toml"]), "{view}");
    }
}

#[test]
fn a_view_file_moves_with_its_data() {
    let sandbox = Sandbox::new();
    for folder in ["here/data", "here/views"] {
        fs::create_dir_all(sandbox.path(folder)).unwrap();
    }
    sandbox.write("here/data/spans.csv", SPANS);
    let input = sandbox.path("here/data/spans.csv");
    let saved = sandbox.picture("200x120", &[input.to_str().unwrap(), "--time=20..60", "-o", "here/views/view.toml"]);
    fs::rename(sandbox.path("here"), sandbox.path("there")).unwrap();
    assert!(saved == sandbox.picture("200x120", &["there/views/view.toml"]));
}

#[test]
fn mistakes_are_named_with_their_place() {
    let sandbox = with_fixture();
    for (right, wrong, expected) in [
        ("cushion =", "cushon =", ["line 8", "\"cushion\""]),
        ("\"none\"", "\"soft\"", ["line 8", "soft"]),
        ("fps = 2", "fps = 0", ["line 13", "fps"]),
        ("hold = 1", "hodl = 1", ["line 21", "hodl"]),
        ("hold = 1", "hold = -1", ["keyframe 1", "hold"]),
        ("theme =", "size =", ["line 31", "size"]),
        ("\"time\", ", "\"tiem\", ", ["keyframe 2", "\"time\""]),
        ("version = 1", "version = 3\nnew = true", ["version 3", "newer"]),
        ("version = 1", "", ["not a view file", "version = 2"]),
        ("fps = 2", "output = \"written.png\"", ["line 13", "\"output\" is not a setting"]),
    ] {
        sandbox.write("wrong.toml", VERSION_1.replace(right, wrong));
        let message = sandbox.fail(1, &["wrong.toml", "--json"]);
        assert!(expected.iter().chain(&["wrong.toml"]).all(|part| message.contains(part)), "{wrong}: {message}");
    }
    assert_eq!(sandbox.files(), ["jobs.csv", "view.toml", "wrong.toml"]);
}

#[test]
fn a_view_file_and_its_data_count_as_inputs() {
    let sandbox = with_spans();
    sandbox.succeed(&["spans.csv", "-o", "view.toml"]);
    for output in ["view.toml", "spans.csv"] {
        assert!(sandbox.fail(2, &["view.toml", "-o", output]).contains("is an input"));
    }
    assert!(sandbox.fail(2, &["timeline", "-", "-o", "piped.toml"]).contains("pipe"));
}
