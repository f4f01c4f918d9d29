//! The graph as data: what `--json` prints, and the table for CSV.

use super::model::Model;
use crate::graph::layout::Member;
use crate::graph::{DependencyGraph, LoopReport, Role, Seconds, Verdict, Vertex};
use crate::views::text_cell;
use rustc_hash::FxHashSet;
use serde::Serialize;
use std::io::Write;

#[derive(Serialize)]
pub(super) struct Facts<'a> {
    vertices: u64,
    edges: u64,
    critical_path: u32,
    width: u32,
    work: u64,
    span: u32,
    parallelism: f64,
    cycles: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<Seconds>,
    edge_kinds: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    loops: Option<Vec<Loop<'a>>>,
}

#[derive(Serialize)]
struct Loop<'a> {
    line: u32,
    index: Option<&'a str>,
    verdict: &'static str,
    /// The one that is carried or reused.
    variable: Option<&'a str>,
}

impl<'a> Facts<'a> {
    pub fn new(graph: &'a DependencyGraph) -> Self {
        let summary = &graph.summary;
        Self {
            vertices: summary.vertices,
            edges: summary.edges,
            critical_path: summary.critical_path(),
            width: summary.width(),
            work: summary.work,
            span: summary.span,
            parallelism: summary.parallelism(),
            cycles: graph.cycles.len(),
            seconds: summary.seconds,
            edge_kinds: graph.edge_kinds_in_use().collect(),
            loops: graph.code.as_ref().map(|code| code.loops.iter().map(Loop::new).collect()),
        }
    }
}

impl<'a> Loop<'a> {
    fn new(report: &'a LoopReport) -> Self {
        let (verdict, variable) = match &report.verdict {
            Verdict::SinglePass => ("single-pass", None),
            Verdict::Parallel => ("parallel", None),
            Verdict::Reuses(variable) => ("reuses", Some(variable.as_str())),
            Verdict::Carries(variable) => ("carries", Some(variable.as_str())),
        };
        Self { line: report.line, index: report.index.as_deref(), verdict, variable }
    }
}

/// One row for each vertex.
pub(super) fn write_csv(model: &Model, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
    let graph = &*model.graph;
    let groups = &*model.groups;
    let has_ids = graph.named.as_ref().is_some_and(|named| named.ids.iter().ne(named.names.iter()));
    let mut header = vec!["vertex", "type", "level", "block", "indices", "macro", "sources"];
    header.extend(has_ids.then_some("id"));
    header.extend(graph.summary.seconds.map(|_| "seconds"));
    header.extend(graph.code.iter().flat_map(|_| ["line", "writes"]));
    out.write_record(header)?;
    let is_real = |id: &Vertex| graph[*id].role != Role::StandIn;
    for id in graph.ids().filter(is_real) {
        let vertex = &graph[id];
        let site = &graph[id].site;
        let mut seen = FxHashSet::default();
        let sources = graph.sources(id).filter(|source| is_real(source) && seen.insert(*source));
        let sources: Vec<_> = sources.map(|source| graph.vertex_name(source)).collect();
        let holder = groups.around(Member::Vertex(id)).find(|&group| groups.get(group).nesting.is_some());
        let mut cells = vec![
            graph.vertex_name(id),
            graph.kind(site).name.clone(),
            vertex.level.to_string(),
            graph.block(site).path.clone(),
            graph.vertex_indices_text(id),
            holder.map(|group| groups.name(graph, Member::Group(group))).unwrap_or_default(),
            sources.join("; "),
        ];
        cells.extend(graph.named.iter().filter(|_| has_ids).map(|named| named.ids.get(id).to_owned()));
        cells.extend(graph.seconds(id).map(|seconds| seconds.to_string()));
        if let Some(code) = &graph.code {
            cells.extend([graph.line(id).map(|line| line.to_string()).unwrap_or_default(), code.element(id)]);
        }
        out.write_record(cells.iter().map(|cell| text_cell(cell).into_owned()))?;
    }
    Ok(())
}
