use super::*;
use crate::trace::import::testing::read;

fn findings(input: impl AsRef<[u8]>) -> Vec<Finding> {
    find(&read(input).unwrap(), &Progress::default()).unwrap()
}

fn texts(findings: &[Finding]) -> Vec<&str> {
    findings.iter().map(|finding| finding.text.as_str()).collect()
}

#[test]
fn the_heaviest_name_the_slow_call_and_the_lull_are_found_where_they_are() {
    let mut events = String::new();
    let mut now = 0;
    for round in 0..10 {
        // The scatter of `render` is longer than the slow `save`, but usual.
        for (name, length) in [("render", 1000 + 40 * round), ("save", if round == 6 { 150 } else { 10 })] {
            events += &format!("{{\"ph\":\"X\",\"name\":\"{name}\",\"ts\":{now},\"dur\":{length}}}\n");
            now += length;
        }
        now += if round == 2 { 500 } else { 1 };
    }
    let found = findings(events);
    let wanted = [
        "render takes the most by itself: 11.8 ms in 10 calls, 98% of all",
        "One save takes 150 µs, where the other 9 average 10 µs",
        "Nothing runs for 500 µs, until render begins",
    ];
    assert_eq!(texts(&found), wanted);
    assert_eq!(found[1].element.map(|id| id.0), Some(13));
    assert_eq!((found[2].place.start, found[2].place.end), (3_152_000, 3_652_000));
}

#[test]
fn the_owner_of_the_peak_is_not_taken_for_the_leak() {
    let log = "v 10400 3\nm 1 -\n# frame 10 cache\n# frame 20 decode\nt 10 0\nt 20 0\n\
        + 100 1 1000\n+ 600 2 1100\n+ 100 1 1700\n- 1100\n+ 0 2 1100\n";
    let found = findings(log);
    assert_eq!(found[0].text, "The peak is 2 KiB, of which decode holds 1.5 KiB (75%)");
    assert_eq!(found[1].text, "cache never frees 512 B in 2 blocks, of 512 B left at the end");
    assert!(found[2].kind == FindingKind::Fragmentation && found[2].text.contains("512 B of blocks"), "{found:?}");
    assert_eq!(found[3].text, "The largest block has 1.5 KiB, and comes from decode");
}

#[test]
fn a_span_around_the_whole_recording_does_not_hide_the_real_work() {
    let found = findings("start,end,lane,name\n0,100,a,profiler\n10,20,b,step\n50,60,b,step\n");
    assert!(found[0].is_slight && found[0].text.starts_with("profiler takes the most"), "{found:?}");
    assert!(found[1].text.starts_with("Of what recurs, step takes the most"), "{found:?}");
    assert_eq!((found[2].kind, found[2].place.duration() * 10 / found[0].place.duration()), (FindingKind::Lull, 3));
}

#[test]
fn a_failed_allocation_comes_first_and_names_who_held_the_memory() {
    let mtrace = "= Start\n@ a:(cache+0x1)[0x10] + 0x1000 0xc00\n@ a:(parse+0x1)[0x20] + 0x2000 0x400\n\
        @ a:(parse+0x1)[0x20] + (nil) 0x100000\n";
    let valgrind = "--7-- malloc(3072) = 0x1000\n--7-- calloc(1,1024) = 0x2000\n--7-- malloc(1048576) = 0x0\n";
    let pool = "<0000h 00m 01s 000 001> OS Task: 2 @ 0x10,0x20 Heap alloc ptr 0x1000 size 3072\n\
        <0000h 00m 01s 000 002> OS Task: 2 @ 0x30,0x20 Heap alloc ptr 0x2000 size 1024\n\
        <0000h 00m 01s 000 003> OS Task: 2 @ 0x30,0x20 Heap alloc ptr 0x0 size 1048576\n";
    for log in [mtrace, valgrind, pool] {
        let first = &findings(log)[0];
        assert_eq!(first.kind, FindingKind::FailedAllocation, "{log}");
        assert!(first.text.starts_with("An allocation fails (1 MiB wanted) while "), "{first:?}");
        assert!(first.text.ends_with(" holds 3 KiB (75%)"), "{first:?}");
    }
    let frames = r#""frames": [{"filename": "train.py", "name": "step", "line": 7}]"#;
    let snapshot = format!(
        r#"{{"segments": [], "device_traces": [[{{"action": "alloc", "addr": 4096, "size": 2048, "time_us": 1, {frames}}},
        {{"action": "oom", "size": 4096, "device_free": 1024, "time_us": 5}},
        {{"action": "free_completed", "addr": 4096, "size": 2048, "time_us": 9}}]]}}"#
    );
    let first = &findings(snapshot)[0];
    assert_eq!(first.text, "An allocation fails (4 KiB wanted, 1 KiB free) while step (train.py:7) holds 2 KiB (100%)");
    assert_eq!(first.place.start, 5000);
}

#[test]
fn the_heaviest_name_of_another_process_and_the_most_frequent_name_are_found() {
    let mut events = r#"{"ph":"M","name":"process_name","pid":2,"args":{"name":"device"}}"#.to_owned();
    for round in 0..10 {
        let spans =
            [(1, "step", 0, 900), (1, "launch", 10, 2), (1, "launch", 20, 2 + 20 * (round / 9)), (2, "gemm", 50, 300)];
        for (pid, name, start, length) in spans {
            let start = 1000 * round + start;
            events += &format!("\n{{\"ph\":\"X\",\"name\":\"{name}\",\"pid\":{pid},\"ts\":{start},\"dur\":{length}}}");
        }
    }
    let found = findings(events);
    let of_kind = |kind| found.iter().find(|finding| finding.kind == kind).unwrap();
    let elsewhere = of_kind(FindingKind::MostSelfElsewhere);
    assert_eq!(elsewhere.text, "Within device, gemm takes the most by itself: 3 ms in 10 calls, 100% of all");
    let most_called = of_kind(FindingKind::MostCalled);
    assert_eq!(most_called.text, "launch runs most often: 20 times, for 3 µs on average");
    assert_eq!(most_called.place.duration(), 2000);
}
