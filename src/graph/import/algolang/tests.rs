use crate::error::Result;
use crate::graph::import::built;
use crate::graph::{BuildOptions, DependencyGraph, Role};

fn graph_of(text: &str) -> Result<DependencyGraph> {
    built(text, &BuildOptions::default())
}

/// Vertices, edges, critical path and width.
fn facts(text: &str) -> (u64, u64, u32, u32) {
    let summary = &graph_of(text).unwrap().summary;
    (summary.vertices, summary.edges, summary.critical_path(), summary.width())
}

fn fault(text: &str) -> String {
    graph_of(text).err().expect("an error").to_string()
}

fn block(range: &str, inside: &str) -> String {
    format!(r#"<block dims="1"><arg name="i" val="{range}"/>{inside}</block>"#)
}

fn algo(inside: &str) -> String {
    format!("<algo>{inside}</algo>")
}

#[test]
fn files_are_read_as_people_write_them() {
    let text = r#"<!-- first --><?xml version = "1.0"?>
        <algo><params><param name = "N" type = "float" value = "4.9"></param></params>
        <block dims = "1"><arg name = "i" val = "1..n"></arg> a note
          <vertex condition = "i < 9 && i &gt; 0"><in src = "max(i – 1, 0)"></in></vertex>
        </block></algo>"#;
    assert_eq!(facts(text), (4, 3, 3, 1));
    let warnings = &graph_of(text).unwrap().warnings;
    assert!(warnings[0].contains("line 3") && warnings[1].starts_with("dropped 1 source "), "{warnings:?}");
}

#[test]
fn every_rule_that_holds_makes_a_vertex_and_the_newest_is_found() {
    let rules = r#"<vertex type="0"/><vertex><in src="i-1"/><in src="i-1"/></vertex>"#;
    assert_eq!(facts(&algo(&block("1..3", rules))), (6, 4, 2, 1));
}

#[test]
fn nested_blocks_take_turns_only_from_three_loops_on() {
    let nest = |inner_loops: &str| {
        let reads_later_block = r#"<block id="a"><vertex><in bsrc="0::b" src="i-1"/></vertex></block>"#;
        let later = format!(r#"<block id="b">{inner_loops}<vertex><in bsrc="0::a" src="i"/></vertex></block>"#);
        facts(&algo(&block("1..3", &format!("{reads_later_block}{later}"))))
    };
    let single = r#"<arg name="j" val="0..0"/>"#;
    assert_eq!([1, 2, 3].map(|loops| nest(&single.repeat(loops)).2), [1, 5, 5]);
}

#[test]
fn stand_ins_change_no_fact() {
    let text =
        algo(&block("1..3", r#"<vertex type="0"><in src="i-2"/><in src="1e30"/><in bsrc="x" src="i"/></vertex>"#));
    let [plain, drawn] =
        [false, true].map(|inputs| built(&text, &BuildOptions { inputs, ..BuildOptions::default() }).unwrap());
    assert_eq!(format!("{:?}", plain.summary), format!("{:?}", drawn.summary));
    assert_eq!(drawn.vertices.iter().filter(|vertex| vertex.role == Role::StandIn).count(), 6);
}

#[test]
fn macro_ports_pass_values_on_without_a_level() {
    let inside = r#"<vertex condition="i<3" type="0"/><vertex condition="i=3"><in src="2"/></vertex>
        <vertex condition="i>3" type="0"><in src="if(i=4, 1, 3)"/></vertex>"#;
    let chain = |ports: &str| {
        let outer = block("1..4", &format!(r#"<vertex macro="m"><in src="i-1" condition="i>1" {ports}/></vertex>"#));
        algo(&format!(r#"<macro name="m">{}</macro>{outer}"#, block("1..5", inside)))
    };
    let span = |ports| graph_of(&chain(ports)).unwrap().summary.span;
    assert_eq!([r#"input="2" output="2""#, r#"input="2" output="1""#, r#"input="1""#, ""].map(span), [4, 1, 1, 4]);
    assert!(fault(&chain(r#"input="3""#)).contains("no input 3: the macro has 2 inputs"));
    assert!(fault(&chain(r#"output="3""#)).contains("no output 3"));
}

#[test]
fn errors_point_at_the_line_and_the_expression() {
    let message = fault(&algo(&block("1..3", "\n<vertex\n condition=\"i > mm\"/>")));
    assert!(message.starts_with("test: line 3, condition=\"i > mm\": \"mm\" is neither"), "{message}");
    assert!(fault(&algo(&block("1..3", "<vertex conditon=\"\"/>"))).contains("Did you mean \"condition\"?"));
    assert!(fault("<algo>\n<block>\n</algo>").contains("line 3: </algo> comes while <block> from line 2 is open"));
    assert!(fault(&algo(&block("1..1/0", ""))).contains("val=\"1..1/0\": a bound is inf"));
}

#[test]
fn input_beyond_a_limit_is_refused() {
    let endless = r#"<macro name="m"><block><vertex macro="m"/></block></macro><block><vertex macro="m"/></block>"#;
    let cases = [
        (algo(&block("1..99999999", "<vertex/>")), "limit of 10,000,000 points"),
        (algo(&block("1..9999999", &"<vertex condition='i*i=0'/>".repeat(200))), "limit of 5,000,000,000 steps"),
        (algo(&block("1..2", &r#"<arg name="j" val="1..1"/>"#.repeat(8))), "limit of 8"),
        (format!("<algo>{}", "<block>".repeat(1000)), "limit of 64"),
        (algo(endless), "limit of 32"),
    ];
    for (text, wanted) in cases {
        assert!(fault(&text).contains(wanted), "{}", fault(&text));
    }
}
