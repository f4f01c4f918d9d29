use crate::harness::Sandbox;

const SIZE: &str = "400x300";

#[test]
fn a_parameter_rebuilds_the_graph_and_folding_changes_no_fact() {
    let sandbox = Sandbox::new();
    let facts = sandbox.facts(&["infograph", "builtin:wavefront", "--param", "n=10"]);
    let figures =
        ["vertices", "edges", "critical_path", "width", "work", "span"].map(|key| facts[key].as_u64().unwrap());
    assert_eq!(figures, [1000, 2700, 27, 75, 1000, 28]);
    assert_eq!(sandbox.facts(&["builtin:wavefront", "--param", "n=10", "--fold", "tile:3"]), facts);
    assert!(sandbox.fail(1, &["builtin:wavefront", "--param", "nn=3", "--json"]).contains("Did you mean \"n\"?"));
}

#[test]
fn a_digraph_comes_here_and_its_names_stay_text() {
    let sandbox = Sandbox::new();
    sandbox.write("g.dot", r#"digraph { "=1+1" -> "a <b> & c" }"#);
    assert_eq!(sandbox.facts(&["g.dot", "-o", "g.csv", "-o", "g.svg"])["view"], "infograph");
    assert!(sandbox.read("g.csv").ends_with("a <b> & c,operation,2,,level = 2,,'=1+1\n"));
    assert!(sandbox.read("g.svg").contains("a &lt;b&gt; &amp; c"));
}

#[test]
fn opening_each_macro_vertex_equals_opening_their_layer() {
    let sandbox = Sandbox::new();
    let picture = |flags: &str| {
        let words: Vec<_> =
            ["builtin:connected-groups", "--bare"].into_iter().chain(flags.split_whitespace()).collect();
        sandbox.picture(SIZE, &words)
    };
    let opened = picture("--fold block --open first --open second");
    assert!(opened == picture("--fold block --depth 1") && opened != picture("--fold block"));
}

#[test]
fn a_name_that_points_at_nothing_is_reported() {
    let facts = Sandbox::new().facts(&["builtin:givens", "--select", "0(9,9,9)", "--open", "0(1,2,2)"]);
    let warnings = facts["warnings"].as_array().unwrap();
    assert!(warnings.len() == 1 && warnings[0].as_str().unwrap().contains("0(9,9,9)"), "{warnings:?}");
}
