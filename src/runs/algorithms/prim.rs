//! The minimum spanning tree of the source's component, by Prim's algorithm.

use super::{Algorithm, AlgorithmInfo, Problem, queue::Queue};
use crate::error::Result;
use crate::runs::model::{Answer, Recorder};

pub(super) struct Prim;

impl Algorithm for Prim {
    fn info(&self) -> AlgorithmInfo {
        AlgorithmInfo { name: "Prim", directed: false, has_source: true, has_target: false, is_one_pass: true }
    }

    fn run(&self, problem: &Problem, recorder: &mut Recorder) -> Result<Answer> {
        let links = problem.graph.either();
        let mut queue = Queue::default();
        let mut tree_weight = 0.0;
        let mut cheapest = vec![f64::INFINITY; problem.graph.slots()];
        let mut in_tree = vec![false; problem.graph.slots()];
        let table_bytes = size_of_val(&cheapest[..]) + size_of_val(&in_tree[..]);
        queue.push(0.0, problem.source, recorder);
        while let Some((weight, vertex)) = queue.pop(recorder) {
            if std::mem::replace(&mut in_tree[vertex as usize], true) {
                continue;
            }
            tree_weight += weight;
            recorder.hold(table_bytes + queue.bytes());
            recorder.visit(vertex, weight)?;
            for link in links.of(vertex) {
                recorder.count(1);
                if link.weight < cheapest[link.to as usize] && !in_tree[link.to as usize] {
                    cheapest[link.to as usize] = link.weight;
                    queue.push(link.weight, link.to, recorder);
                    recorder.hold(table_bytes + queue.bytes());
                    recorder.reach(link.half_edge, link.weight);
                } else {
                    recorder.examine(link.half_edge);
                }
            }
        }
        Ok(Answer::TreeWeight(tree_weight))
    }
}
