//! The built-in algorithms. Each is the textbook's, with a line added wherever it does something worth showing.
//!
//! An operation is one look at an edge, one entry put into or taken from a queue, one comparison inside a
//! priority queue, or one search in a union-find structure.

mod bellman_ford;
mod bfs;
mod dijkstra;
mod edmonds_karp;
mod kruskal;
mod prim;
mod queue;
#[cfg(test)]
mod tests;

use super::model::{Answer, Recorder};
use crate::error::{Error, Result, quoted};
use crate::graph::{Graph, Vertex, Vertices};
use serde::{Deserialize, Serialize};

pub(crate) trait Algorithm {
    fn traits(&self) -> Traits;

    fn run(&self, problem: &Problem, recorder: &mut Recorder) -> Result<Answer>;
}

pub(crate) struct Traits {
    pub name: &'static str,
    /// Whether it heeds the edges' directions.
    pub directed: bool,
    pub has_source: bool,
    pub has_target: bool,
    /// Whether it walks each edge at most once each way, so that its progress can be told.
    pub is_one_pass: bool,
}

pub(crate) struct Problem<'a> {
    pub graph: &'a Graph,
    pub vertices: &'a Vertices,
    pub source: Vertex,
    pub target: Vertex,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Choice {
    #[default]
    Dijkstra,
    Prim,
    Bfs,
    BellmanFord,
    Kruskal,
    EdmondsKarp,
}

impl Choice {
    pub fn algorithm(self) -> &'static dyn Algorithm {
        match self {
            Self::Dijkstra => &dijkstra::Dijkstra,
            Self::Prim => &prim::Prim,
            Self::Bfs => &bfs::BreadthFirst,
            Self::BellmanFord => &bellman_ford::BellmanFord,
            Self::Kruskal => &kruskal::Kruskal,
            Self::EdmondsKarp => &edmonds_karp::EdmondsKarp,
        }
    }
}

impl Problem<'_> {
    /// An error that names the first edge with a negative weight, if there is one.
    fn forbid_negative_weights(&self, remedy: &str) -> Result<()> {
        let Some(edge) = self.graph.weights.iter().position(|&weight| weight < 0.0) else { return Ok(()) };
        let [from, to] = self.graph.ends[edge].map(|end| quoted(self.vertices.name(end)));
        let cause = format!("the edge from {from} to {to} has the negative weight {}", self.graph.weights[edge]);
        Err(Error::new(cause).remedy(remedy))
    }
}
