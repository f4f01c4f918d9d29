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

#[test]
fn a_c_function_gives_its_loops_its_elements_and_its_source() {
    let sandbox = Sandbox::new();
    sandbox.write("sums.c", "void sums(int n, double *a) {\n  for (int i = 1; i < n; i++)\n    a[i] += a[i - 1];\n}\n");
    let facts = sandbox.facts(&["sums.c", "--param", "n=4", "--line", "3", "-o", "g.csv", "-o", "g.svg"]);
    assert_eq!(facts["loops"], serde_json::json!([{"line": 2, "index": "i", "verdict": "carries", "variable": "a"}]));
    assert!(sandbox.read("g.csv").ends_with("1(3),a[i] += a[i - 1],3,1,i = 3,,1(2),3,a[3]\n"));
    let picture = sandbox.read("g.svg");
    assert!(["a[i] += a[i - 1];", "carries a", "line 3: 3 operations"].iter().all(|text| picture.contains(text)));
}

#[test]
fn a_search_a_slice_and_a_kind_of_edge_each_change_the_picture() {
    let sandbox = Sandbox::new();
    sandbox.write("g.dot", "digraph { fetch [type=io]; fetch -> parse -> check -> link; fetch -> link }");
    let picture = |flags: &[&str]| sandbox.picture(SIZE, &[&["g.dot", "--bare"], flags].concat());
    for flags in [["--search", "PARS"], ["--slice", "level=2.."], ["--edges", "io"]] {
        assert!(picture(&flags) != picture(&[]), "{flags:?}");
    }
    let warnings = sandbox.facts(&["g.dot", "--slice", "lvel=1", "--edges", "disk"])["warnings"].to_string();
    assert!(warnings.contains("Did you mean") && warnings.contains("disk"), "{warnings}");
}
