//! What a step of an algorithm can do.

use crate::graph::{HalfEdge, Vertex};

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
