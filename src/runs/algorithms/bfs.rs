//! Breadth-first search. Its distances count edges.

use super::{Algorithm, AlgorithmInfo, Problem};
use crate::error::Result;
use crate::graph::Vertex;
use crate::runs::model::{Answer, Recorder};
use std::collections::VecDeque;

pub(super) struct BreadthFirst;

impl Algorithm for BreadthFirst {
    fn info(&self) -> AlgorithmInfo {
        AlgorithmInfo {
            name: "Breadth-first search",
            directed: true,
            has_source: true,
            has_target: false,
            is_one_pass: true,
        }
    }

    fn run(&self, problem: &Problem, recorder: &mut Recorder) -> Result<Answer> {
        let links = problem.graph.forward();
        let mut queue = VecDeque::from([problem.source]);
        let mut distances = vec![f64::INFINITY; problem.graph.slots()];
        let table_bytes = size_of_val(&distances[..]);
        distances[problem.source as usize] = 0.0;
        while let Some(vertex) = queue.pop_front() {
            let distance = distances[vertex as usize];
            recorder.count(1);
            recorder.hold(table_bytes + queue.len() * size_of::<Vertex>());
            recorder.visit(vertex, distance)?;
            for link in links.of(vertex) {
                recorder.count(1);
                if distances[link.to as usize].is_infinite() {
                    distances[link.to as usize] = distance + 1.0;
                    queue.push_back(link.to);
                    recorder.count(1);
                    recorder.hold(table_bytes + queue.len() * size_of::<Vertex>());
                    recorder.reach(link.half_edge, distance + 1.0);
                } else {
                    recorder.examine(link.half_edge);
                }
            }
        }
        Ok(Answer::Distances(distances))
    }
}
