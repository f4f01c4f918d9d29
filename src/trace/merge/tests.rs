use super::*;
use crate::input::ReadOptions;
use crate::trace::import::testing::{assert_apart, column, in_input_order, parents};
use crate::trace::model::{ElementId, Flow};

fn merged(texts: &[&str], align: Option<&str>) -> Result<Trace> {
    let options = ReadOptions { align: align.map(str::to_owned), ..ReadOptions::default() };
    let source = |(rank, text)| Source::memory(format!("rank{rank}/trace"), text).with_options(options.clone());
    let inputs: Vec<_> = texts.iter().enumerate().map(source).collect();
    read(&inputs, &Progress::default()).inspect(assert_apart)
}

const EARLY: &str = r#"[{"ph":"X","name":"run","ts":10,"dur":9},{"ph":"X","name":"step","ts":12,"dur":1}]"#;
const LATE: &str = r#"[{"ph":"X","name":"run","cat":"c","ts":50,"dur":9,"bind_id":1,"flow_out":true},
    {"ph":"X","name":"step","cat":"c","ts":55,"dur":1,"bind_id":1,"flow_in":true}]"#;

#[test]
fn inputs_keep_their_parents_flows_and_attributes_on_tracks_of_their_own() {
    let trace = merged(&[EARLY, LATE], None).unwrap();
    assert_eq!(column(&trace, "input"), ["rank0/trace", "rank0/trace", "rank1/trace", "rank1/trace"]);
    assert_eq!(column(&trace, "name"), ["run", "step", "run", "step"]);
    assert_eq!(column(&trace, "category"), ["", "", "c", "c"]);
    assert_eq!(parents(&trace), [None, Some(0), None, Some(2)]);
    assert_eq!(trace.flows[..], [Flow { from: ElementId(2), to: ElementId(3) }]);
    assert_eq!(trace.info.tracks.around(in_input_order(&trace)[3].low)[0].name, "rank1/trace");
    assert_eq!(trace.info.counts["spans"], 4);
    assert!(trace.info.warnings[0].contains("--align start"));
}

#[test]
fn inputs_keep_their_clocks_or_meet_where_they_are_told_to() {
    let starts = |align| -> Vec<i64> {
        in_input_order(&merged(&[EARLY, LATE], align).unwrap()).iter().map(|bounds| bounds.start / 1000).collect()
    };
    assert_eq!(starts(Some("clock")), [10, 12, 50, 55]);
    assert_eq!(starts(Some("start")), [10, 12, 10, 15]);
    assert_eq!(starts(Some("step")), [10, 12, 7, 12]);
    assert!(merged(&[EARLY, LATE], Some("stepp")).err().unwrap().to_string().contains("Did you mean \"step\""));
}

#[test]
fn a_clock_base_is_added_to_an_inputs_times() {
    let part = |base| {
        let mut trace = import::testing::read(EARLY).unwrap();
        trace.info.clock_base = base;
        align::AlignedInput::new(base.to_string(), trace)
    };
    let trace = combine::combine(vec![part(7000), part(9000)], None, &Progress::default()).unwrap();
    assert_eq!((in_input_order(&trace)[2].start, trace.info.clock_base), (12_000, 7000));
}

#[test]
fn heaps_keep_their_addresses_and_tables_their_decimals() {
    let heap = "= Start\n@ ./app:[0x401000] + 0x9000 0x40\n";
    let trace = merged(&[heap, heap], None).unwrap();
    let lows: Vec<_> = in_input_order(&trace).iter().map(|block| block.low).collect();
    assert!(lows[0] > lows[1] && lows.iter().all(|&low| trace.info.offsets.address(low) == Some(0x9000)));

    let trace = merged(&["start,end,lane\n1,2,a\n", "start,end,lane\n1.5,2.5,a\n"], None).unwrap();
    let unit = 10i64.pow(trace.info.clock.places());
    assert_eq!(in_input_order(&trace).iter().map(|bounds| 2 * bounds.start / unit).collect::<Vec<_>>(), [2, 3]);
    assert!(merged(&[heap, EARLY], None).err().unwrap().to_string().contains("cannot share an axis"));
}
