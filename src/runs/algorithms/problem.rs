//! What an algorithm is given.

use crate::error::{Error, Result, quoted};
use crate::graph::{Graph, Vertex, Vertices};

pub(crate) struct Problem<'a> {
    pub graph: &'a Graph,
    pub vertices: &'a Vertices,
    pub source: Vertex,
    pub target: Vertex,
}

impl Problem<'_> {
    /// An error that names the first edge with a negative weight, if there is one.
    pub(super) fn forbid_negative_weights(&self, remedy: &str) -> Result<()> {
        let Some(edge) = self.graph.weights.iter().position(|&weight| weight < 0.0) else { return Ok(()) };
        let [from, to] = self.graph.ends[edge].map(|end| quoted(self.vertices.name(end)));
        let cause = format!("the edge from {from} to {to} has the negative weight {}", self.graph.weights[edge]);
        Err(Error::new(cause).remedy(remedy))
    }
}
