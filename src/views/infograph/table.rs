//! The graph as a table with one row for each vertex.

use super::layout::Member;
use super::model::Model;
use crate::graph::{Role, Vertex};
use crate::views::text_cell;
use std::io::Write;

pub(super) fn write(model: &Model, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
    let graph = &*model.graph;
    let groups = &*model.groups;
    out.write_record(["vertex", "type", "level", "block", "indices", "macro", "sources"])?;
    let is_real = |id: &Vertex| graph[*id].role != Role::StandIn;
    for id in graph.ids().filter(is_real) {
        let vertex = &graph[id];
        let site = &graph[id].site;
        let sources = graph.sources(id).filter(is_real);
        let sources: Vec<_> = sources.map(|source| graph.vertex_name(source)).collect();
        let holder = groups.around(Member::Vertex(id)).find(|&group| groups.get(group).nesting.is_some());
        let cells = [
            graph.vertex_name(id),
            graph.kind(site).name.clone(),
            vertex.level.to_string(),
            graph.block(site).path.clone(),
            graph.indices_text(site),
            holder.map(|group| groups.name(graph, Member::Group(group))).unwrap_or_default(),
            sources.join("; "),
        ];
        out.write_record(cells.iter().map(|cell| text_cell(cell).into_owned()))?;
    }
    Ok(())
}
