//! The JSON of pytest-benchmark, from `--benchmark-json` or `--benchmark-save`.

use super::runs::{Measurement, Parameter, ResultsFile, Run, parse_json};
use crate::error::Result;
use crate::input::{Strings, clipped, json};
use serde::Deserialize;
use serde_json::{Map, Value};

const TIMES: [&str; 4] = ["median", "mean", "min", "max"];

#[derive(Deserialize)]
struct Report {
    benchmarks: Vec<TestResult>,
}

#[derive(Deserialize)]
struct TestResult {
    /// `test_sort[100-quick]`.
    name: String,
    /// With the file and the class before it.
    fullname: Option<String>,
    params: Option<Map<String, Value>>,
    stats: Map<String, Value>,
}

pub(super) fn read_json(text: &str, file: &mut ResultsFile) -> Result<()> {
    let entries = parse_json::<Report>(text)?.benchmarks;
    let short_names: Strings = entries.iter().map(|entry| function(&entry.name)).collect();
    let full_names: Strings = entries.iter().map(full_name).collect();
    for entry in &entries {
        let name = if full_names.len() > short_names.len() { full_name(entry) } else { function(&entry.name) };
        let times = TIMES.iter().filter_map(|&key| Some((key, entry.stats.get(key)?.as_f64()?)));
        let measurements = times.enumerate().map(|(index, (key, time))| Measurement::new(key, index == 0, time, "s"));
        let parameters = entry.params.iter().flatten().map(|(name, value)| parameter(name, value));
        file.add(Run {
            name: name.to_owned(),
            parameters: parameters.collect(),
            measurements: measurements.collect(),
        })?;
    }
    Ok(())
}

fn function(name: &str) -> &str {
    name.split('[').next().unwrap_or(name)
}

fn full_name(entry: &TestResult) -> &str {
    function(entry.fullname.as_deref().unwrap_or(&entry.name))
}

/// A list that a test is given stands for its length.
fn parameter(name: &str, value: &Value) -> Parameter {
    match value {
        Value::Array(items) => Parameter::new(name, &items.len().to_string()),
        other => Parameter::new(name, clipped(&json::as_text(other))),
    }
}

#[cfg(test)]
mod tests {
    use super::super::series_in;

    #[test]
    fn parameters_give_the_size_and_tell_series_apart() {
        let entry = |(rows, way): (u32, &str)| {
            format!(
                r#"{{"name": "test_join[{rows}-{way}]", "params": {{"rows": {rows}, "way": "{way}"}},
                    "stats": {{"mean": 9, "median": {rows}, "rounds": 5}}}}"#
            )
        };
        let entries: Vec<String> =
            [1, 2, 4].into_iter().flat_map(|rows| [(rows, "hash"), (rows, "loop")]).map(entry).collect();
        let text = format!(r#"{{"machine_info": {{}}, "benchmarks": [{}]}}"#, entries.join(","));
        assert_eq!(
            series_in(&text, None, &[]).unwrap().summary(),
            ["hash: 1=1 s, 2=2 s, 4=4 s", "loop: 1=1 s, 2=2 s, 4=4 s"]
        );
    }
}
