//! Cycles and levels of a graph whose vertices come in any order. A program's graph needs neither, since it makes each
//! vertex after its sources.

use crate::graph::{DependencyGraph, Role, Vertex};
use petgraph::graph::{DiGraph, NodeIndex};

/// Finds the cycles, and puts each vertex one level above its highest source. All members of a cycle share one level.
pub(crate) fn assign_levels(graph: &mut DependencyGraph) {
    for members in components_in_order(graph) {
        if members.len() > 1 {
            let cycle = graph.cycles.len() as u32;
            graph.cycle_of.extend(members.iter().map(|&member| (member, cycle)));
            graph.cycles.push(members.clone());
        }
        let sources = members.iter().flat_map(|&member| graph.sources(member));
        let from_outside = sources.filter(|&source| graph.representative(source) != members[0]);
        let has_operation = members.iter().any(|&member| graph[member].role == Role::Operation);
        let level = from_outside.map(|source| graph[source].level + 1).max().unwrap_or(u32::from(has_operation));
        members.iter().for_each(|&member| graph[member].level = level);
    }
}

/// The strongly connected components, each after all that it depends on.
fn components_in_order(graph: &DependencyGraph) -> Vec<Vec<Vertex>> {
    let mut copy = DiGraph::<(), ()>::with_capacity(graph.vertices.len(), graph.edges().len());
    graph.ids().for_each(|_| _ = copy.add_node(()));
    copy.extend_with_edges(graph.edges().iter().map(|&[source, user]| (source, user)));
    let sorted = |component: Vec<NodeIndex>| {
        let mut members: Vec<_> = component.into_iter().map(|member| member.index() as Vertex).collect();
        members.sort_unstable();
        members
    };
    // petgraph's Tarjan recurses, and would overflow the stack on a long chain.
    petgraph::algo::kosaraju_scc(&copy).into_iter().rev().map(sorted).collect()
}
