#![cfg(unix)]

use crate::harness::Sandbox;

fn sizes_in(table: &str) -> Vec<&str> {
    table.lines().skip(1).map(|row| row.split(',').next().unwrap()).collect()
}

#[test]
fn the_plot_reads_what_was_measured_and_no_shell_reads_the_command() {
    let sandbox = Sandbox::new();
    sandbox.succeed(&["measure", "--sizes", "1..4", "--repeats", "2", "-o", "m.csv", "--", "touch", "$HOME; {n}"]);
    assert!(sandbox.path("$HOME; 4").exists());
    assert_eq!(sizes_in(&sandbox.read("m.csv")), ["1", "1", "2", "2", "4", "4"]);
    let facts = sandbox.facts(&["m.csv"]);
    assert_eq!([&facts["view"], &facts["series"][0]["name"]], ["complexity", "wall time (s)"]);
}

#[test]
fn peak_memory_is_the_programs_own() {
    let words = [
        "measure",
        "--sizes",
        "64M",
        "--repeats",
        "1",
        "--",
        "dd",
        "if=/dev/zero",
        "of=/dev/null",
        "count=1",
        "bs={n}",
    ];
    let peak: f64 = Sandbox::new().succeed(&words).trim().rsplit(',').next().unwrap().parse().unwrap();
    assert!((64e6..80e6).contains(&peak), "{peak}");
}

#[test]
fn a_failure_keeps_what_came_before() {
    let sandbox = Sandbox::new();
    let script = "test {n} -lt 3 || { echo too large >&2; exit 7; }";
    let message =
        sandbox.fail(1, &["measure", "--sizes", "1..9+1", "--repeats", "1", "-o", "m.csv", "--", "sh", "-c", script]);
    assert!(["n = 3", "7", "too large", "kept 2"].iter().all(|part| message.contains(part)), "{message}");
    assert_eq!(sizes_in(&sandbox.read("m.csv")), ["1", "2"]);
}

#[test]
fn a_timeout_stops_the_run_and_keeps_what_came_before() {
    let sandbox = Sandbox::new();
    let words = [
        "measure",
        "--sizes",
        "1,2",
        "--repeats",
        "1",
        "--timeout",
        "1.5",
        "--",
        "sh",
        "-c",
        "test {n} = 1 || sleep 60",
    ];
    let output = sandbox.run(&words);
    assert_eq!((output.status.code(), sizes_in(str::from_utf8(&output.stdout).unwrap())), (Some(1), vec!["1"]));
    assert!(String::from_utf8_lossy(&output.stderr).contains("n = 2: it timed out"));
}

#[test]
fn a_command_that_cannot_start_leaves_an_earlier_table_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "earlier");
    assert!(sandbox.fail(1, &["measure", "--sizes", "1", "-o", "m.csv", "--", "./absent", "{n}"]).contains("./absent"));
    assert!(sandbox.fail(2, &["measure", "--sizes", "1", "-o", "m.csv", "--", "true"]).contains("{n}"));
    assert_eq!(sandbox.read("m.csv"), "earlier");
}

#[test]
fn the_help_spells_out_the_placeholder() {
    let help = Sandbox::new().succeed(&["measure", "--help"]);
    assert!(help.contains("-- seq {n}\n") && help.contains("with {n} for the size"), "{help}");
}
