//! Benchmark results and tables to runs, and runs to series.
//!
//! Each importer lists runs, with a name, parameters and measurements. Which parameter is the size is settled only when
//! series are made of them, so choosing another reads no file again.

mod criterion;
mod dotnet;
mod go;
mod google;
mod grouping;
mod hyperfine;
mod jmh;
mod pytest;
mod runs;
mod table;
mod units;

pub(crate) use grouping::SeriesSet;
pub(crate) use runs::Results;

use crate::error::{Error, ReadOption, Result};
use crate::input::parquet::is_parquet;
use crate::input::roles::MeasurementRoles;
use crate::input::{Confidence, Importer, Preview, Sample, Source, Survey, Table, header_key, json};
use crate::jobs::Progress;
use Reader::{JsonOrTable, Stream, Text};
use runs::ResultsFile;

type ReadText = fn(&str, &mut ResultsFile) -> Result<()>;

#[derive(Clone, Copy)]
enum Reader {
    Text(ReadText),
    /// For a tool that writes both.
    JsonOrTable(ReadText, fn(Table, &mut ResultsFile) -> Result<()>),
    /// Opens the input itself.
    Stream(fn(&Source, &mut ResultsFile, &Progress) -> Result<()>),
}

/// The first that recognises an input reads it. Each tool's importer takes both its JSON and its CSV.
const IMPORTERS: &[Importer<Reader>] = &[
    Importer::new("criterion", |source, _| source.folder().is_some_and(criterion::recognises), Stream(criterion::read)),
    Importer::new(
        "jmh",
        |source, sample| {
            has_keys(sample, '[', &["benchmark", "primaryMetric"])
                || has_columns(source, sample, &["benchmark", "mode", "score", "unit"])
        },
        JsonOrTable(jmh::read_json, jmh::read_table),
    ),
    Importer::new(
        "pytest-benchmark",
        |_, sample| {
            has_keys(sample, '{', &["machine_info", "benchmarks"])
                || has_keys(sample, '{', &["benchmarks", "fullname", "stats"])
        },
        Text(pytest::read_json),
    ),
    Importer::new(
        "google-benchmark",
        |source, sample| {
            has_keys(sample, '{', &["benchmarks", "context"])
                || has_keys(sample, '{', &["benchmarks", "real_time"])
                || has_columns(source, sample, &["name", "iterations", "realtime", "timeunit"])
        },
        JsonOrTable(google::read_json, google::read_table),
    ),
    Importer::new(
        "hyperfine",
        |source, sample| {
            has_keys(sample, '{', &["results", "command"])
                || has_columns(source, sample, &["command", "mean", "median", "user"])
        },
        JsonOrTable(hyperfine::read_json, hyperfine::read_table),
    ),
    Importer::new("go-bench", |_, sample| go::recognises(&sample.text), Text(go::read)),
    Importer::new(
        "benchmarkdotnet",
        |source, sample| dotnet::has_markdown_header(&sample.text) || is_dotnet_table(source, sample),
        Stream(read_dotnet),
    ),
    // Any table might hold measurements, so this one reads what nothing else recognises.
    Importer::new("table", |_, _| false, Stream(read_table)),
];

pub(crate) fn formats() -> Vec<&'static str> {
    Importer::names(IMPORTERS)
}

/// Whether the input is JSON that begins with `bracket` and has all of `keys` near its start.
fn has_keys(sample: &Sample, bracket: char, keys: &[&str]) -> bool {
    json::body(&sample.text).is_some_and(|body| body.starts_with(bracket)) && keys.iter().all(|key| sample.has_key(key))
}

/// Whether the input is a table with all of these headers, which are in `header_key` form.
fn has_columns(source: &Source, sample: &Sample, keys: &[&str]) -> bool {
    let has_all = |names: Vec<String>| keys.iter().all(|key| names.iter().any(|name| header_key(name) == *key));
    // A user who gives columns their roles wants the table read as a plain one.
    source.column_choices().is_empty()
        && !sample.is_json()
        && Preview::names(source, table::is_header).is_ok_and(has_all)
}

/// People head tables of their own with `method` and `mean` too.
fn is_dotnet_table(source: &Source, sample: &Sample) -> bool {
    let has_all = |keys: &[&str]| has_columns(source, sample, keys);
    let position =
        |key: &str| Preview::names(source, table::is_header).ok()?.iter().position(|name| header_key(name) == key);
    (has_all(&["method", "mean", "job"]) || has_all(&["method", "mean", "error", "stddev"]))
        && position("n") < position("mean")
}

pub(crate) fn suits(source: &Source, sample: &Sample) -> Confidence {
    if IMPORTERS.iter().any(|importer| (importer.recognises)(source, sample)) {
        return Confidence::Certain;
    }
    if sample.is_json() {
        return Confidence::No;
    }
    Preview::of(source, table::is_header)
        .map_or(Confidence::No, |table| MeasurementRoles::confidence(&Survey::of(&table)))
}

pub(crate) fn read(inputs: &[Source], progress: &Progress) -> Result<Results> {
    let read = |source: &Source| read_file(source, progress).map_err(|error| error.in_file(source));
    Ok(Results { sources: inputs.to_vec(), files: inputs.iter().map(read).collect::<Result<_>>()? })
}

fn read_file(source: &Source, progress: &Progress) -> Result<ResultsFile> {
    let reader = match Importer::choose(IMPORTERS, source)? {
        Some(importer) => importer.read,
        None if source.folder().is_some() && !is_parquet(source) => Stream(criterion::read),
        None if source.sample()?.is_json() => {
            let advice = format!("If it has one of these formats, name it with --format: {}.", formats().join(", "));
            let error = Error::new("no benchmark results were found at the start of this JSON");
            return Err(error.remedy_by_option(ReadOption::Format, advice));
        }
        None => Stream(read_table),
    };
    let mut file = ResultsFile { name: source.to_string(), ..ResultsFile::default() };
    match reader {
        JsonOrTable(_, read) if !source.sample()?.is_json() => {
            read(Table::open(source, progress, table::is_header)?, &mut file)?
        }
        Text(read) | JsonOrTable(read, _) => {
            file.warnings.extend(source.sample()?.guessed_encoding());
            read(&source.read_text(progress)?, &mut file)?;
        }
        Stream(read) => read(source, &mut file, progress)?,
    }
    Ok(file)
}

fn read_table(source: &Source, file: &mut ResultsFile, progress: &Progress) -> Result<()> {
    let table = Table::open(source, progress, table::is_header)?;
    source.mark_last_read();
    table::read(table, file)
}

fn read_dotnet(source: &Source, file: &mut ResultsFile, progress: &Progress) -> Result<()> {
    let text = source.read_text(progress)?;
    let converted = dotnet::has_markdown_header(&text).then(|| source.with_content(&dotnet::without_markdown(&text)));
    let table = Table::open(converted.as_ref().unwrap_or(source), progress, table::is_header)?;
    if source.column_choices().is_empty() { dotnet::read_table(table, file) } else { table::read(table, file) }
}

#[cfg(test)]
fn series_in(text: &str, size: Option<&str>, metrics: &[&str]) -> Result<SeriesSet> {
    let metrics: Vec<String> = metrics.iter().map(|&metric| metric.to_owned()).collect();
    read(&[Source::memory("results", text)], &Progress::default())?.series(size, &metrics)
}

#[cfg(test)]
impl SeriesSet {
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
