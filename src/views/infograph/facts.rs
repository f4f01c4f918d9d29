//! What `--json` prints.

use crate::graph::{DependencyGraph, LoopReport, Seconds, Verdict};
use serde::Serialize;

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
