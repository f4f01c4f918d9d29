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
mod problem;
mod queue;
#[cfg(test)]
mod tests;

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
            Self::Dijkstra => &dijkstra::Dijkstra,
            Self::Prim => &prim::Prim,
            Self::Bfs => &bfs::BreadthFirst,
            Self::BellmanFord => &bellman_ford::BellmanFord,
            Self::Kruskal => &kruskal::Kruskal,
            Self::EdmondsKarp => &edmonds_karp::EdmondsKarp,
        }
    }
}
