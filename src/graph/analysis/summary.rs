//! Counts work, span and the width of each level.

use super::chains::Chains;
use crate::graph::{DependencyGraph, Role, Seconds, Summary};

/// The graph must have its levels.
pub(crate) fn summarise(graph: &DependencyGraph) -> Summary {
    let is_real = |vertex| graph[vertex].role != Role::StandIn;
    let edges = graph.edges().iter().filter(|&&[source, _]| is_real(source)).count() as u64;
    let mut summary = Summary { edges, seconds: seconds(graph), ..Summary::default() };
    let mut only_operations_step = true;
    for id in graph.ids().filter(|&id| is_real(id)) {
        let vertex = &graph[id];
        summary.vertices += 1;
        summary.work += u64::from(vertex.role == Role::Operation);
        if let Some(place) = (vertex.level as usize).checked_sub(1).filter(|_| vertex.takes_a_step()) {
            summary.widths.resize(summary.widths.len().max(place + 1), 0);
            summary.widths[place] += u32::from(graph.representative(id) == id);
            only_operations_step &= vertex.role == Role::Operation;
        }
    }
    // Levels are cheaper than chains, and agree with them unless data or an edge to itself raised one.
    let has_self_loop = graph.edges().iter().any(|[source, user]| source == user);
    summary.span = if only_operations_step && !has_self_loop {
        summary.levels()
    } else {
        Chains::by_operations(graph).heaviest_weight() as u32
    };
    let mut is_outer_block = vec![false; graph.blocks.len()];
    let mut kind_occurs = vec![false; graph.kinds.len()];
    for site in graph.sites() {
        is_outer_block[site.block as usize] |= site.owner.is_none();
        kind_occurs[usize::from(site.kind)] = true;
    }
    summary.outer_blocks = (0..).zip(is_outer_block).filter_map(|(block, used)| used.then_some(block)).collect();
    summary.kinds = (0..).zip(kind_occurs).filter_map(|(kind, used)| used.then_some(kind)).collect();
    let mut edge_kind_occurs = vec![false; graph.edge_kind_names.len()];
    let real_edges = graph.edge_kinds.iter().zip(graph.edges()).filter(|&(_, &[source, _])| is_real(source));
    real_edges.for_each(|(&kind, _)| edge_kind_occurs[kind as usize] = true);
    summary.edge_kinds = (0..).zip(edge_kind_occurs).filter_map(|(kind, used)| used.then_some(kind)).collect();
    summary
}

fn seconds(graph: &DependencyGraph) -> Option<Seconds> {
    // Digits beyond nanoseconds come from adding, not from the file.
    let rounded = |seconds: f64| (seconds * 1e9).round() / 1e9;
    let span = Chains::by_seconds(graph)?.heaviest_weight();
    let work = graph.ids().filter_map(|vertex| graph.seconds(vertex)).sum();
    Some(Seconds { work: rounded(work), span: rounded(span) })
}
