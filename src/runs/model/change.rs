//! What a step of an algorithm can do, and the changes that the steps of a run make.

use crate::buckets::Buckets;
use crate::graph::{HalfEdge, Vertex};
use rustc_hash::FxHashMap;

/// What one step does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    /// A vertex becomes the current one.
    Visit,
    /// An edge is looked at, and nothing changes.
    Examine,
    /// An edge is the first to reach its end.
    Discover,
    /// An edge reaches its end better than the one before.
    Replace,
    /// An edge becomes part of the result.
    Keep,
    /// An edge leaves the result.
    Drop,
    /// The flow through an edge changes.
    Flow,
    /// A new search begins. Kept edges and flows stay.
    Restart,
}

impl Action {
    pub fn name(self) -> &'static str {
        match self {
            Self::Visit => "visit",
            Self::Examine => "examine",
            Self::Discover => "discover",
            Self::Replace => "replace",
            Self::Keep => "keep",
            Self::Drop => "drop",
            Self::Flow => "flow",
            Self::Restart => "restart",
        }
    }

    pub fn walks_an_edge(self) -> bool {
        !matches!(self, Self::Visit | Self::Restart)
    }
}

/// Any step but `Examine`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Change {
    pub step: u32,
    pub action: Action,
    /// The visited vertex, or the end of the edge.
    pub vertex: Vertex,
    /// For a visit, the way by which the vertex was reached.
    pub half_edge: Option<HalfEdge>,
    /// The start of the edge that this one replaces.
    pub replaced: Option<Vertex>,
    /// A distance, a key or a flow; NaN if there is none.
    pub value: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct ChangeAtStep {
    pub step: u32,
    pub change: u32,
}

/// An index over a run's changes, by the vertex or the edge that they change.
#[derive(Debug)]
pub(super) struct History {
    /// The steps that visit or reach each vertex.
    pub by_vertex: Buckets<ChangeAtStep>,
    /// Kept edges and flows, each with the step that undoes it.
    pub marks: Vec<(ChangeAtStep, u32)>,
    pub restarts: Vec<u32>,
}

impl History {
    pub fn new(changes: &[Change], slots: usize) -> Self {
        let of_vertex = |change: &Change| matches!(change.action, Action::Visit | Action::Discover | Action::Replace);
        let indexed =
            changes.iter().zip(0..).map(|(change, index)| (change, ChangeAtStep { step: change.step, change: index }));
        let of_vertices = indexed.clone().filter(|(change, _)| of_vertex(change));
        let by_vertex = Buckets::new(slots, of_vertices.map(|(change, entry)| (change.vertex as usize, entry)));
        let mut marks = Vec::<(ChangeAtStep, u32)>::new();
        let mut restarts = Vec::new();
        let mut mark_of_edge = FxHashMap::default();
        for (change, entry) in indexed.filter(|(change, _)| !of_vertex(change)) {
            if let Some(half_edge) = change.half_edge {
                if let Some(earlier) = mark_of_edge.insert(half_edge.edge(), marks.len()) {
                    marks[earlier].1 = change.step;
                }
                let stands = change.action == Action::Keep || (change.action == Action::Flow && change.value != 0.0);
                marks.push((entry, if stands { u32::MAX } else { change.step }));
            } else {
                restarts.push(change.step);
            }
        }
        Self { by_vertex, marks, restarts }
    }

    pub fn bytes(&self) -> usize {
        self.by_vertex.bytes() + size_of_val(&self.marks[..]) + size_of_val(&self.restarts[..])
    }
}
