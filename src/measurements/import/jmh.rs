//! The Java Microbenchmark Harness's JSON and CSV.

use super::runs::{Measurement, Parameter, ResultsFile, Run, parse_json};
use crate::error::Result;
use crate::input::{Strings, Table, json};
use serde::Deserialize;
use serde_json::{Map, Value};
use std::collections::BTreeMap;

pub(super) fn read_json(text: &str, file: &mut ResultsFile) -> Result<()> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct BenchmarkResult {
        benchmark: String,
        mode: Option<String>,
        threads: Option<Value>,
        #[serde(default)]
        params: Map<String, Value>,
        primary_metric: Metric,
        #[serde(default)]
        secondary_metrics: BTreeMap<String, Metric>,
    }
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Metric {
        /// The text "NaN" where there is none.
        score: Value,
        score_unit: String,
    }
    let run = |entry: BenchmarkResult| {
        let secondary = entry.secondary_metrics.iter().map(|(name, metric)| (Some(name.as_str()), metric));
        let metrics = std::iter::once((None, &entry.primary_metric)).chain(secondary);
        let measurements = metrics
            .map(|(name, one)| measurement(name, json::as_number(&one.score).unwrap_or(f64::NAN), &one.score_unit));
        let mut parameters = Parameter::from_json(&entry.params);
        parameters.push(Parameter::new("mode", &entry.mode.unwrap_or_default()));
        parameters.extend(entry.threads.map(|threads| Parameter::new("threads", &json::as_text(&threads))));
        Run { measurements: measurements.collect(), parameters, name: entry.benchmark }
    };
    add(parse_json::<Vec<BenchmarkResult>>(text)?.into_iter().map(run).collect(), file)
}

pub(super) fn read_table(table: Table, file: &mut ResultsFile) -> Result<()> {
    let columns = table.columns().clone();
    let benchmark = columns.named("Benchmark")?;
    let score = columns.named("Score")?;
    let unit = columns.named("Unit")?;
    let named =
        columns.names.iter().enumerate().filter_map(|(column, name)| Some((column, name.split_once(':')?.1.trim())));
    let fixed = ["mode", "threads"].into_iter().filter_map(|name| Some((columns.find(&[name])?, name)));
    let parameters = named.chain(fixed).collect::<Vec<_>>();
    let mut runs = Vec::new();
    file.describe_table(&table, |column| column == benchmark || parameters.iter().any(|&(own, _)| own == column));
    let warnings = table.for_each_row(|row| {
        let (name, metric) =
            row.text(benchmark).split_once(':').map_or((row.text(benchmark), None), |(a, b)| (a, Some(b)));
        let value = if row.is_missing(score) { f64::NAN } else { row.number(score)? };
        let given = parameters.iter().filter(|&&(column, _)| !row.text(column).is_empty());
        let parameters =
            given.map(|&(column, name)| Parameter::from_cell(name.into(), row, column)).collect::<Result<_>>()?;
        let measurements = vec![measurement(metric, value, row.text(unit))];
        runs.push(Run { name: name.to_owned(), parameters, measurements });
        Ok(())
    })?;
    file.warnings.extend(warnings);
    add(runs, file)
}

/// The score, or a profiler's `secondary` metric. A profiler's rates, such as MB/sec, are no throughput.
fn measurement(secondary: Option<&str>, value: f64, unit: &str) -> Measurement {
    match secondary {
        None => Measurement::new("score", true, value, unit),
        Some(name) => {
            Measurement::new(name.trim_start_matches('·'), false, value, if unit.ends_with("/sec") { "" } else { unit })
        }
    }
}

/// Names lose their packages, unless that makes two the same.
fn add(runs: Vec<Run>, file: &mut ResultsFile) -> Result<()> {
    let short = |name: &str| name[name.rmatch_indices('.').nth(1).map_or(0, |(dot, _)| dot + 1)..].to_owned();
    let names: Strings = runs.iter().map(|run| &run.name).collect();
    let stay_apart = names.iter().map(short).collect::<Strings>().len() == names.len();
    runs.into_iter().try_for_each(|run| file.add(if stay_apart { Run { name: short(&run.name), ..run } } else { run }))
}

#[cfg(test)]
mod tests {
    use super::super::series_in;

    #[test]
    fn throughput_is_inverted_in_json_and_csv() {
        let mut table = "Benchmark,Mode,Threads,Samples,Score,Score Error (99.9%),Unit,Param: dim\n".to_owned();
        let mut entries = Vec::new();
        for (dim, score) in [(10, 60), (20, 30), (40, 15)] {
            table += &format!("a.b.Matrix.mul,thrpt,1,3,{score},NaN,ops/min,{dim}\n");
            table += &format!("a.b.Matrix.mul:·gc.alloc.rate.norm,thrpt,1,3,{dim},NaN,B/op,{dim}\n");
            entries.push(format!(
                r#"{{"benchmark": "a.b.Matrix.mul", "mode": "thrpt", "params": {{"dim": "{dim}"}},
                    "primaryMetric": {{"score": "{score}", "scoreUnit": "ops/min"}},
                    "secondaryMetrics": {{"·gc.alloc.rate.norm": {{"score": {dim}, "scoreUnit": "B/op"}}}}}}"#
            ));
        }
        for text in [format!("[{}]", entries.join(",")), table] {
            let summary = |metrics| series_in(&text, None, metrics).unwrap().summary();
            assert_eq!(summary(&[]), ["Matrix.mul: 10=1 s, 20=2 s, 40=4 s"]);
            assert_eq!(summary(&["gc.alloc.rate.norm"]), ["Matrix.mul: 10=10 B, 20=20 B, 40=40 B"]);
        }
    }
}
