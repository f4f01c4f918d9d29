use crate::harness::Sandbox;
use serde_json::json;

/// `wild` bends whatever lies on it, so it belongs on top.
const TABLE: &str = "day,wild,calm <&>,tiny\n2024-01-01,1,8,1\n2024-01-02,9,8,1\n2024-01-03,1,8,1\n2024-01-04,9,8,1\n";

fn with_table() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", TABLE);
    sandbox
}

#[test]
fn a_table_of_dates_opens_here_with_the_wild_layer_on_top() {
    let facts = with_table().facts(&["t.csv"]);
    assert_eq!((&facts["view"], &facts["layers"], &facts["points"]), (&json!("stack"), &json!(3), &json!(4)));
    assert_eq!(facts["order"][2], "wild");
    // Only its top line bends: by 16 under 9 and under 1, at half weight, in a total of 56.
    assert!((facts["cost"].as_f64().unwrap() - 80.0 / 56.0).abs() < 1e-12);
    assert!(facts["input_cost"].as_f64() > facts["cost"].as_f64());
}

#[test]
fn top_time_and_hide_choose_what_is_written() {
    let sandbox = with_table();
    let flags = ["--top", "2", "--time", "2024-01-02..2024-01-03", "--hide", "wild", "--order", "input"];
    sandbox.succeed(&[&["stack", "t.csv", "-o", "out.csv"][..], &flags].concat());
    assert_eq!(sandbox.read("out.csv"), "day,calm <&>,1 other\n2024-01-02,8,1\n2024-01-03,8,1\n");
}

#[test]
fn a_trace_is_stacked_by_an_attribute_over_a_time() {
    let sandbox = Sandbox::new();
    let span = |name, start, tid| json!({"name": name, "ph": "X", "ts": start, "dur": 100, "pid": 1, "tid": tid});
    sandbox.write("t.json", json!([span("early", 0, 1), span("late", 100, 1), span("late", 100, 2)]).to_string());
    let order =
        |time| sandbox.facts(&["stack", "t.json", "--by", "name", "--order", "input", "--time", time])["order"].take();
    assert_eq!(order("0..200000"), json!(["late", "early"]));
    assert_eq!(order("0..50000.5"), json!(["early"]));
}

#[test]
fn layers_fill_their_share_of_the_picture_without_seams() {
    let sandbox = Sandbox::new();
    let row = |time: usize| (0..300).fold(time.to_string(), |row, layer| format!("{row},{}", 1 + (layer + time) % 3));
    sandbox.write("t.csv", (0..7).map(row).collect::<Vec<_>>().join("\n"));
    let on = |background| {
        let flags =
            ["stack", "t.csv", "--order", "input", "--baseline", "normalised", "--bare", "--background", background];
        sandbox.picture("100x60", &flags)
    };
    assert_eq!(on("#000000").differences(&on("#ffffff"), 3), 0);

    sandbox.write("t.csv", "t,low,high\n0,1,3\n1,1,3\n");
    let picture = on("#000000");
    assert_eq!((0..60).filter(|&y| picture.at(50, y) == picture.at(50, 59)).count(), 15);
}

#[test]
fn names_are_text_inside_the_layers_and_in_the_legend() {
    let sandbox = with_table();
    let uses = |labels| {
        sandbox.succeed(&["stack", "t.csv", labels, "-o", "out.svg"]);
        sandbox.read("out.svg").matches(">calm &lt;&amp;&gt;</text>").count()
    };
    assert_eq!([uses("--labels"), uses("--labels=false")], [2, 1]);
}

#[test]
fn the_legend_counts_layers_too_thin_to_see_and_keeps_hidden_ones() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "t,wide,hair,wisp,unwanted\n0,9000,1,2,1\n1,9000,2,1,1\n");
    sandbox.succeed(&["stack", "t.csv", "--labels=false", "--hide=unwanted", "-o", "out.svg"]);
    let svg = sandbox.read("out.svg");
    let listed = ["wide", "hair", "wisp", "unwanted", "+2 more"].map(|name| svg.contains(&format!(">{name}</text>")));
    assert_eq!(listed, [true, false, false, true, true]);
}

#[test]
fn the_tour_moves_even_when_the_order_is_already_best() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "t,a,b\n0,1,1\n1,1,1\n2,1,1\n");
    sandbox.succeed(&["stack", "t.csv", "--bare", "--size", "64x64", "--duration", "1", "--fps", "5", "-o", "%d.png"]);
    // The layers are half way to their order after a quarter of the tour.
    let [first, middle, last] = [1, 2, 5].map(|frame| sandbox.png(&format!("{frame}.png")));
    assert!(first.differences(&middle, 24) > 300);
    assert_eq!(first.differences(&last, 0), 0);
}

#[test]
fn a_heap_gives_its_true_peak_however_brief() {
    let sandbox = Sandbox::new();
    let quiet = "+ 0\n- 0\n".repeat(2000);
    sandbox.write(
        "heap.txt",
        format!("v 10400 3\ns 1 f\ni 10 0 1\nt 1 0\na 8 1\na 100000 1\n+ 0\n{quiet}+ 1\n- 1\n{quiet}"),
    );
    assert_eq!(sandbox.facts(&["heap.txt"])["counts"]["peak_bytes"], 0x100008);
    sandbox.succeed(&["heap.txt", "-o", "heap.svg"]);
    assert!(sandbox.read("heap.svg").contains("peak 1 MiB; each step shows its mean"));
}
