//! Graph algorithm dynamics.

use crate::harness::Sandbox;
use serde_json::json;

const EDGES: &str = "from,to,weight\nLas Vegas,Reno,5\nLas Vegas,Elko,1\nElko,Reno,1\nReno,Reno,3\nEly,Reno,2\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.csv", EDGES);
    sandbox
}

#[test]
fn the_default_is_dijkstra_from_the_first_vertex() {
    let facts = sandbox().facts(&["g.csv"]);
    assert_eq!((&facts["view"], &facts["vertices"], &facts["reached"]), (&json!("dynamics"), &json!(4), &json!(3)));
    assert_eq!(facts["distances"], json!({"Las Vegas": 0.0, "Reno": 2.0, "Elko": 1.0}));
}

#[test]
fn the_default_source_is_not_a_vertex_that_leads_nowhere() {
    let sandbox = Sandbox::new();
    sandbox.write("g.dot", "digraph { lone; end; loop -> loop; start -> end }");
    assert_eq!(sandbox.facts(&["dynamics", "g.dot"])["source"], "start");
}

#[test]
fn edits_and_further_runs_come_back_from_a_view_file() {
    let sandbox = sandbox();
    let edits = ["remove-vertex Elko", "add-vertex Tonopah", "add-edge Reno Tonopah 4", "weight 'Las Vegas' Reno 6"];
    let mut words = vec!["dynamics", "g.csv", "--run", "kruskal", "--bookmark", "2 a note", "--place", "Reno 0,0"];
    words.extend(edits.iter().flat_map(|edit| ["--edit", edit]));
    let first = sandbox.picture("480x320", &[&words[..], &["-o", "view.toml"]].concat());
    assert!(first == sandbox.picture("480x320", &["view.toml"]));
    let facts = sandbox.facts(&["view.toml"]);
    assert_eq!(facts["distances"], json!({"Las Vegas": 0.0, "Reno": 6.0, "Tonopah": 10.0}));
    assert_eq!(facts["further_runs"][0]["tree_weight"], 12.0);
}

#[test]
fn a_target_gets_its_shortest_path_before_and_after_an_edit() {
    let sandbox = sandbox();
    let facts = sandbox.facts(&["g.csv", "--target", "Reno", "--edit", "weight Elko Reno 9", "--run", "unedited"]);
    assert_eq!(facts["path"], json!(["Las Vegas", "Reno"]));
    assert_eq!(facts["further_runs"][0]["path"], json!(["Las Vegas", "Elko", "Reno"]));
    assert_eq!(sandbox.facts(&["g.csv", "--target", "Ely"])["path"], json!([]));
}

#[test]
fn runs_can_be_stretched_and_vertices_coloured_by_distance() {
    let sandbox = Sandbox::new();
    let picture = |flags: &[&str]| {
        sandbox.picture("480x320", &[&["builtin:lecture", "--run", "kruskal", "--bare"], flags].concat())
    };
    assert!(picture(&["--stretch"]) != picture(&[]) && picture(&["--color-by-distance"]) != picture(&[]));
}

#[test]
fn mistakes_name_the_way_out() {
    let sandbox = sandbox();
    let refusal = |flags: &[&str]| sandbox.fail(1, &[&["dynamics", "g.csv", "--json"], flags].concat());
    let negative = refusal(&["--edit", "weight Elko Reno -1"]);
    assert!(negative.contains(r#"from "Elko" to "Reno""#) && negative.contains("bellman-ford"), "{negative}");
    assert!(refusal(&["--source", "las vega"]).contains(r#"Did you mean "Las Vegas"?"#));
    assert!(refusal(&["--algorithm", "bellman-ford", "--edit", "add-edge Reno Elko -2"]).contains("negative cycle"));
    assert!(refusal(&["--edit", "remove-edge Reno Elko"]).contains("there is no edge"));
}

#[test]
fn a_step_log_is_shown_up_to_where_its_program_crashed() {
    let sandbox = Sandbox::new();
    let lines = [
        r#"{"event":"graph","algorithm":"Mine","source":"a"}"#,
        r#"{"event":"visit","vertex":"a","memory":16}"#,
        r#"{"event":"reach","from":"a","to":"=c","value":5}"#,
        r#"{"event":"reach","from":"b","to":"=c","value":3,"operations":7}"#,
        r#"{"event":"visit","ver"#,
    ];
    sandbox.write("log.jsonl", lines.join("\n"));
    let facts = sandbox.facts(&["log.jsonl", "-o", "steps.csv"]);
    assert_eq!((&facts["algorithm"], &facts["steps"], &facts["operations"]), (&json!("Mine"), &json!(3), &json!(9)));
    assert!(facts["warnings"][0].as_str().unwrap().contains("cut short"));
    assert_eq!(sandbox.read("steps.csv").lines().last(), Some("1,3,replace,b,'=c,a,3,7,16"));
}

#[test]
fn a_small_graph_is_all_vectors_in_svg_and_a_large_one_is_splatted() {
    let sandbox = Sandbox::new();
    for (demo, pictures) in [("builtin:lecture", 0), ("builtin:roads", 2)] {
        sandbox.succeed(&[demo, "--size", "640x360", "-o", "out.svg"]);
        assert_eq!(sandbox.read("out.svg").matches("<image").count(), pictures, "{demo}");
    }
}
