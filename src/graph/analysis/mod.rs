//! What follows from a dependency graph's edges: cycles, levels, longest chains, and what depends on what.
//!
//! Each cycle counts as one vertex, which leaves a graph without cycles. Levels and chains then take one pass over it.

mod chains;
pub(crate) mod slice;

pub(crate) use chains::critical_path;
pub(super) use chains::summarise;

use crate::graph::{DependencyGraph, Role, Vertex};
use petgraph::graph::{DiGraph, NodeIndex};

/// Finds the cycles, and puts each vertex one level above its highest source. All members of a cycle share one level.
/// A program's graph needs neither, since it makes each vertex after its sources.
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

/// How a vertex stands to a selection.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Relation {
    Unrelated,
    /// It depends on the selection.
    Later,
    /// The selection depends on it.
    Earlier,
    Selected,
}

/// The relation of each vertex.
pub(crate) fn relations(graph: &DependencyGraph, selected: &[Vertex]) -> Vec<Relation> {
    let mut relations = vec![Relation::Unrelated; graph.vertices.len()];
    let directions = [(graph.structure.forward(), Relation::Later), (graph.structure.backward(), Relation::Earlier)];
    for (links, relation) in directions {
        let mut waiting = selected.to_vec();
        while let Some(vertex) = waiting.pop() {
            let next = links.of(vertex).iter().map(|link| link.to);
            waiting.extend(next.filter(|&next| std::mem::replace(&mut relations[next as usize], relation) != relation));
        }
    }
    for &vertex in selected {
        relations[vertex as usize] = Relation::Selected;
    }
    relations
}
