//! Work, span and the width of each level, and the heaviest chain of dependencies that the span is measured along.

use crate::graph::{DependencyGraph, Role, Seconds, Summary, Vertex};
use crate::sort;

/// The heaviest chain that ends at each vertex. A cycle's entries are those of its representative.
struct Chains<'a> {
    graph: &'a DependencyGraph,
    own_weights: Vec<f64>,
    /// The chain's last edge, and the chain's weight up to the start of that edge.
    entries: Vec<Option<([Vertex; 2], f64)>>,
}

impl<'a> Chains<'a> {
    /// A cycle counts as one operation.
    fn by_operations(graph: &'a DependencyGraph) -> Self {
        let mut weights = vec![0.0; graph.vertices.len()];
        for vertex in graph.ids().filter(|&vertex| graph[vertex].role == Role::Operation) {
            weights[graph.representative(vertex) as usize] = 1.0;
        }
        Self::new(graph, weights)
    }

    /// A cycle takes as long as all its members. None if the graph has no run times.
    fn by_seconds(graph: &'a DependencyGraph) -> Option<Self> {
        graph.seconds(0)?;
        let mut weights = vec![0.0; graph.vertices.len()];
        for vertex in graph.ids() {
            weights[graph.representative(vertex) as usize] += graph.seconds(vertex)?;
        }
        Some(Self::new(graph, weights))
    }

    fn new(graph: &'a DependencyGraph, own_weights: Vec<f64>) -> Self {
        let mut order: Vec<_> = graph.ids().collect();
        // A program makes each vertex after its sources, but a list may name them in any order.
        if graph.named.is_some() {
            sort::by_key(&mut order, |&vertex| graph[vertex].level.into());
        }
        let mut chains = Self { graph, own_weights, entries: vec![None; order.len()] };
        for vertex in order {
            let unit = graph.representative(vertex);
            for source in graph.sources(vertex).filter(|&source| graph.representative(source) != unit) {
                let best = chains.entries[unit as usize].map(|([best, _], _)| chains.rank(best));
                if Some(chains.rank(source)) > best {
                    chains.entries[unit as usize] = Some(([source, vertex], chains.weight(source)));
                }
            }
        }
        chains
    }

    fn weight(&self, vertex: Vertex) -> f64 {
        let unit = self.graph.representative(vertex) as usize;
        self.own_weights[unit] + self.entries[unit].map_or(0.0, |(_, before)| before)
    }

    /// Of two chains that weigh the same, the one through more levels wins.
    fn rank(&self, vertex: Vertex) -> (f64, u32) {
        (self.weight(vertex), self.graph[vertex].level)
    }

    fn heaviest_weight(&self) -> f64 {
        self.graph.ids().map(|vertex| self.weight(vertex)).fold(0.0, f64::max)
    }

    fn heaviest(&self) -> Vec<Vertex> {
        let last = self.graph.ids().reduce(|best, next| if self.rank(next) >= self.rank(best) { next } else { best });
        let mut path = Vec::from_iter(last);
        while let Some(([source, entered], _)) =
            path.last().and_then(|&vertex| self.entries[self.graph.representative(vertex) as usize])
        {
            path.extend([entered, source]);
        }
        path.dedup();
        path.reverse();
        path
    }
}

/// One chain that takes longest, from first to last: by run times if there are any, and else by operations. Of a cycle
/// it has the members at which it enters and leaves.
pub(crate) fn critical_path(graph: &DependencyGraph) -> Vec<Vertex> {
    Chains::by_seconds(graph).unwrap_or_else(|| Chains::by_operations(graph)).heaviest()
}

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
