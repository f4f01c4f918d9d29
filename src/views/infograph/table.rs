//! The graph as a table with one row for each vertex.

use super::model::{Member, Role};
use super::subject::Subject;
use crate::views::text_cell;
use petgraph::Direction::Incoming;
use std::io::Write;

pub(super) fn write(subject: &Subject, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
    let (graph, groups) = (&*subject.graph, &*subject.groups);
    out.write_record(["vertex", "type", "level", "block", "indices", "macro", "sources"])?;
    let is_real = |id: &super::model::VertexId| graph.dag[*id].role != Role::StandIn;
    for id in graph.dag.node_indices().filter(is_real) {
        let (vertex, site) = (&graph.dag[id], &graph.dag[id].site);
        let sources = graph.dag.neighbors_directed(id, Incoming).filter(is_real);
        let mut sources: Vec<_> = sources.map(|source| graph.vertex_name(source)).collect();
        sources.reverse();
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
