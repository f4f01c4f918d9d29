//! What first pictures and callouts say.

use crate::harness::Sandbox;

fn svg(sandbox: &Sandbox, words: &[&str]) -> String {
    sandbox.succeed(&[words, &["--size=900x600", "-o", "out.svg"]].concat());
    sandbox.read("out.svg")
}

/// Three bins with one block each, of 10, 20 and 30 bytes, and a heap that dwarfs them.
fn with_pool() -> Sandbox {
    let calls = [
        "Block alloc ptr 0x1000 size 10 set 0",
        "Block alloc ptr 0x2000 size 20 set 1",
        "Block alloc ptr 0x3000 size 30 set 2",
        "Heap alloc ptr 0x100000 size 1048576",
        "Heap dealloc ptr 0x100000",
    ];
    let entry = |(second, call)| format!("<0000h 00m 0{second}s 000 000> OS Task: 2 @ 0x10,0x20 {call}\n");
    let sandbox = Sandbox::new();
    sandbox.write("pool.log", calls.iter().enumerate().map(entry).collect::<String>());
    sandbox
}

#[test]
fn a_pools_bins_stand_side_by_side_each_with_its_name_and_its_occupancy() {
    let sandbox = with_pool();
    let drawn = svg(&sandbox, &["pool.log"]);
    for text in ["bin 0", "bin 1", "bin 2", "heap", "up to 10 B", "up to 20 B", "up to 30 B", "up to 1 MiB"] {
        assert!(drawn.contains(&format!(">{text}<")), "{text}");
    }
    // The block of the first bin fills the plot at the top left. On one axis, that place is empty.
    let top_left = |more: &[&str]| {
        sandbox.picture("900x600", &[&["pool.log", "--background=#000000"], more].concat()).at(200, 180)
    };
    assert_ne!(top_left(&[]), [0; 3]);
    assert_eq!(top_left(&["--side-by-side=false"]), [0; 3]);
}

#[test]
fn a_view_file_from_before_bins_stood_side_by_side_keeps_its_one_plot() {
    let sandbox = with_pool();
    sandbox.write("old.toml", "version = 1\nview = \"timeline\"\ninputs = [\"pool.log\"]\n");
    sandbox.succeed(&["pool.log", "-o", "new.toml"]);
    let top_left = |input| sandbox.picture("900x600", &[input, "--background=#000000"]).at(200, 180);
    assert_eq!(top_left("old.toml"), [0; 3]);
    assert_ne!(top_left("new.toml"), [0; 3]);
}

#[test]
fn a_colour_range_has_the_unit_of_its_header() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "start,end,lane,power (W),wait_ms\n0,1,a,40,2\n1,2,a,250,9\n");
    for (column, ends) in [("power (W)", [">40 W<", ">250 W<"]), ("wait_ms", [">2 ms<", ">9 ms<"])] {
        let drawn = svg(&sandbox, &["timeline", "jobs.csv", "--color", column]);
        assert!(ends.iter().all(|end| drawn.contains(end)), "{column}");
    }
}

#[test]
fn a_highlighted_layer_or_series_gets_a_callout_with_its_numbers() {
    let sandbox = Sandbox::new();
    sandbox.write("stack.csv", "t,a,b\n0,1,1\n1,5,1\n2,3,1\n");
    assert!(svg(&sandbox, &["stack", "stack.csv", "--highlight=a"]).contains("a makes up 75% of all"));
    let rows: String = (1..=12).map(|n| format!("{n},{}\n", n * n)).collect();
    sandbox.write("growth.csv", format!("n,time\n{rows}"));
    let name = sandbox.facts(&["complexity", "growth.csv"])["series"][0]["name"].as_str().unwrap().to_owned();
    assert!(svg(&sandbox, &["complexity", "growth.csv", "--highlight", &name]).contains("grows as n²"));
    let facts = sandbox.facts(&["stack", "stack.csv", "--highlight=c"]);
    assert!(facts["warnings"].to_string().contains("--highlight does nothing"), "{facts}");
}
