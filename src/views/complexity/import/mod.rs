//! Benchmark results and tables to runs, and runs to series.

mod criterion;
mod google;
mod grouping;
mod hyperfine;
mod jmh;
mod table;
mod units;

pub(crate) use grouping::Loaded;

use super::model::Unit;
use crate::error::{Error, Result, quoted};
use crate::input::{Columns, Confidence, Limit, Preview, Row, Sample, Source, Table, Tally, clipped, json};
use crate::jobs::Progress;
use std::sync::Arc;

/// Far above any benchmark suite, and a few hundred megabytes of memory.
const READINGS: Limit = Limit::new(2_000_000, "measurements", "Keep one value for each series and size.");
/// Each measurement's series is named after its run, so these two bound the work for one.
const PARAMETERS: Limit = Limit::new(100, "parameters of one benchmark", "Remove those that never change.");
const NAME: Limit = Limit::new(4096, "bytes in the name and parameters of one benchmark", "Shorten them.");

/// Everything that the inputs hold, before a size and metrics are chosen.
pub(crate) struct Results {
    pub title: String,
    files: Vec<File>,
}

#[derive(Default)]
struct File {
    name: String,
    runs: Vec<Run>,
    readings: usize,
    /// The parameter that is the size, where the format says so.
    usual_size: Option<Arc<str>>,
    warnings: Vec<String>,
    skipped: Tally,
}

/// One benchmark with one choice of parameters.
struct Run {
    name: String,
    parameters: Vec<Parameter>,
    readings: Vec<Reading>,
}

#[derive(Clone, PartialEq)]
struct Parameter {
    name: Arc<str>,
    value: String,
}

struct Reading {
    metric: Arc<str>,
    /// Plotted unless the user names other metrics.
    is_usual: bool,
    unit: Unit,
    value: f64,
}

impl File {
    fn add(&mut self, run: Run) -> Result<()> {
        self.readings += run.readings.len().max(1);
        READINGS.check(self.readings)?;
        run.check_size()?;
        self.runs.push(run);
        Ok(())
    }
}

impl Run {
    fn check_size(&self) -> Result<()> {
        let bytes = self.name.len() + self.parameters.iter().map(|one| one.name.len() + one.value.len()).sum::<usize>();
        let outcome = PARAMETERS.check(self.parameters.len()).and_then(|()| NAME.check(bytes));
        outcome.map_err(|error| if self.name.is_empty() { error } else { error.at(quoted(&self.name)) })
    }

    /// From a name such as `sort/quick/1024/threads:4`: numbers and `key:value` parts are parameters.
    fn from_path(path: &str, readings: Vec<Reading>) -> Self {
        let (mut words, mut parameters, mut unnamed) = (Vec::new(), Vec::new(), 0);
        for part in path.split('/') {
            match part.rsplit_once([':', '=']).filter(|(key, _)| !key.ends_with(':')) {
                _ if words.is_empty() => words.push(part),
                Some((key, value)) if units::size(value).is_some() => parameters.push(Parameter::new(key, value)),
                _ if units::size(part).is_some() => {
                    unnamed += 1;
                    parameters.push(Parameter::new(&format!("arg{unnamed}"), part));
                }
                _ => words.push(part),
            }
        }
        Self { name: words.join("/"), parameters, readings }
    }
}

impl Parameter {
    fn new(name: &str, value: &str) -> Self {
        Self { name: name.into(), value: value.to_owned() }
    }

    /// A number loses its grouping and its decimal comma.
    fn from_cell(name: Arc<str>, row: &Row, column: usize) -> Result<Self> {
        Ok(Self { name, value: row.plain_number(column)?.as_deref().unwrap_or(row.text(column)).to_owned() })
    }

    fn from_json(object: &serde_json::Map<String, serde_json::Value>) -> Vec<Self> {
        object.iter().map(|(name, value)| Self::new(name, &json::as_text(value))).collect()
    }
}

impl Reading {
    /// `value` in the unit that `unit` names, such as `ms` or `ops/min`.
    fn new(metric: &str, is_usual: bool, value: f64, unit: &str) -> Self {
        let conversion = units::Conversion::of(unit).unwrap_or_default();
        Self { metric: clipped(metric).into(), is_usual, unit: conversion.unit, value: conversion.apply(value) }
    }
}

type JsonReader = fn(&str, &mut File) -> Result<()>;
type TableReader = fn(Table, &mut File) -> Result<()>;

fn json_reader(text: &str) -> Option<JsonReader> {
    let has = |keys: &[&str]| keys.iter().all(|key| text.contains(&format!("\"{key}\"")));
    match json::body(text)?.as_bytes().first()? {
        b'[' if has(&["benchmark", "primaryMetric"]) => Some(jmh::read_json),
        b'{' if has(&["results", "command"]) && !has(&["benchmarks"]) => Some(hyperfine::read_json),
        b'{' if has(&["benchmarks", "context"]) || has(&["benchmarks", "real_time"]) => Some(google::read_json),
        _ => None,
    }
}

fn table_reader(columns: &Columns) -> Option<TableReader> {
    let has = |keys: &[&str]| keys.iter().all(|key| columns.find(&[key]).is_some());
    match () {
        () if has(&["name", "iterations", "realtime", "timeunit"]) => Some(google::read_table),
        () if has(&["command", "mean", "median", "user"]) => Some(hyperfine::read_table),
        () if has(&["benchmark", "mode", "score", "unit"]) => Some(jmh::read_table),
        () => None,
    }
}

pub(crate) fn suits(source: &Source, sample: &Sample) -> Confidence {
    let certain_if = |is_ours: bool| if is_ours { Confidence::Certain } else { Confidence::No };
    if let Some(folder) = source.folder() {
        return certain_if(criterion::recognises(folder));
    }
    if sample.is_json() {
        return certain_if(json_reader(&sample.text).is_some());
    }
    match Preview::of(source, table::is_header) {
        Ok(table) if table_reader(&table.columns).is_some() => Confidence::Certain,
        Ok(table) => table::suits(&table),
        Err(_) => Confidence::No,
    }
}

pub(crate) fn read(inputs: &[Source], progress: &Progress) -> Result<Results> {
    let read = |source: &Source| read_file(source, progress).map_err(|error| error.in_file(source));
    Ok(Results { title: Source::title(inputs), files: inputs.iter().map(read).collect::<Result<_>>()? })
}

fn read_file(source: &Source, progress: &Progress) -> Result<File> {
    let mut file = File { name: source.to_string(), ..File::default() };
    if let Some(folder) = source.folder() {
        criterion::read(folder, &mut file, progress)?;
    } else if source.sample()?.is_json() {
        let text = source.read_text(progress)?;
        let read = json_reader(&text).ok_or_else(|| {
            let remedy = "Give results from Google Benchmark, hyperfine or JMH, a criterion folder, or a table.";
            Error::new("this JSON holds no benchmark results").remedy(remedy)
        })?;
        file.warnings.extend(source.sample()?.guessed_encoding());
        read(&text, &mut file)?;
    } else {
        let table = Table::open(source, progress, table::is_header)?;
        table_reader(table.columns()).unwrap_or(table::read)(table, &mut file)?;
    }
    Ok(file)
}

fn parse_json<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    let remedy = "Check that the benchmark ran to its end.";
    serde_json::from_str(&json::mended(text)).map_err(|error| json::fault(&error).remedy(remedy))
}

#[cfg(test)]
fn series_in(text: &str, size: Option<&str>, metrics: &[&str]) -> Result<Loaded> {
    let metrics: Vec<String> = metrics.iter().map(|&metric| metric.to_owned()).collect();
    read(&[Source::memory("results", text)], &Progress::default())?.series(size, &metrics)
}

#[cfg(test)]
impl Loaded {
    /// `name: size=value ...` for each series.
    fn summary(&self) -> Vec<String> {
        let line = |series: &super::model::Series| {
            let points =
                series.sizes.iter().zip(&series.values).map(|(n, &value)| format!("{n}={}", series.unit.text(value)));
            format!("{}: {}", series.name, points.collect::<Vec<_>>().join(", "))
        };
        self.series.iter().map(line).collect()
    }
}
