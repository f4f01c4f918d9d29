//! What every importer makes: runs of benchmarks, each with its parameters and measurements.

use super::units::{self, Conversion};
use crate::error::{Result, quoted};
use crate::input::roles::{Reading, Role, TableKind};
use crate::input::{Limit, Row, Source, Survey, Table, Tally, clipped, json};
use crate::measurements::Unit;
use std::sync::Arc;

/// Far above any benchmark suite, and a few hundred megabytes of memory.
const MEASUREMENTS: Limit = Limit::new(2_000_000, "measurements", "Keep one value for each series and size.");
/// Each measurement's series is named after its run, so these two bound the work for one.
const PARAMETERS: Limit = Limit::new(100, "parameters of one benchmark", "Remove those that never change.");
const NAME: Limit = Limit::new(4096, "bytes in the name and parameters of one benchmark", "Shorten them.");

/// Everything that the inputs hold, before a size and metrics are chosen.
pub(crate) struct Results {
    pub(super) sources: Vec<Source>,
    /// One for each source.
    pub(super) files: Vec<ResultsFile>,
}

#[derive(Default)]
pub(super) struct ResultsFile {
    pub name: String,
    pub runs: Vec<Run>,
    pub measurements: usize,
    /// The parameter that is the size, where the format says so.
    pub usual_size: Option<Arc<str>>,
    /// For a table. Which of its columns are the size and the values is settled when series are made.
    pub reading: Option<Reading>,
    /// Columns that seem to hold measurements, but could not be read.
    pub unreadable_columns: Vec<String>,
    pub warnings: Vec<String>,
    pub skipped: Tally,
}

/// One benchmark with one choice of parameters.
pub(super) struct Run {
    pub name: String,
    pub parameters: Vec<Parameter>,
    pub measurements: Vec<Measurement>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Parameter {
    pub name: Arc<str>,
    pub value: String,
}

pub(super) struct Measurement {
    pub metric: Arc<str>,
    /// Plotted unless the user names other metrics.
    pub is_usual: bool,
    pub unit: Unit,
    pub value: f64,
}

impl ResultsFile {
    /// For a tool's table, whose layout is known. `names_series` tells the columns of names and parameters.
    pub fn describe_table(&mut self, table: &Table, names_series: impl Fn(usize) -> bool) {
        let role = |column: usize| if names_series(column) { Role::Series } else { Role::Ignore };
        self.reading = Some(Reading::of(&Survey::of(&table.preview), Some(TableKind::Measurements), role));
    }

    pub fn add(&mut self, run: Run) -> Result<()> {
        self.measurements += run.measurements.len().max(1);
        MEASUREMENTS.check(self.measurements)?;
        run.check_size()?;
        self.runs.push(run);
        Ok(())
    }
}

impl Run {
    pub fn check_size(&self) -> Result<()> {
        let bytes = self.name.len() + self.parameters.iter().map(|one| one.name.len() + one.value.len()).sum::<usize>();
        let outcome = PARAMETERS.check(self.parameters.len()).and_then(|()| NAME.check(bytes));
        outcome.map_err(|error| if self.name.is_empty() { error } else { error.at(quoted(&self.name)) })
    }

    /// From a name such as `sort/quick/1024/threads:4`: numbers and `key:value` parts are parameters.
    pub fn from_path(path: &str, measurements: Vec<Measurement>) -> Self {
        let mut words = Vec::new();
        let mut parameters = Vec::new();
        let mut unnamed = 0;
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
        Self { name: words.join("/"), parameters, measurements }
    }
}

impl Parameter {
    pub fn new(name: &str, value: &str) -> Self {
        Self { name: name.into(), value: value.to_owned() }
    }

    /// A number loses its grouping and its decimal comma.
    pub fn from_cell(name: Arc<str>, row: &Row, column: usize) -> Result<Self> {
        Ok(Self { name, value: row.plain_number(column)?.as_deref().unwrap_or(row.text(column)).to_owned() })
    }

    pub fn from_json(object: &serde_json::Map<String, serde_json::Value>) -> Vec<Self> {
        object.iter().map(|(name, value)| Self::new(name, &json::as_text(value))).collect()
    }
}

impl Measurement {
    /// `conversion` is for a cell that names no unit of its own.
    pub fn from_cell(
        metric: Arc<str>,
        is_usual: bool,
        conversion: Conversion,
        row: &Row,
        column: usize,
    ) -> Result<Self> {
        let (value, conversion) = match (row.try_quantity(column)?, row.try_duration(column)) {
            (Some((value, unit)), _) => (value, unit.into()),
            (None, Some(nanoseconds)) => (nanoseconds as f64, Conversion::of("ns").unwrap_or_default()),
            (None, None) => (row.number(column)?, conversion),
        };
        Ok(Self { metric, is_usual, unit: conversion.unit, value: conversion.apply(value) })
    }

    /// `value` in the unit that `unit` names, such as `ms` or `ops/min`.
    pub fn new(metric: &str, is_usual: bool, value: f64, unit: &str) -> Self {
        let conversion = Conversion::of(unit).unwrap_or_default();
        Self { metric: clipped(metric).into(), is_usual, unit: conversion.unit, value: conversion.apply(value) }
    }
}

pub(super) fn parse_json<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    json::parse(text, "Check that the benchmark ran to its end.")
}
