use super::super::Request;
use super::overlaps::count_overlaps;
use crate::error::Result;
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::model::{Bounds, Clock, Element, Trace, Value};
use proptest::prelude::*;

fn parse(table: impl AsRef<[u8]>) -> Result<Trace> {
    super::super::read(&Source::memory("table", table), &Request::default(), &Progress::default())
}

fn record(trace: &Trace, record: u64) -> &Element {
    trace.elements().iter().find(|element| element.record == record).unwrap()
}

#[test]
fn late_decimals_and_late_text_change_earlier_rows() {
    let rows: String = (0..150_000).map(|k| format!("{k},{},0,1,7\n", k + 1)).collect();
    let trace = parse(format!("Start Time (s),END,low,high,tag\n{rows}0.25,1e1,0x10,17.5,x\n")).unwrap();
    assert_eq!(trace.info.clock, Clock::Numbers { places: 2 });
    assert_eq!(record(&trace, 3).bounds, Bounds { start: 300, end: 400, low: 0, high: 10 });
    assert_eq!(record(&trace, 150_000).bounds, Bounds { start: 25, end: 1000, low: 160, high: 175 });
    assert_eq!(trace.attribute("tag").unwrap().value(record(&trace, 3)), Value::Text("7"));
}

#[test]
fn dated_lanes_warn_of_overlaps() {
    let trace =
        parse("start;end;lane\n13.01.2024;15.01.2024;b\n14.01.2024;16.01.2024;b\n14.01.2024;16.01.2024;a\n").unwrap();
    assert_eq!((trace.info.clock, trace.info.overlaps, trace.info.warnings.len()), (Clock::Dates, 1, 1));
    assert_eq!(record(&trace, 0).bounds.start, 1_705_104_000_000_000_000);
    assert_eq!(record(&trace, 2).bounds.low, 1);
}

#[test]
fn without_lanes_intervals_are_packed_apart() {
    let trace = parse("ts,dur\n0,10\n5,10\n10,1\n").unwrap();
    assert_eq!([0, 1, 2].map(|row| record(&trace, row).bounds.low), [0, 1, 0]);
}

#[test]
fn a_duration_is_converted_to_the_unit_of_its_start() {
    let times = |table: &str| {
        let trace = parse(table).unwrap();
        let Bounds { start, end, .. } = record(&trace, 0).bounds;
        ([start, end].map(|time| trace.info.clock.moment(time, 0)).join(" to "), trace.info.warnings.len())
    };
    assert_eq!(times("start (s),duration (ms)\n1,250\n"), ("1 to 1.25".into(), 0));
    assert_eq!(times("start_ms,end_min\n1,0.5\n"), ("1 to 30,000".into(), 0));
    assert_eq!(times("start,duration_ms\n1,250\n"), ("1 to 251".into(), 1));
    assert_eq!(times("Start Date,Duration (days)\n20240130,3\n"), ("2024-01-30 to 2024-02-02".into(), 0));
    assert!(parse("start,duration\n2024-01-30,3\n").err().unwrap().to_string().contains("duration (ms)"));
    assert!(parse("start_ns,duration_days\n1,1e30\n").err().unwrap().to_string().contains("limit"));
}

#[test]
fn an_interval_without_an_end_runs_to_the_last_time() {
    let trace = parse("start,end\n1,4\n2,\n6,9\n").unwrap();
    assert_eq!((record(&trace, 1).bounds.end, trace.info.warnings.len()), (9, 1));
}

#[test]
fn faults_name_their_cell() {
    let message = |table: &str| parse(table).err().unwrap().to_string();
    assert!(message("start,end,lane\n1,2,a\n5,4,a\n").starts_with("table: line 3, column \"end\": the end is before"));
    assert!(
        message("start,end,lane\n1,1e40,a\n").contains("row 1: the interval runs backward, or lies beyond the limit")
    );
    assert!(message("start,end\n09:00,17:00\n").contains("without a date"));
    assert!(message("a,b\n1,2\n").contains("start,end,lane"));
    assert!(message("start,end,lane\n").contains("no rows"));
}

#[test]
fn parquet_reads_like_text() {
    use ::parquet::data_type::{ByteArrayType, DoubleType, Int64Type};
    let schema =
        "message m { required int64 start (TIMESTAMP(MILLIS, true)); required int64 end (TIMESTAMP(MILLIS, true));
                  required binary lane (STRING); optional double load; }";
    let schema = ::parquet::schema::parser::parse_message_type(schema).unwrap();
    let mut bytes = Vec::new();
    let mut file =
        ::parquet::file::writer::SerializedFileWriter::new(&mut bytes, schema.into(), Default::default()).unwrap();
    let mut group = file.next_row_group().unwrap();
    for at in 0..4 {
        let mut column = group.next_column().unwrap().unwrap();
        match at {
            0 | 1 => column.typed::<Int64Type>().write_batch(&[1000 * at, 2000 + 500 * at], None, None),
            2 => column.typed::<ByteArrayType>().write_batch(&["a".into(), "b".into()], None, None),
            _ => column.typed::<DoubleType>().write_batch(&[0.5], Some(&[0, 1]), None),
        }
        .unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    file.close().unwrap();

    let from_parquet = parse(&bytes).unwrap();
    let from_text = parse(
        "start,end,lane,load\n1970-01-01,1970-01-01 00:00:01,a,\n1970-01-01 00:00:02,1970-01-01 00:00:02.5,b,0.5\n",
    )
    .unwrap();
    assert_eq!((from_parquet.elements(), from_parquet.info.clock), (from_text.elements(), Clock::Dates));
    for (element, (ours, theirs)) in from_text
        .elements()
        .iter()
        .flat_map(|e| from_parquet.attributes.iter().zip(&from_text.attributes).map(move |pair| (e, pair)))
    {
        assert_eq!(ours.value(element), theirs.value(element));
    }
    assert!(parse(&bytes[..bytes.len() - 9]).err().unwrap().to_string().contains("damaged"));
}

#[test]
fn row_groups_that_are_read_at_once_keep_their_rows() {
    use ::parquet::data_type::Int64Type;
    let schema =
        ::parquet::schema::parser::parse_message_type("message m { required int64 start; required int64 end; }");
    let mut bytes = Vec::new();
    let writer = ::parquet::file::writer::SerializedFileWriter::new;
    let mut file = writer(&mut bytes, schema.unwrap().into(), Default::default()).unwrap();
    for start in 0..2000 {
        let mut group = file.next_row_group().unwrap();
        for time in [start, start + 1] {
            let mut column = group.next_column().unwrap().unwrap();
            column.typed::<Int64Type>().write_batch(&[time], None, None).unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    file.close().unwrap();
    let trace = parse(&bytes).unwrap();
    let is_right = |element: &&Element| [element.bounds.start, element.bounds.end - 1] == [element.record as i64; 2];
    assert_eq!(trace.elements().iter().filter(is_right).count(), 2000);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn overlaps_are_found_exactly_when_there_are_some(boxes in prop::collection::vec((0..30i64, 0..5i64, 0..8i64, 0..3i64), 1..8)) {
        let element = |((start, length, low, height), record)| Element { bounds: Bounds { start, end: start + length, low, high: low + height }, record };
        let mut elements: Vec<_> = boxes.into_iter().zip(0..).map(element).collect();
        let any = elements.iter().any(|a| elements.iter().any(|b| a.record != b.record && a.bounds.drawn().overlaps(b.bounds.drawn())));
        prop_assert_eq!(count_overlaps(&mut elements) > 0, any);
    }
}
