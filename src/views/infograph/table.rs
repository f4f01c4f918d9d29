//! The graph as a table with one row for each vertex.

use super::model::Model;
use crate::graph::layout::Member;
use crate::graph::{Role, Vertex};
use crate::views::text_cell;
use rustc_hash::FxHashSet;
use std::io::Write;

pub(super) fn write(model: &Model, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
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
