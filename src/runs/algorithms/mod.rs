//! The built-in algorithms. Each is the textbook's, with a line added wherever it does something worth showing.
//!
//! An operation is one look at an edge, one entry put into or taken from a queue, one comparison inside a
//! priority queue, or one search in a union-find structure.

mod edmonds_karp;
mod paths;
mod problem;
mod queue;
#[cfg(test)]
mod tests;
mod trees;

pub(crate) use problem::{Algorithm, AlgorithmInfo, Problem};

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum AlgorithmName {
    #[default]
    Dijkstra,
    Prim,
    Bfs,
    BellmanFord,
    Kruskal,
    EdmondsKarp,
}

impl AlgorithmName {
    pub fn algorithm(self) -> &'static dyn Algorithm {
        match self {
            Self::Dijkstra => &paths::Dijkstra,
            Self::Prim => &trees::Prim,
            Self::Bfs => &paths::BreadthFirst,
            Self::BellmanFord => &paths::BellmanFord,
            Self::Kruskal => &trees::Kruskal,
            Self::EdmondsKarp => &edmonds_karp::EdmondsKarp,
        }
    }
}
