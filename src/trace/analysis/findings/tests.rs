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
}

#[test]
fn a_span_around_the_whole_recording_does_not_hide_the_real_work() {
    let found = findings("start,end,lane,name\n0,100,a,profiler\n10,20,b,step\n50,60,b,step\n");
    assert!(found[0].is_slight && found[0].text.starts_with("profiler takes the most"), "{found:?}");
    assert!(found[1].text.starts_with("Of what recurs, step takes the most"), "{found:?}");
    assert_eq!((found[2].kind, found[2].place.duration() * 10 / found[0].place.duration()), (FindingKind::Lull, 3));
}
