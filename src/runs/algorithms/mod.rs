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

pub(crate) use problem::Problem;

use crate::error::Result;
use crate::runs::model::{Answer, Recorder};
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
    pub fn title(self) -> &'static str {
        match self {
            Self::Dijkstra => "Dijkstra",
            Self::Prim => "Prim",
            Self::Bfs => "Breadth-first search",
            Self::BellmanFord => "Bellman-Ford",
            Self::Kruskal => "Kruskal",
            Self::EdmondsKarp => "Edmonds-Karp",
        }
    }

    pub fn heeds_directions(self) -> bool {
        !matches!(self, Self::Prim | Self::Kruskal)
    }

    /// Whether it walks each edge at most once each way, so that its progress can be told.
    pub fn is_one_pass(self) -> bool {
        matches!(self, Self::Dijkstra | Self::Prim | Self::Bfs)
    }

    pub fn run(self, problem: &Problem, recorder: &mut Recorder) -> Result<Answer> {
        match self {
            Self::Dijkstra => paths::dijkstra(problem, recorder),
            Self::Prim => trees::prim(problem, recorder),
            Self::Bfs => paths::breadth_first(problem, recorder),
            Self::BellmanFord => paths::bellman_ford(problem, recorder),
            Self::Kruskal => trees::kruskal(problem, recorder),
            Self::EdmondsKarp => edmonds_karp::edmonds_karp(problem, recorder),
        }
    }
}
