use super::overlaps::count_overlaps;
use crate::error::Result;
use crate::input::Source;
use crate::input::parquet::testing as parquet_file;
use crate::jobs::Progress;
use crate::trace::build::Record;
use crate::trace::import::testing::{column, in_input_order};
use crate::trace::model::{Bounds, Clock, Trace};
use proptest::prelude::*;

fn parse(table: impl AsRef<[u8]>) -> Result<Trace> {
    super::super::read(&Source::memory("table", table), &Progress::default())
}

fn bounds(trace: &Trace, id: usize) -> Bounds {
    in_input_order(trace)[id]
}

#[test]
fn late_decimals_and_late_text_change_earlier_rows() {
    let rows: String = (0..150_000).map(|k| format!("{k},{},0,1,7\n", k + 1)).collect();
    let trace = parse(format!("Start Time (s),END,low,high,tag\n{rows}0.25,1e1,0x10,17.5,x\n")).unwrap();
    assert_eq!(trace.info.clock, Clock::Numbers { places: 2 });
    assert_eq!(bounds(&trace, 3), Bounds { start: 300, end: 400, low: 0, high: 10 });
    assert_eq!(bounds(&trace, 150_000), Bounds { start: 25, end: 1000, low: 160, high: 175 });
    assert_eq!(column(&trace, "tag")[3], "7");
}

#[test]
fn a_spreadsheets_day_numbers_get_a_warning() {
    let warnings = |table: &str| parse(table).unwrap().info.warnings.concat();
    assert!(warnings("start,end\n45720.378,45720.458\n45721,45722.5\n").contains("a spreadsheet's dates"));
    assert_eq!(warnings("start (s),end (s)\n45720.378,45720.458\n"), "");
    assert_eq!(warnings("start,end\n0,45720.458\n"), "");
}

#[test]
fn overlapping_tasks_in_a_dated_lane_get_rows_of_their_own() {
    let trace =
        parse("start;end;lane\n13.01.2024;15.01.2024;b\n14.01.2024;16.01.2024;b\n14.01.2024;16.01.2024;a\n").unwrap();
    assert_eq!((trace.info.clock, trace.info.overlaps, trace.info.warnings.len()), (Clock::Dates, 0, 0));
    assert_eq!(bounds(&trace, 0).start, 1_705_104_000_000_000_000);
    assert_eq!([0, 1, 2].map(|id| bounds(&trace, id).low), [0, 1, 2]);
    assert_eq!(trace.info.tracks.iter().map(|lane| lane.high).collect::<Vec<_>>(), [2, 3]);
}

#[test]
fn without_lanes_intervals_are_packed_apart() {
    let trace = parse("ts,dur\n0,10\n5,10\n10,1\n").unwrap();
    assert_eq!([0, 1, 2].map(|row| bounds(&trace, row).low), [0, 1, 0]);
}

#[test]
fn a_duration_is_converted_to_the_unit_of_its_start() {
    let times = |table: &str| {
        let trace = parse(table).unwrap();
        let Bounds { start, end, .. } = bounds(&trace, 0);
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
    assert_eq!((bounds(&trace, 1).end, trace.info.warnings.len()), (9, 1));
}

fn lengths_in_seconds(trace: &Trace) -> Vec<f64> {
    in_input_order(trace).iter().map(|bounds| (bounds.end - bounds.start) as f64 / 1e9).collect()
}

#[test]
fn a_schedulers_jobs_may_be_waiting_or_running() {
    let trace = parse(
        "JobID|JobName|CPUTime|Start|End\n7|fit|1-00:00:00|2024-05-06T07:00:00|2024-05-06T07:10:00\n\
         8|plot|00:00:00|Unknown|Unknown\n9|tune|00:02:00|2024-05-06T07:08:00|Unknown\n10|gone|00:00:00|None|2024-05-06T07:00:00\n",
    )
    .unwrap();
    assert_eq!(lengths_in_seconds(&trace), [600.0, 120.0]);
    assert_eq!((trace.info.default_color.as_str(), trace.info.label.as_deref()), ("JobName", Some("JobName")));
    assert!(trace.attribute("CPUTime").unwrap().names().is_none());
    assert!(trace.info.warnings[0].ends_with("skipped: 2") && trace.info.warnings[1].ends_with("last time: 1"));

    let skipped = parse("started_at,completed_at\n2024-05-06T07:00:01Z,2024-05-06T07:00:00Z\n").unwrap();
    assert!(lengths_in_seconds(&skipped) == [0.0] && skipped.info.warnings[0].ends_with("no length: 1"));

    let spark = parse("Launch Time,Finish Time\n1700000000000,1700000000900\n1700000000400,0\n").unwrap();
    assert_eq!(bounds(&spark, 1).end, 1_700_000_000_900);
}

#[test]
fn durations_may_be_written_with_units() {
    let dated =
        parse("submit,duration\n2024-05-06 07:00,1m 10s\n2024-05-06 07:01,1-02:00:00\n2024-05-06 07:02,5 s\n").unwrap();
    assert_eq!(lengths_in_seconds(&dated), [70.0, 93_600.0, 5.0]);
    assert_eq!(lengths_in_seconds(&parse("start,end\n00:00:01.5,00:01:00\n").unwrap()), [58.5]);
    assert_eq!(bounds(&parse("start (s),elapsed\n10,2m\n").unwrap(), 0).end, 130);
    assert!(parse("start,elapsed\n10,2m\n").err().unwrap().to_string().contains("start (s)"));
}

#[test]
fn parquet_takes_its_units_from_the_arrow_schema() {
    let fields = "optional int64 start (TIMESTAMP(MILLIS, true)); optional int64 duration;";
    for (unit, seconds) in [(0, 3e3), (1, 3.0), (2, 3e-3), (3, 3e-6)] {
        // The second table has a row without a start.
        for rows in [&["5000,3000"][..], &["5000,3000", ",1"]] {
            let trace = parse(parquet_file::write(fields, rows, Some(("duration", unit)))).unwrap();
            assert_eq!(lengths_in_seconds(&trace), [seconds]);
        }
    }
}

#[test]
fn parquet_may_have_gaps_and_dates_as_text() {
    let rows = ["2024-05-06 07:00,2024-05-06 07:02", "2024-05-06 07:01,"];
    let trace =
        parse(parquet_file::write("optional binary start (STRING); optional binary end (STRING);", &rows, None));
    assert_eq!(lengths_in_seconds(&trace.unwrap()), [120.0, 60.0]);
}

#[test]
fn parquet_keeps_its_types_and_its_row_numbers_past_the_first_block() {
    let fields = "optional int64 start (DECIMAL(18, 2)); optional int64 end; optional binary zip (STRING);";
    let mut rows: Vec<String> = (0..100_000).map(|row| format!("{row}25,{},007", row + 1)).collect();
    let read =
        |rows: &[String]| parse(parquet_file::write(fields, &Vec::from_iter(rows.iter().map(String::as_str)), None));
    rows[300] = ",,".to_owned();
    rows[99_998] = "9999825,,007".to_owned();
    let trace = read(&rows).unwrap();
    assert_eq!(in_input_order(&trace).len(), 99_999);
    assert_eq!([bounds(&trace, 99_997).start, bounds(&trace, 99_997).end], [9_999_825, 10_000_000]);
    assert_eq!(column(&trace, "zip")[99_997], "007");
    rows[99_999] = "500,4,x".to_owned();
    assert!(read(&rows).err().unwrap().to_string().contains("line 100001, column \"end\": the end is before"));
}

#[test]
fn a_folder_of_part_files_is_one_table() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: Vec<u8>| {
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.path().join(name), bytes).unwrap();
    };
    write("_SUCCESS", Vec::new());
    write("site=a/part-0.parquet", parquet_file::write("optional int64 start; optional int64 end;", &["1,2"], None));
    write("site=b/part-0.parquet", parquet_file::write("optional int64 end; optional int64 start;", &["9,5"], None));
    let source = Source::named(folder.path(), &Default::default()).unwrap();
    let trace = super::super::read(&source, &Progress::default()).unwrap();
    assert_eq!(
        in_input_order(&trace).iter().map(|bounds| [bounds.start, bounds.end]).collect::<Vec<_>>(),
        [[1, 2], [5, 9]]
    );
    assert_eq!(column(&trace, "site"), ["a", "b"]);
}

#[test]
fn faults_name_their_cell() {
    let message = |table: &str| parse(table).err().unwrap().to_string();
    assert!(message("start,end,lane\n1,2,a\n5,4,a\n").starts_with("table: line 3, column \"end\": the end is before"));
    assert!(
        message("start,end,lane\n1,1e40,a\n").contains("row 1: the interval runs backward, or lies beyond the limit")
    );
    assert!(message("start,end\n09:00,17:00\n").contains("without a date"));
    assert!(message("a,b\n1,2\n").contains("--column start=NAME"));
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
    assert_eq!((in_input_order(&from_parquet), from_parquet.info.clock), (in_input_order(&from_text), Clock::Dates));
    for name in ["lane", "load", "duration"] {
        assert_eq!(column(&from_parquet, name), column(&from_text, name));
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
    let times: Vec<_> = in_input_order(&trace).iter().map(|bounds| [bounds.start, bounds.end - 1]).collect();
    assert!(times == (0..2000).map(|row| [row; 2]).collect::<Vec<_>>());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn overlaps_are_found_exactly_when_there_are_some(boxes in prop::collection::vec((0..30i64, 0..5i64, 0..8i64, 0..3i64), 1..8)) {
        let element = |((start, length, low, height), record)| Record { bounds: Bounds { start, end: start + length, low, high: low + height }, row: record };
        let mut elements: Vec<_> = boxes.into_iter().zip(0..).map(element).collect();
        let any = elements.iter().any(|a| elements.iter().any(|b| a.row != b.row && a.bounds.drawn().overlaps(b.bounds.drawn())));
        prop_assert_eq!(count_overlaps(&mut elements) > 0, any);
    }
}

/// Reads made-up rows in parts of 500. Late rows bring decimals and text, which change the earlier ones.
fn table_in_runs(headers: &[&str], run_len: usize) -> Trace {
    use super::{rows::DecimalRows, schema::IntervalSchema, table::IntervalTable};
    let header = crate::input::Preview::of(&Source::memory("table", headers.join(",")), |_| true).unwrap();
    let schema = IntervalSchema::of(&header).unwrap();
    let roles = schema.roles.clone();
    let mut table = IntervalTable::with_run_len(&roles, run_len);
    let mut random = fastrand::Rng::with_seed(1);
    for part_number in 0..20 {
        let is_late = part_number > 12;
        let number = |digits: i64| crate::input::Decimal { digits: digits.into(), exponent: -i32::from(is_late) };
        let mut part = DecimalRows::new(&roles);
        part.unfinished.extend((part_number == 3).then_some(7));
        for row in 0..500 {
            // No two starts are equal, so the rows that they get do not depend on how ties are broken.
            let start = (random.i64(0..3000) * 10_000 + part_number * 500 + row) * if is_late { 10 } else { 1 };
            part.starts.push(number(start));
            part.ends.push(number(start + random.i64(0..90_000)));
            if roles.offsets.is_some() {
                let low = random.i64(0..50) * 10;
                part.lows.push(number(low));
                part.highs.push(number(low + 10));
            }
            for (index, cells) in part.attributes.iter_mut().enumerate() {
                match random.u8(0..12) {
                    0 => cells.push_number(f64::NAN),
                    1 if is_late && roles.lane != Some(index) => cells.push_text("text"),
                    value => cells.push_number(value.into()),
                }
            }
        }
        table.append(part.into_intervals(&roles)).unwrap();
    }
    table.into_trace(&schema, Vec::new(), &Progress::default()).unwrap()
}

#[test]
fn a_table_sorted_in_runs_equals_one_sorted_in_memory() {
    for headers in
        [&["start", "end", "lane", "tag"][..], &["start", "end", "tag"], &["start", "end", "low", "high", "tag"]]
    {
        let [whole, merged] = [1 << 20, 1024].map(|run_len| table_in_runs(headers, run_len));
        assert!(in_input_order(&merged) == in_input_order(&whole), "{headers:?}");
        assert!(column(&merged, "tag") == column(&whole, "tag"), "{headers:?}");
        assert_eq!(merged.info.tracks, whole.info.tracks);
        assert_eq!(whole.info.overlaps > 0, headers.contains(&"low"));
        assert!(merged.info.overlaps.abs_diff(whole.info.overlaps) <= whole.info.overlaps / 20);
    }
}
