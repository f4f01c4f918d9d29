//! The importers of both graph views. Most formats list a graph. The others are programs, which make one when they run.
//!
//! A format that lists a graph hands its vertices and edges to one `Builder`, which enforces the limits. A `Document`
//! keeps what was read, so that other settings build another dependency graph without reading the file again.

mod adjacency;
mod algolang;
mod builder;
mod c;
mod cargo_lock;
mod dimacs;
mod dot;
mod gexf;
mod gml;
mod graphml;
mod in_memory;
mod listed;
mod matrix_market;
mod node_link;
mod onnx;
mod step_log;
mod table;
#[cfg(test)]
mod tests;
mod workflow;

use super::analysis::summarise;
use super::{BuildOptions, DependencyGraph, GraphFiles};
use crate::error::{Error, Result};
use crate::input::{self, Confidence, Importer, Sample, Source, json};
use crate::jobs::Progress;
use Reader::{Program, Stream, Text};
use builder::Builder;

pub(crate) use in_memory::{GraphList, ListedEdge};

enum Reader {
    /// Lists a graph, and needs the whole text at once.
    Text(fn(&str, &mut Builder) -> Result<()>),
    /// Lists a graph, and opens the input itself.
    Stream(fn(&Source, &mut Builder, &Progress) -> Result<()>),
    Program(fn(&str, &Source) -> Result<Content>),
}

/// The first that recognises an input reads it.
const IMPORTERS: &[Importer<Reader>] = &[
    Importer::new("onnx", onnx::recognises, Stream(onnx::read)),
    Importer::new(
        "algolang",
        |_, sample| algolang::recognises(&sample.text),
        Program(|text, _| algolang::read(text).map(Content::Algolang)),
    ),
    Importer::new("gexf", |_, sample| gexf::recognises(&sample.text), Text(gexf::read)),
    Importer::new("graphml", |_, sample| sample.text.starts_with('<'), Text(graphml::read)),
    Importer::new("matrix-market", |_, sample| matrix_market::recognises(&sample.text), Text(matrix_market::read)),
    Importer::new("step-log", |_, sample| step_log::recognises(&sample.text), Stream(step_log::read)),
    Importer::new("cargo-lock", |_, sample| cargo_lock::recognises(&sample.text), Text(cargo_lock::read)),
    Importer::new("workflow", workflow::recognises, Text(workflow::read)),
    Importer::new("node-link", |_, sample| json::body(&sample.text).is_some(), Text(node_link::read)),
    Importer::new("dot", |_, sample| input::dot::recognises(&sample.text), Text(dot::read)),
    Importer::new("gml", |_, sample| gml::recognises(&sample.text), Text(gml::read)),
    Importer::new("dimacs", |_, sample| dimacs::recognises(&sample.text), Text(dimacs::read)),
    Importer::new("c", c::recognises, Program(|text, source| Ok(Content::C(c::SourceFile::new(text, source))))),
    Importer::new("adjacency-list", |source, _| adjacency::is_list(source), Text(adjacency::read_list)),
    Importer::new("adjacency-matrix", |source, _| adjacency::is_matrix(source), Stream(adjacency::read_matrix)),
    Importer::new("table", |_, _| true, Stream(table::read)),
];

pub(crate) fn formats() -> Vec<&'static str> {
    Importer::names(IMPORTERS)
}

fn importer(source: &Source) -> Result<&'static Importer<Reader>> {
    Ok(Importer::choose(IMPORTERS, source)?.expect("the last importer takes any input"))
}

/// How sure it is that an input holds each sort of graph.
pub(crate) struct Suitability {
    /// A graph whose edges are dependencies.
    pub dependencies: Confidence,
    /// A graph to run an algorithm on.
    pub network: Confidence,
}

pub(crate) fn suitability(source: &Source, sample: &Sample) -> Suitability {
    use Confidence::{Certain, Likely, No, Possible};
    let text = &sample.text;
    let (dependencies, network) = match importer(source).map_or("", |importer| importer.name) {
        "" => (No, No),
        "algolang" | "c" | "cargo-lock" | "onnx" | "workflow" => (Certain, No),
        "dot" if input::dot::recognises_digraph(text) => (Likely, Possible),
        "dot" => (No, Possible),
        "graphml" if !text.contains("<graphml") && source.format().is_none() => (No, No),
        "node-link" => (No, node_link::suits(text)),
        "adjacency-list" | "adjacency-matrix" => (No, Likely),
        "table" => (No, table::suits(source, sample)),
        _ => (No, Certain),
    };
    Suitability { dependencies, network }
}

/// Reads graphs whose vertices are the same where their names are. A program is run with its default sizes.
pub(crate) fn read_graphs(sources: &[Source], progress: &Progress) -> Result<GraphFiles> {
    let mut graphs = GraphFiles::default();
    for source in sources {
        let mut builder = Builder::new(&mut graphs.vertices, source);
        read_listed(source, &mut builder, progress).map_err(|error| error.in_file(source))?;
        let (file, warnings) = builder.finish().map_err(|error| error.in_file(source))?;
        graphs.files.extend(file);
        graphs.warnings.extend(warnings.iter().map(|warning| format!("{}: {warning}", source.short_name())));
    }
    if graphs.files.is_empty() {
        let error = Error::new("this file gives positions, but no edges").in_file(&sources[0]);
        return Err(error.remedy("Name the graph's file as well."));
    }
    Ok(graphs)
}

fn read_listed(source: &Source, builder: &mut Builder, progress: &Progress) -> Result<()> {
    match importer(source)?.read {
        Text(read) => {
            builder.warn(source.sample()?.guessed_encoding());
            read(&source.read_text(progress)?, builder)
        }
        Stream(read) => read(source, builder, progress),
        Program(_) => {
            let graph = Document::read(source, progress)?.build(&BuildOptions::default(), progress)?;
            listed::list(&graph, builder)
        }
    }
}

/// A file as read, from which a dependency graph can be built for any options.
pub(crate) struct Document {
    /// For messages.
    pub file: String,
    title: String,
    content: Content,
    warnings: Vec<String>,
}

enum Content {
    Listed(GraphFiles),
    Algolang(algolang::Program),
    C(c::SourceFile),
}

impl Document {
    pub fn read(source: &Source, progress: &Progress) -> Result<Self> {
        let mut warnings = Vec::new();
        let content = if let Program(read) = importer(source)?.read {
            warnings.extend(source.sample()?.guessed_encoding());
            read(&source.read_text(progress)?, source).map_err(|error| error.in_file(source))?
        } else {
            Content::Listed(read_graphs(std::slice::from_ref(source), progress)?)
        };
        Ok(Self { file: source.to_string(), title: source.short_name(), content, warnings })
    }

    /// For a graph that is in memory already. `source` only lends its name.
    pub fn of_graph(source: &Source, graphs: GraphFiles) -> Self {
        let content = Content::Listed(graphs);
        Self { file: source.to_string(), title: source.short_name(), content, warnings: Vec::new() }
    }

    pub fn build(&self, options: &BuildOptions, progress: &Progress) -> Result<DependencyGraph> {
        let built = match &self.content {
            Content::Listed(graphs) => listed::dependencies(graphs, options),
            Content::Algolang(program) => algolang::run(program, options, progress),
            Content::C(file) => file.build(options, progress),
        };
        let mut graph = built.map_err(|error| error.in_file(&self.file))?;
        if graph.named.is_none() && (options.reverse || !options.data_shapes.is_empty()) {
            let warning =
                "--reverse and --data-shape do nothing here, since a program says itself what depends on what";
            graph.warnings.push(warning.to_owned());
        }
        if graph.code.is_none() && (options.function.is_some() || !options.defines.is_empty()) {
            graph.warnings.push("--function and --define do nothing here, since the file is not C".to_owned());
        }
        if graph.presentation.title.is_empty() {
            graph.presentation.title.clone_from(&self.title);
        }
        graph.warnings.extend_from_slice(&self.warnings);
        graph.summary = summarise(&graph);
        Ok(graph)
    }
}

/// The graph that a file called `test` gives.
#[cfg(test)]
fn built(content: impl AsRef<[u8]>, options: &BuildOptions) -> Result<DependencyGraph> {
    Document::read(&Source::memory("test", content), &Progress::default())?.build(options, &Progress::default())
}
