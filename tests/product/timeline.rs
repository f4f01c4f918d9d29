use crate::harness::Sandbox;

const SPANS: &str = r#"{"traceEvents": [
    {"ph": "M", "pid": 1, "tid": 2, "name": "thread_name", "args": {"name": "worker"}},
    {"ph": "X", "pid": 1, "tid": 2, "ts": 0, "dur": 100, "name": "=parent()", "cat": "work", "args": {"n": 1}},
    {"ph": "X", "pid": 1, "tid": 2, "ts": 10.5, "dur": 30, "name": "child"},
    {"ph": "b", "pid": 1, "id": 1, "ts": 20, "name": "request", "cat": "net"},
    {"ph": "e", "pid": 1, "id": 1, "ts": 90, "name": "request", "cat": "net"},
    {"ph": "i", "pid": 1, "tid": 2, "ts": 60, "name": "tick"},
    {"ph": "C", "pid": 1, "ts": 5, "name": "queue", "args": {"length": "3"}}
]}"#;

const FLAT: [&str; 5] = ["--bare", "--background", "#000000", "--cushion", "none"];

fn with_spans() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("spans", SPANS);
    sandbox
}

#[test]
fn a_trace_is_recognised_by_its_content_and_counted() {
    let facts = with_spans().facts(&["spans"]);
    assert_eq!((&facts["view"], &facts["elements"]), (&"timeline".into(), &4.into()));
    assert_eq!(
        facts["counts"],
        serde_json::json!({"spans": 2, "async_spans": 1, "instants": 1, "counters": 1, "flows": 0})
    );
}

#[test]
fn a_known_grey_is_encoded_once_and_half_cover_is_half_the_light() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "start,end,low,high,color\n0,2,0,2,#808080\n2,3,0,2,#ffffff\n");
    let picture = sandbox.picture("2x1", &[&["t.csv", "--time", "0..4", "--sampling", "linear"][..], &FLAT].concat());
    assert_eq!(picture.at(0, 0), [128; 3]);
    assert!(picture.at(1, 0)[0].abs_diff(188) <= 1, "{:?}", picture.at(1, 0));
}

#[test]
fn by_default_a_lone_speck_shows_in_an_overview() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "start,end,lane,color\n5500000,5500001,a,#ffffff\n");
    let words = [&["t.csv", "--time", "0..10000000"][..], &FLAT].concat();
    assert!(sandbox.picture("10x1", &words).at(5, 0)[0] > 80);
    assert_eq!(sandbox.picture("10x1", &[&words[..], &["--sampling", "replace"]].concat()).at(4, 0), [0; 3]);
}

#[test]
fn a_search_fades_what_does_not_match() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "start,end,lane,name,color\n0,1,a,Needle,#ffffff\n1,2,a,hay,#ffffff\n");
    let picture = sandbox.picture("2x1", &[&["t.csv", "--search", "needle"][..], &FLAT].concat());
    assert_eq!(picture.at(0, 0), [255; 3]);
    assert!((1..80).contains(&picture.at(1, 0)[0]), "{:?}", picture.at(1, 0));
}

#[test]
fn the_exported_table_is_exact_and_holds_no_formula() {
    let sandbox = with_spans();
    sandbox.succeed(&["spans", "-o", "out.csv"]);
    let table = sandbox.read("out.csv");
    let lines: Vec<_> = table.lines().collect();
    assert_eq!(lines[0], "start,end,low,high,name,category,thread,args");
    assert_eq!(lines[1], r#"0,100000,0,1,'=parent(),work,worker,"{""n"": 1}""#);
    assert_eq!(lines[2], "10500,40500,1,2,child,,worker,");
    assert_eq!(sandbox.facts(&["out.csv"])["elements"], 4);
}

#[test]
fn unknown_names_get_suggestions() {
    let sandbox = with_spans();
    assert!(sandbox.fail(1, &["spans", "--color", "nam", "--json"]).contains("Did you mean \"name\"?"));
    assert!(sandbox.fail(1, &["spans", "--region", "workr", "--json"]).contains("Did you mean \"worker\"?"));
    assert!(sandbox.fail(2, &["spans", "--bias", "-1", "--json"]).contains("from 0 to 10"));
}

#[test]
fn a_pack_gives_the_picture_of_its_trace() {
    let sandbox = Sandbox::new();
    let direct = sandbox.picture("400x300", &["builtin:heap", "--bare", "-o", "heap.tscape"]);
    assert!(sandbox.picture("400x300", &["heap.tscape", "--bare"]) == direct);
    assert_eq!(sandbox.facts(&["heap.tscape"]), sandbox.facts(&["builtin:heap"]));
}

#[test]
fn a_pack_of_version_1_opens_whole() {
    let counts = serde_json::json!({"spans": 2, "async_spans": 1, "instants": 1, "counters": 1});
    assert_opens_whole(include_bytes!("../fixtures/pack-v1.tscape"), counts);
}

#[test]
fn a_pack_of_version_2_opens_whole() {
    let counts = serde_json::json!({"spans": 2, "async_spans": 1, "instants": 1, "counters": 1, "flows": 0});
    assert_opens_whole(include_bytes!("../fixtures/pack-v2.tscape"), counts);
}

/// Each fixture is `SPANS` as its format version packed it, with `--cluster independent-fair`. Never make one anew.
fn assert_opens_whole(pack: &[u8], counts: serde_json::Value) {
    let sandbox = with_spans();
    sandbox.write("old.tscape", pack);
    for (input, output) in [("old.tscape", "old.csv"), ("spans", "new.csv")] {
        sandbox.succeed(&[input, "--cluster", "independent-fair", "--clusters", "2", "-o", output]);
    }
    assert_eq!(sandbox.read("old.csv"), sandbox.read("new.csv"));
    assert_eq!(sandbox.facts(&["old.tscape"])["counts"], counts);
}

#[test]
fn the_benchmark_reports_every_timing() {
    let timings = with_spans().succeed(&["spans", "--size", "320x200", "--benchmark"]);
    let timings: serde_json::Value = serde_json::from_str(&timings).unwrap();
    for key in ["/load_s", "/floor_ms", "/exact_ms", "/moving_ms/p50", "/moving_ms/p95", "/settle_ms/p95"] {
        assert!(timings.pointer(key).and_then(|time| time.as_f64()).is_some_and(|time| time > 0.0), "{key}");
    }
}

#[test]
fn a_pinned_lane_stays_in_sight_and_a_hidden_one_goes() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "start,end,lane,color\n0,1,a,#ff0000\n0,1,b,#00ff00\n0,1,c,#0000ff\n0,1,d,#ffffff\n");
    let column = |flags: &[&str]| {
        let picture = sandbox.picture("4x60", &[&["t.csv", "--color", "color"], flags, &FLAT].concat());
        [5, 35, 55].map(|y| picture.at(2, y))
    };
    let [red, green, blue, white] = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255; 3]];
    assert_eq!(column(&["--hide", "b", "--order", "d"]), [white, red, blue]);
    assert_eq!(column(&["--pin", "c", "--range", "1..4"]), [blue, green, white]);
    assert!(sandbox.fail(1, &["t.csv", "--hide", "x", "--json"]).contains("there is no track"));
}

/// A launch on one thread leads to a kernel on another, beside a span that has nothing to do with it.
const LAUNCH: &str = r##"[
    {"ph": "X", "pid": 1, "tid": 1, "ts": 0, "dur": 20, "name": "#ffffff", "bind_id": 1, "flow_out": true},
    {"ph": "X", "pid": 1, "tid": 1, "ts": 80, "dur": 20, "name": "#ffffff"},
    {"ph": "X", "pid": 1, "tid": 2, "ts": 60, "dur": 40, "name": "#ffffff", "bind_id": 1, "flow_in": true}
]"##;

#[test]
fn a_selected_kernel_shows_its_flow_and_what_it_waited_for() {
    let sandbox = Sandbox::new();
    sandbox.write("t.json", LAUNCH);
    let picture = |flags: &[&str]| sandbox.picture("100x60", &[&["t.json"], flags, &FLAT].concat());
    let has_arrow = |flags: &[&str]| picture(flags).at(40, 30) != [0; 3];
    assert!(!has_arrow(&[]) && has_arrow(&["--flows", "all"]) && has_arrow(&["--element", "2"]));
    assert!(!has_arrow(&["--element", "1"]) && !has_arrow(&["--element", "2", "--flows", "none"]));
    let causes = picture(&["--waited-for", "2", "--hide-rest"]);
    assert_eq!([causes.at(5, 5), causes.at(90, 5), causes.at(90, 50)], [[255; 3], [0; 3], [255; 3]]);
    assert!(sandbox.fail(1, &["t.json", "--element", "3", "--json"]).contains("from 0 to 2"));
}

#[test]
fn a_box_sums_up_only_its_rows() {
    let facts = with_spans().facts(&["spans", "--select", "0..20000", "--select-rows", "1..2"]);
    assert_eq!((&facts["selection"]["elements"], &facts["selection"]["amount"]), (&1.into(), &9500.0.into()));
}

#[test]
fn the_environment_chooses_the_renderer() {
    let sandbox = with_spans();
    let benchmark = |renderer| {
        let mut command = sandbox.command(&["spans", "--size", "64x48", "--benchmark"]);
        command.env("TRACESCAPE_RENDERER", renderer).output().unwrap()
    };
    for renderer in ["gpu", "cpu"] {
        let timings: serde_json::Value = serde_json::from_slice(&benchmark(renderer).stdout).unwrap();
        assert_eq!(timings["renderer"], renderer);
        assert!(timings["upload_bytes"]["p50"].as_f64().unwrap() > 0.0);
    }
    assert!(String::from_utf8_lossy(&benchmark("fast").stderr).contains("Set it to gpu or cpu"));
}

#[test]
fn a_pack_with_stored_summaries_gives_the_picture_of_its_table() {
    let sandbox = Sandbox::new();
    let row = |index: usize| {
        format!("{},{},{},{}\n", 7 * index, 7 * index + index % 9, index % 3, ["a", "b"][index / 5000 % 2])
    };
    sandbox.write("t.csv", format!("start,end,lane,name\n{}", (0..70_000).map(row).collect::<String>()));
    let direct = sandbox.picture("90x30", &["t.csv", "--bare", "-o", "t.tscape"]);
    let pack = std::fs::read(sandbox.path("t.tscape")).unwrap();
    assert!(pack.windows(9).any(|bytes| bytes == b"summaries") && pack.len() < 20 * 70_000);
    assert!(sandbox.picture("90x30", &["t.tscape", "--bare"]) == direct);
    let recolored = |input| sandbox.picture("90x30", &[input, "--bare", "--color", "lane"]);
    assert!(recolored("t.tscape") == recolored("t.csv") && recolored("t.csv") != direct);
}
