//! Traces from the real tools, and input that arrives in everyday ways.

use crate::harness::Sandbox;
use std::process::Command;

const HEAP: &str = "v 10400 3\nm 1 -\nt 10 0\n+ 64 1 1000\n+ 8 1 2000\n- 1000\n";

#[test]
fn the_demo_names_its_functions_without_any_binary() {
    let sandbox = Sandbox::new();
    let facts = sandbox.facts(&["timeline", "builtin:heap", "-o", "blocks.csv"]);
    assert_eq!(facts["warnings"], serde_json::json!([]));
    let blocks = sandbox.read("blocks.csv");
    assert!(blocks.contains("list_resize") && !blocks.contains('/'));
}

#[test]
fn a_recording_is_named_from_the_binary_that_it_was_made_of_and_no_other() {
    let sandbox = Sandbox::new();
    let program = "#[unsafe(no_mangle)] pub fn grow_list() {}\nfn main() { std::hint::black_box(grow_list as fn())(); \
        let maps = std::fs::read_to_string(\"/proc/self/maps\").unwrap(); \
        let base = usize::from_str_radix(maps.split('-').next().unwrap(), 16).unwrap(); \
        print!(\"{:x}\", grow_list as fn() as usize - base + 1); }";
    sandbox.write("app.rs", program);
    assert!(
        Command::new("rustc").args(["-Awarnings", "app.rs"]).current_dir(sandbox.path("")).status().unwrap().success()
    );
    let offset = String::from_utf8(Command::new(sandbox.path("app")).output().unwrap().stdout).unwrap();

    sandbox.write("run.log", format!("= Start\n@ ./app:[0x{offset}] + 0x1000 0x8\n"));
    sandbox.succeed(&["run.log", "-o", "blocks.csv"]);
    assert!(sandbox.read("blocks.csv").contains("grow_list"));

    sandbox.write("run.raw", format!("v 10400 3\nm 3 app 0 0 fffffff\nt {offset} 0\n+ 8 1 1000\n"));
    assert!(sandbox.facts(&["run.raw", "-o", "blocks.csv"])["warnings"][0].as_str().unwrap().contains("changed"));
    assert!(sandbox.read("blocks.csv").contains(&format!("app+0x{offset}")));
}

#[test]
fn an_ordinary_heaptrack_file_goes_to_the_stack_view() {
    let sandbox = Sandbox::new();
    sandbox.write("run", include_bytes!("../seeds/stack/trace/heaptrack.txt"));
    assert_eq!(sandbox.facts(&["run"])["view"], "stack");
    assert!(sandbox.fail(1, &["timeline", "run", "--json"]).contains("heaptrack --raw"));
}

#[test]
fn a_compressed_trace_is_read_from_standard_input() {
    let sandbox = Sandbox::new();
    sandbox.write("é run", zstd::encode_all(HEAP.as_bytes(), 1).unwrap());
    let piped = sandbox.command(&["-", "--json"]).stdin(std::fs::File::open(sandbox.path("é run")).unwrap()).output();
    let facts: serde_json::Value = serde_json::from_slice(&piped.unwrap().stdout).unwrap();
    assert_eq!(facts["counts"]["peak_bytes"], 108);
}

#[test]
fn every_view_refuses_data_that_expands_without_end() {
    let sandbox = Sandbox::new();
    let rows = zstd::encode_all("1,2,3,4\n".repeat(1 << 17).as_bytes(), 1).unwrap();
    sandbox.write("rows.zst", rows.repeat(10_000));
    for view in ["timeline", "infograph", "dynamics", "complexity", "stack"] {
        assert!(sandbox.fail(1, &[view, "rows.zst", "--json"]).contains("expands past the limit"), "{view}");
    }
}
