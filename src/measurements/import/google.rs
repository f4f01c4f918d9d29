//! Google Benchmark's JSON and CSV.

use super::runs::{Measurement, ResultsFile, Run, parse_json};
use crate::error::Result;
use crate::input::{Strings, Table, json};
use serde::Deserialize;
use serde_json::{Map, Value};

/// What is written beside the counters, and is no measurement.
const BOOKKEEPING: &[&str] =
    &["family_index", "per_family_instance_index", "repetitions", "repetition_index", "threads", "iterations"];
/// Parts of a name that say how the benchmark was timed.
const TIMING: &[&str] =
    &["real_time", "manual_time", "process_time", "min_time", "min_warmup_time", "iterations", "repeats"];
/// The CSV's own columns, which a spreadsheet's user may have spelled otherwise.
const COLUMNS: [&str; 6] = ["iterations", "real_time", "cpu_time", "bytes_per_second", "items_per_second", "label"];
const AGGREGATES: &[&str] = &["median", "mean", "stddev", "cv", "BigO", "RMS"];

struct Record {
    name: String,
    /// None for a run itself.
    aggregate: Option<String>,
    failed: bool,
    measurements: Vec<Measurement>,
}

impl Record {
    fn new<'a>(name: &str, time_unit: &str, failed: bool, numbers: impl Iterator<Item = (&'a str, f64)>) -> Self {
        let suffix = name.rsplit_once('_').filter(|(_, suffix)| AGGREGATES.contains(suffix));
        // Rates are the time again, inverted and divided by the size.
        let measured = numbers.filter(|(key, _)| !BOOKKEEPING.contains(key) && !key.ends_with("_per_second"));
        let measurement = |(key, value): (&str, f64)| match key {
            "real_time" | "cpu_time" => Measurement::new(key, key == "real_time", value, time_unit),
            _ => Measurement::new(key, false, value, if key.contains("bytes") { "bytes" } else { "" }),
        };
        let mut measurements: Vec<_> = measured.map(measurement).collect();
        // A time that is no number is counted with the other points that cannot be plotted.
        if !measurements.iter().any(|measurement| measurement.is_usual) {
            measurements.push(measurement(("real_time", f64::NAN)));
        }
        Self {
            name: suffix.map_or(name, |(name, _)| name).to_owned(),
            aggregate: suffix.map(|(_, suffix)| suffix.to_owned()),
            failed,
            measurements,
        }
    }
}

pub(super) fn read_json(text: &str, file: &mut ResultsFile) -> Result<()> {
    #[derive(Deserialize)]
    struct Report {
        benchmarks: Vec<Map<String, Value>>,
    }
    let record = |entry: &Map<String, Value>| {
        let text = |key: &str| entry.get(key).and_then(Value::as_str);
        let failed = ["error_occurred", "skipped"].iter().any(|&key| entry.get(key) == Some(&Value::Bool(true)));
        let fields = entry.iter().filter(|(key, _)| *key != "label");
        let numbers = fields.filter_map(|(key, value)| Some((key.as_str(), json::as_number(value)?)));
        let mut record =
            Record::new(text("name").unwrap_or_default(), text("time_unit").unwrap_or("ns"), failed, numbers);
        if let Some(name) = text("run_name") {
            record.name = name.to_owned();
            record.aggregate = text("aggregate_name").map(str::to_owned);
        }
        record
    };
    add(parse_json::<Report>(text)?.benchmarks.iter().map(record).collect(), file)
}

pub(super) fn read_table(table: Table, file: &mut ResultsFile) -> Result<()> {
    let columns = table.columns().clone();
    let name = columns.named("name")?;
    let unit = columns.named("time_unit")?;
    let error = columns.find(&["erroroccurred"]);
    file.describe_table(&table, |column| column == name);
    let mut keys = columns.names.clone();
    for key in COLUMNS {
        columns.named(key).into_iter().for_each(|column| keys[column] = key.to_owned());
    }
    let mut records = Vec::new();
    let warnings = table.for_each_row(|row| {
        let mut numbers = Vec::new();
        for (column, key) in keys.iter().enumerate().filter(|&(column, key)| column != name && key != "label") {
            numbers.extend(row.try_number(column)?.map(|value| (key.as_str(), value)));
        }
        let failed = error.is_some_and(|column| row.text(column).eq_ignore_ascii_case("true"));
        records.push(Record::new(row.text(name), row.text(unit), failed, numbers.into_iter()));
        Ok(())
    })?;
    file.warnings.extend(warnings);
    add(records, file)
}

/// A benchmark's own runs if they are there; else their median; else their mean.
fn add(records: Vec<Record>, file: &mut ResultsFile) -> Result<()> {
    let rank = |record: &Record| {
        [None, Some("median"), Some("mean")].iter().position(|&kind| kind == record.aggregate.as_deref())
    };
    let mut names = Strings::default();
    let mut best = Vec::new();
    for record in &records {
        let index = names.intern(&record.name) as usize;
        best.resize(names.len(), usize::MAX);
        best[index] = best[index].min(rank(record).unwrap_or(usize::MAX));
    }
    for record in records {
        if record.failed {
            file.skipped.add("benchmarks that failed or were skipped");
        } else if rank(&record) == Some(best[names.intern(&record.name) as usize]) {
            let is_timing = |part: &str| TIMING.contains(&part.split(':').next().unwrap_or(part));
            let parts = record.name.split('/').enumerate().filter(|&(index, part)| index == 0 || !is_timing(part));
            file.add(Run::from_path(&parts.map(|(_, part)| part).collect::<Vec<_>>().join("/"), record.measurements))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::series_in;

    #[test]
    fn json_takes_runs_before_aggregates_and_any_argument_as_the_size() {
        let mut entries =
            vec![r#"{"name": "f/1/8_cv", "run_name": "f/1/8", "aggregate_name": "cv", "real_time": NaN}"#.to_owned()];
        for (k, n) in [1, 2, 3].into_iter().flat_map(|k| [8, 16, 32, 64].map(|n| (k, n))) {
            let time = k * n;
            entries.push(format!(
                r#"{{"name": "f/{k}/{n}/real_time", "real_time": {time}, "cpu_time": "1", "time_unit": "us"}}"#
            ));
            entries.push(format!(r#"{{"name": "f/{k}/{n}/real_time_mean", "real_time": 999, "time_unit": "s"}}"#));
        }
        let text = format!(r#"{{"context": {{}}, "benchmarks": [{}]}}"#, entries.join(","));
        let second = |size, metrics| series_in(&text, size, metrics).unwrap().summary().swap_remove(1);
        assert_eq!(second(None, &[]), "arg1=2: 8=16 µs, 16=32 µs, 32=64 µs, 64=128 µs");
        assert_eq!(second(Some("arg1"), &[]), "arg2=16: 1=16 µs, 2=32 µs, 3=48 µs");
        assert_eq!(second(Some("arg1"), &["cpu_time"]), "arg2=16: 1=1 µs, 2=1 µs, 3=1 µs");
    }

    #[test]
    fn a_series_in_which_only_some_values_have_a_known_unit_is_refused() {
        let text = "name,iterations,real_time,cpu_time,time_unit\nf/1,9,1,1,us\nf/2,9,2,2,us.\nf/4,9,4,4,us\n";
        assert!(series_in(text, None, &[]).err().unwrap().to_string().contains("not all in units of one kind"));
    }

    #[test]
    fn csv_with_a_preamble_and_only_aggregates() {
        let mut text = "Running ./bench\nLoad Average: 0.1, 0.2, 0.3\nname,iterations,real_time,cpu_time,time_unit,\
                        bytes_per_second,items_per_second,label,error_occurred,error_message\n"
            .to_owned();
        for n in [1, 2, 4] {
            text += &format!("\"ns::f/n:{n}_mean\",3,9,9,ms,,,,,\n\"ns::f/n:{n}_median\",3,{n},9,ms,,,,,\n");
        }
        text += "\"ns::f_BigO\",,1,1,N,,,,,\n\"ns::f/n:8\",,,,,,,,true,\"out of memory\"\n";
        let loaded = series_in(&text, None, &[]).unwrap();
        assert_eq!(loaded.summary(), ["ns::f: 1=1 ms, 2=2 ms, 4=4 ms"]);
        assert!(loaded.warnings.iter().any(|warning| warning.contains("failed")));
    }
}
