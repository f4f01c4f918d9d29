//! How much of a graph can run at once, and what depends on what.

use super::{Graph, Role, VertexId};
use petgraph::Direction::{self, Incoming, Outgoing};

#[derive(Debug, Default)]
pub(crate) struct Summary {
    pub vertices: u64,
    pub edges: u64,
    /// The number of operations.
    pub work: u64,
    /// The operations on the longest chain of dependencies.
    pub span: u32,
    /// How many vertices each level holds, from level 1.
    pub widths: Vec<u32>,
    /// The blocks outside macros that hold something directly, in file order.
    pub outer_blocks: Vec<u32>,
    /// The kinds that occur.
    pub kinds: Vec<u16>,
}

impl Summary {
    pub(super) fn of(graph: &Graph) -> Self {
        let mut summary = Self { edges: graph.dag.edge_count() as u64, ..Self::default() };
        let mut only_operations_step = true;
        for (id, vertex) in graph.dag.node_indices().zip(graph.vertices()) {
            if vertex.role == Role::StandIn {
                summary.edges -= graph.dag.edges(id).count() as u64;
                continue;
            }
            summary.vertices += 1;
            summary.work += u64::from(vertex.role == Role::Operation);
            if let Some(place) = (vertex.level as usize).checked_sub(1).filter(|_| vertex.takes_a_step()) {
                summary.widths.resize(summary.widths.len().max(place + 1), 0);
                summary.widths[place] += 1;
                only_operations_step &= vertex.role == Role::Operation;
            }
        }
        // Levels are cheaper than chains, and agree with them unless data or an edge to itself raised one.
        let has_self_loop = graph.dag.raw_edges().iter().any(|edge| edge.source() == edge.target());
        summary.span = if only_operations_step && !has_self_loop {
            summary.levels()
        } else {
            graph.chain_lengths().into_iter().max().unwrap_or(0)
        };
        let (mut blocks, mut kinds) = (vec![false; graph.blocks.len()], vec![false; graph.kinds.len()]);
        for site in graph.sites() {
            blocks[site.block as usize] |= site.owner.is_none();
            kinds[usize::from(site.kind)] = true;
        }
        summary.outer_blocks = (0..).zip(blocks).filter_map(|(block, used)| used.then_some(block)).collect();
        summary.kinds = (0..).zip(kinds).filter_map(|(kind, used)| used.then_some(kind)).collect();
        summary
    }

    pub fn levels(&self) -> u32 {
        self.widths.len() as u32
    }

    /// In edges, as AlgoView counts it.
    pub fn critical_path(&self) -> u32 {
        self.levels().saturating_sub(1)
    }

    pub fn width(&self) -> u32 {
        self.widths.iter().copied().max().unwrap_or(0)
    }

    pub fn width_at(&self, level: u32) -> u32 {
        level.checked_sub(1).and_then(|place| self.widths.get(place as usize)).copied().unwrap_or(0)
    }

    /// The speed-up that any number of processors could give at best.
    pub fn parallelism(&self) -> f64 {
        self.work as f64 / f64::from(self.span.max(1))
    }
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

impl Graph {
    fn sources(&self, id: VertexId) -> impl Iterator<Item = VertexId> {
        self.dag.neighbors_directed(id, Incoming).filter(move |&source| source != id)
    }

    /// The most operations on any chain that ends at each vertex.
    fn chain_lengths(&self) -> Vec<u32> {
        let mut order: Vec<_> = self.dag.node_indices().collect();
        // A program makes each vertex after its sources, but a list may name them in any order.
        if self.named.is_some() {
            order.sort_by_key(|&id| self.dag[id].level);
        }
        let mut lengths = vec![0; order.len()];
        for id in order {
            let before = self.sources(id).map(|source| lengths[source.index()]).max().unwrap_or(0);
            lengths[id.index()] = before + u32::from(self.dag[id].role == Role::Operation);
        }
        lengths
    }

    /// One chain with the most operations, from first to last.
    pub fn critical_path(&self) -> Vec<VertexId> {
        let lengths = self.chain_lengths();
        let rank = |id: &VertexId| (lengths[id.index()], self.dag[*id].level);
        let last = self.dag.node_indices().max_by_key(rank);
        let mut path: Vec<_> = std::iter::successors(last, |&id| self.sources(id).max_by_key(rank)).collect();
        path.reverse();
        path
    }

    pub fn relations(&self, selected: &[VertexId]) -> Vec<Relation> {
        let mut relations = vec![Relation::Unrelated; self.dag.node_count()];
        for (direction, relation) in [(Outgoing, Relation::Later), (Incoming, Relation::Earlier)] {
            let reached = self.reached(selected, direction);
            relations.iter_mut().zip(reached).filter(|(_, reached)| *reached).for_each(|(slot, _)| *slot = relation);
        }
        for id in selected {
            relations[id.index()] = Relation::Selected;
        }
        relations
    }

    fn reached(&self, from: &[VertexId], direction: Direction) -> Vec<bool> {
        let (mut reached, mut waiting) = (vec![false; self.dag.node_count()], from.to_vec());
        while let Some(id) = waiting.pop() {
            let next = self.dag.neighbors_directed(id, direction);
            waiting.extend(next.filter(|next| !std::mem::replace(&mut reached[next.index()], true)));
        }
        reached
    }
}
