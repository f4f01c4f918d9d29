//! What a selection depends on, and what depends on it.

use crate::graph::{DependencyGraph, Vertex};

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
