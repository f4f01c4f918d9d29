//! A criterion output folder: `GROUP/FUNCTION/VALUE/new/`, with `benchmark.json` and `estimates.json` in it.

use super::runs::{Measurement, Parameter, ResultsFile, Run, parse_json};
use super::units;
use crate::error::{Error, Result};
use crate::input::{Limit, ReadOptions, Source};
use crate::jobs::Progress;
use crate::platform::files;
use crate::sort;
use serde::Deserialize;
use std::path::{Path, PathBuf};

/// From `target`, through `criterion`, a group whose name has slashes in it, a function and a value.
const DEEPEST: usize = 7;
const REMEDY: &str = "Name the folder that criterion wrote, usually target/criterion.";
const FOLDERS: Limit = Limit::new(200_000, "folders", REMEDY);

#[derive(Deserialize)]
struct Benchmark {
    group_id: String,
    function_id: Option<String>,
    value_str: Option<String>,
    /// Bytes or elements per iteration.
    throughput: Option<serde_json::Map<String, serde_json::Value>>,
}

#[derive(Deserialize)]
struct Estimates {
    #[serde(alias = "Median")]
    median: Estimate,
    #[serde(alias = "Mean")]
    mean: Estimate,
}

#[derive(Deserialize)]
struct Estimate {
    point_estimate: f64,
}

/// A project's own folder holds results too, far down, but is there to be opened as a repository.
pub(super) fn recognises(folder: &Path) -> bool {
    !files::exists(&folder.join(".git")) && latest_results(folder, 4).take(2_000).flatten().next().is_some()
}

/// For each folder visited, in order of names, its latest results if it has any. Links are not followed.
fn latest_results(top: &Path, deepest: usize) -> impl Iterator<Item = Option<PathBuf>> {
    let mut waiting = vec![(top.to_owned(), 0)];
    std::iter::from_fn(move || {
        let (folder, depth) = waiting.pop()?;
        let latest = folder.join("new");
        let mut inside = if depth < deepest { files::subfolders(&folder) } else { Vec::new() };
        sort::by(&mut inside, Ord::cmp);
        waiting.extend(inside.into_iter().rev().map(|folder| (folder, depth + 1)));
        Some(files::is_file(&latest.join("benchmark.json")).then_some(latest))
    })
}

pub(super) fn read(source: &Source, file: &mut ResultsFile, progress: &Progress) -> Result<()> {
    for (visited, results) in latest_results(source.name(), DEEPEST).enumerate() {
        progress.check()?;
        FOLDERS.check(visited + 1)?;
        match results {
            Some(results) if files::is_file(&results.join("estimates.json")) => file.add(run(&results, progress)?)?,
            Some(_) => file.skipped.add("benchmarks skipped since they have no estimates"),
            None => {}
        }
    }
    let first = file.runs.first().ok_or_else(|| Error::new("this folder holds no criterion results").remedy(REMEDY))?;
    // The name of the only group tells no series from another.
    let group = first.name.split_inclusive('/').next().unwrap_or_default().to_owned();
    if group.ends_with('/') && file.runs.iter().all(|run| run.name.starts_with(&group)) {
        file.runs.iter_mut().for_each(|run| run.name.replace_range(..group.len(), ""));
    }
    Ok(())
}

fn run(results: &Path, progress: &Progress) -> Result<Run> {
    let benchmark: Benchmark = parse_file(&results.join("benchmark.json"), progress)?;
    let Estimates { median, mean } = parse_file(&results.join("estimates.json"), progress)?;
    let measurements = [("median", median), ("mean", mean)]
        .map(|(name, time)| Measurement::new(name, name == "median", time.point_estimate, "ns"));
    let amount = benchmark.throughput.iter().flat_map(serde_json::Map::values).find_map(serde_json::Value::as_f64);
    // A value such as `64x64` is no number, but the amount of work says how large it is.
    let amount = amount.filter(|_| benchmark.value_str.as_deref().and_then(units::size).is_none());
    let parts = [Some(benchmark.group_id), benchmark.function_id, benchmark.value_str.filter(|_| amount.is_none())];
    let mut run = Run::from_path(&parts.into_iter().flatten().collect::<Vec<_>>().join("/"), measurements.into());
    run.parameters.extend(amount.map(|amount| Parameter::new("throughput", &amount.to_string())));
    Ok(run)
}

fn parse_file<T: serde::de::DeserializeOwned>(path: &Path, progress: &Progress) -> Result<T> {
    let source = Source::named(path, &ReadOptions::default())?;
    parse_json(&source.read_text(progress)?).map_err(|error| error.in_file(source))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_come_from_values_or_from_throughput() {
        let top = tempfile::tempdir().unwrap();
        for n in [1, 2, 4] {
            for (function, value) in [("plain", format!("{n}")), ("square", format!("{n}x{n}"))] {
                let results = top.path().join(format!("group/{function}/{value}/new"));
                std::fs::create_dir_all(&results).unwrap();
                let names = format!(r#""group_id": "group", "function_id": "{function}", "value_str": "{value}""#);
                let benchmark = format!(r#"{{{names}, "throughput": {{"Elements": {}}}}}"#, n * n);
                std::fs::write(results.join("benchmark.json"), benchmark).unwrap();
                let estimates = format!(r#"{{"mean": {{"point_estimate": 9}}, "median": {{"point_estimate": {n}}}}}"#);
                std::fs::write(results.join("estimates.json"), estimates).unwrap();
            }
        }
        assert!(recognises(top.path()));
        let inputs = [Source::named(top.path(), &ReadOptions::default()).unwrap()];
        let loaded = super::super::read(&inputs, &Progress::default()).unwrap().series(None, &[]).unwrap();
        assert_eq!(loaded.summary(), ["plain: 1=1 ns, 2=2 ns, 4=4 ns", "square: 1=1 ns, 4=2 ns, 16=4 ns"]);
    }
}
