use super::*;
use crate::trace::import::testing::{self, column, in_input_order};
use crate::trace::storage::Blobs;
use std::collections::BTreeMap;

fn reopen(bytes: &[u8]) -> Result<Trace> {
    read(&Source::memory("pack", bytes), &Progress::default())
}

fn packed(trace: &Trace) -> Vec<u8> {
    let annexes = BTreeMap::from([("note".to_owned(), Blobs::single("odd".into()))]);
    let mut bytes = Vec::new();
    write(trace, &annexes, &mut bytes, &Progress::default()).unwrap();
    bytes
}

fn small_pack() -> Vec<u8> {
    packed(&testing::read("start,end,lane,size\n0,5,a,1\n2,3,b,\n").unwrap())
}

#[test]
fn any_changed_or_missing_byte_is_an_error() {
    for bytes in [small_pack(), include_bytes!("../../../tests/fixtures/pack-v1.tscape").to_vec()] {
        assert!(reopen(&bytes).is_ok());
        for at in 0..bytes.len() {
            let mut changed = bytes.clone();
            changed[at] ^= 1 << (at % 8);
            assert!(reopen(&changed).is_err() && reopen(&bytes[..at]).is_err(), "byte {at}");
        }
    }
}

#[test]
fn whatever_stands_under_a_right_checksum_is_read_without_a_panic() {
    let bytes = small_pack();
    let mut refused = 0;
    for (at, value) in (0..bytes.len()).flat_map(|at| [(at, 0x7f), (at, 0xff)]) {
        let mut changed = bytes.clone();
        changed[at] = value;
        let read_all = |trace: Trace| {
            trace.for_each(|element| {
                assert_eq!(element.bounds.drawn().union(trace.extent()), trace.extent());
                trace.attributes.iter().for_each(|attribute| drop(attribute.value(element)));
            })
        };
        refused += usize::from(reopen(&sealed(&changed)).and_then(read_all).is_err());
    }
    assert!((1..2 * bytes.len()).contains(&refused));
}

#[test]
fn a_large_pack_opens_with_a_damaged_chunk_and_refuses_to_read_it() {
    let trace = testing::read("start,end,lane\n0,5,a\n").unwrap();
    let ballast = BTreeMap::from([("ballast".to_owned(), Blobs::single(vec![0; 33 << 20].into()))]);
    let mut bytes = Vec::new();
    write(&trace, &ballast, &mut bytes, &Progress::default()).unwrap();
    bytes[20] ^= 1;
    let message = reopen(&bytes).unwrap().for_each(|_| {}).unwrap_err().to_string();
    assert!(message.starts_with("pack: the pack is damaged: the checksum of chunk 1"), "{message}");
}

#[test]
fn parents_flows_and_annexes_come_back() {
    let trace = testing::read(
        r#"[{"ph":"X","name":"outer","ts":0,"dur":9,"bind_id":1,"flow_out":true},
            {"ph":"X","name":"inner","ts":2,"dur":3,"bind_id":1,"flow_in":true}]"#,
    )
    .unwrap();
    let reopened = reopen(&packed(&trace)).unwrap();
    assert_eq!(in_input_order(&reopened), in_input_order(&trace));
    assert_eq!(testing::parents(&reopened), [None, Some(0)]);
    assert_eq!((reopened.flows.len(), &reopened.info.tracks), (1, &trace.info.tracks));
    assert_eq!(column(&reopened, "name"), ["outer", "inner"]);
    assert_eq!(reopened.annexes["note"].get(0).unwrap(), &b"odd"[..]);
}

#[test]
fn version_1_gets_parents_on_threads_only() {
    let trace = reopen(include_bytes!("../../../tests/fixtures/pack-v1.tscape")).unwrap();
    assert_eq!(column(&trace, "name"), ["=parent()", "child", "request", "tick"]);
    assert_eq!(testing::parents(&trace), [None, Some(0), None, Some(0)]);
}

#[test]
fn samples_and_the_clock_base_come_back() {
    let mut trace = testing::read("app 7 1.000100: 500 cycles:\n\t10 leaf (a)\n\t20 main (a)\n").unwrap();
    trace.info.clock_base = 77;
    let reopened = reopen(&packed(&trace)).unwrap();
    assert_eq!(reopened.info.clock_base, 77);
    let [before, after] = [trace, reopened].map(|trace| trace.profile.unwrap());
    assert_eq!(testing::weighted_stacks(&after), ["main;leaf 500"]);
    assert_eq!((&after.samples[..], after.unit), (&before.samples[..], before.unit));
}
