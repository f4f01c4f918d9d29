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
use crate::error::{Error, ReadOption, Result, quoted};
use crate::input::{
    Confidence, Importer, Limit, Preview, Row, Sample, Source, Table, Tally, clipped, header_key, json,
};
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

type Read = fn(&Source, &mut File, &Progress) -> Result<()>;

/// The first that recognises an input reads it. Each tool's importer takes both its JSON and its CSV.
const IMPORTERS: &[Importer<Read>] = &[
    Importer {
        name: "criterion",
        recognises: |source, _| source.folder().is_some_and(criterion::recognises),
        read: read_folder,
    },
    Importer {
        name: "jmh",
        recognises: |source, sample| {
            has_keys(sample, '[', &["benchmark", "primaryMetric"])
                || has_columns(source, sample, &["benchmark", "mode", "score", "unit"])
        },
        read: |source, file, progress| read_either(source, file, progress, jmh::read_json, jmh::read_table),
    },
    Importer {
        name: "google-benchmark",
        recognises: |source, sample| {
            has_keys(sample, '{', &["benchmarks", "context"])
                || has_keys(sample, '{', &["benchmarks", "real_time"])
                || has_columns(source, sample, &["name", "iterations", "realtime", "timeunit"])
        },
        read: |source, file, progress| read_either(source, file, progress, google::read_json, google::read_table),
    },
    Importer {
        name: "hyperfine",
        recognises: |source, sample| {
            has_keys(sample, '{', &["results", "command"])
                || has_columns(source, sample, &["command", "mean", "median", "user"])
        },
        read: |source, file, progress| read_either(source, file, progress, hyperfine::read_json, hyperfine::read_table),
    },
    // Any table might hold measurements, so this one reads what nothing else recognises.
    Importer { name: "table", recognises: |_, _| false, read: read_table },
];

pub(crate) fn formats() -> Vec<&'static str> {
    Importer::names(IMPORTERS)
}

/// Whether the input is JSON that begins with `bracket` and has all of `keys` near its start.
fn has_keys(sample: &Sample, bracket: char, keys: &[&str]) -> bool {
    let has_key = |key: &&str| sample.text.contains(&format!("\"{key}\""));
    json::body(&sample.text).is_some_and(|body| body.starts_with(bracket)) && keys.iter().all(has_key)
}

/// Whether the input is a table with all of these headers, which are in `header_key` form.
fn has_columns(source: &Source, sample: &Sample, keys: &[&str]) -> bool {
    let has_all = |names: Vec<String>| keys.iter().all(|key| names.iter().any(|name| header_key(name) == *key));
    !sample.is_json() && Preview::names(source, table::is_header).is_ok_and(has_all)
}

pub(crate) fn suits(source: &Source, sample: &Sample) -> Confidence {
    if IMPORTERS.iter().any(|importer| (importer.recognises)(source, sample)) {
        return Confidence::Certain;
    }
    if sample.is_json() {
        return Confidence::No;
    }
    Preview::of(source, table::is_header).map_or(Confidence::No, |table| table::suits(&table))
}

pub(crate) fn read(inputs: &[Source], progress: &Progress) -> Result<Results> {
    let read = |source: &Source| read_file(source, progress).map_err(|error| error.in_file(source));
    Ok(Results { title: Source::title(inputs), files: inputs.iter().map(read).collect::<Result<_>>()? })
}

fn read_file(source: &Source, progress: &Progress) -> Result<File> {
    let read = match Importer::choose(IMPORTERS, source)? {
        Some(importer) => importer.read,
        None if source.folder().is_some() => read_folder,
        None if source.sample()?.is_json() => {
            let advice = format!("If it has one of these formats, name it with --format: {}.", formats().join(", "));
            let error = Error::new("no benchmark results were found at the start of this JSON");
            return Err(error.remedy_by_option(ReadOption::Format, advice));
        }
        None => read_table,
    };
    let mut file = File { name: source.to_string(), ..File::default() };
    read(source, &mut file, progress)?;
    Ok(file)
}

fn read_folder(source: &Source, file: &mut File, progress: &Progress) -> Result<()> {
    criterion::read(source.name(), file, progress)
}

fn read_table(source: &Source, file: &mut File, progress: &Progress) -> Result<()> {
    table::read(Table::open(source, progress, table::is_header)?.for_last_read(), file)
}

/// For a tool that writes both JSON and tables.
fn read_either(
    source: &Source,
    file: &mut File,
    progress: &Progress,
    read_json: fn(&str, &mut File) -> Result<()>,
    read_table: fn(Table, &mut File) -> Result<()>,
) -> Result<()> {
    let sample = source.sample()?;
    if !sample.is_json() {
        return read_table(Table::open(source, progress, table::is_header)?, file);
    }
    file.warnings.extend(sample.guessed_encoding());
    read_json(&source.read_text(progress)?, file)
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
