//! Graph files and step logs, recognised by their content.

mod adjacency;
mod builder;
mod dimacs;
mod dot;
mod gml;
mod graphml;
mod matrix_market;
mod node_link;
mod step_log;
mod table;
#[cfg(test)]
mod tests;

use super::model::{Data, Vertices};
use crate::error::{Error, Result, quoted};
use crate::input::{self, Confidence, Sample, Source, json};
use crate::jobs::Progress;
use builder::Builder;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Format {
    Dimacs,
    Dot,
    Gml,
    GraphMl,
    MatrixMarket,
    NodeLink,
    StepLog,
    Table,
}

impl Format {
    fn of(text: &str) -> Self {
        match text.as_bytes() {
            _ if matrix_market::recognises(text) => Self::MatrixMarket,
            [b'<', ..] => Self::GraphMl,
            _ if step_log::recognises(text) => Self::StepLog,
            _ if json::body(text).is_some() => Self::NodeLink,
            _ if input::dot::recognises(text) => Self::Dot,
            _ if gml::recognises(text) => Self::Gml,
            _ if dimacs::recognises(text) => Self::Dimacs,
            _ => Self::Table,
        }
    }
}

pub(super) fn suits(source: &Source, sample: &Sample) -> Confidence {
    match Format::of(&sample.text) {
        Format::GraphMl if !sample.text.contains("<graphml") => Confidence::No,
        Format::NodeLink => node_link::suits(&sample.text),
        Format::Dot => Confidence::Possible,
        Format::Table if adjacency::is_list(source) || adjacency::is_matrix(source) => Confidence::Likely,
        Format::Table => table::suits(source, sample),
        _ => Confidence::Certain,
    }
}

pub(crate) fn read(sources: &[Source], progress: &Progress) -> Result<Data> {
    let mut data = Data { vertices: Vertices::default(), files: Vec::new(), warnings: Vec::new() };
    for source in sources {
        let mut builder = Builder::new(&mut data.vertices, source);
        read_one(source, &mut builder, progress).map_err(|error| error.in_file(source))?;
        let (file, warnings) = builder.finish().map_err(|error| error.in_file(source))?;
        data.files.extend(file);
        data.warnings.extend(warnings.iter().map(|warning| format!("{}: {warning}", source.short_name())));
    }
    if data.files.is_empty() {
        let error = Error::new("this file gives positions, but no edges").in_file(&sources[0]);
        return Err(error.remedy("Name the graph's file as well."));
    }
    Ok(data)
}

fn read_one(source: &Source, builder: &mut Builder, progress: &Progress) -> Result<()> {
    let read = match Format::of(&source.sample()?.text) {
        Format::Table if adjacency::is_list(source) => adjacency::read_list,
        Format::Table if adjacency::is_matrix(source) => return adjacency::read_matrix(source, builder, progress),
        Format::Table => return table::read(source, builder, progress),
        Format::StepLog => return step_log::read(source, builder, progress),
        Format::Dimacs => dimacs::read,
        Format::Dot => dot::read,
        Format::Gml => gml::read,
        Format::GraphMl => graphml::read,
        Format::MatrixMarket => matrix_market::read,
        Format::NodeLink => node_link::read,
    };
    builder.warn(source.sample()?.guessed_encoding());
    read(&source.read_text(progress)?, builder)
}

fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

fn not_a_number(text: &str) -> Error {
    Error::new(format!("{} is not a number", quoted(text))).remedy("Correct it.")
}

fn number(word: Option<&str>) -> Result<f64> {
    let word = word.ok_or_else(|| Error::new("a number is missing").remedy("Complete the line."))?;
    finite(word).ok_or_else(|| not_a_number(word))
}

fn count(word: Option<&str>) -> Result<usize> {
    let word = word.unwrap_or_default();
    word.parse()
        .map_err(|_| Error::new(format!("expected a whole number, found {}", quoted(word))).remedy("Correct it."))
}
