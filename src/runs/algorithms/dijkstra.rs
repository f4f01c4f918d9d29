//! Shortest paths by Dijkstra's algorithm. A better path is queued anew, and the stale entry skipped later.

use super::{Algorithm, AlgorithmInfo, Problem, queue::Queue};
use crate::error::Result;
use crate::runs::model::{Answer, Recorder};

pub(super) struct Dijkstra;

impl Algorithm for Dijkstra {
    fn info(&self) -> AlgorithmInfo {
        AlgorithmInfo { name: "Dijkstra", directed: true, has_source: true, has_target: false, is_one_pass: true }
    }

    fn run(&self, problem: &Problem, recorder: &mut Recorder) -> Result<Answer> {
        problem
            .forbid_negative_weights("Dijkstra cannot handle that, but Bellman-Ford can: --algorithm bellman-ford.")?;
        let links = problem.graph.forward();
        let mut queue = Queue::default();
        let mut distances = vec![f64::INFINITY; problem.graph.slots()];
        let table_bytes = size_of_val(&distances[..]);
        distances[problem.source as usize] = 0.0;
        queue.push(0.0, problem.source, recorder);
        while let Some((distance, vertex)) = queue.pop(recorder) {
            if distance > distances[vertex as usize] {
                continue;
            }
            recorder.hold(table_bytes + queue.bytes());
            recorder.visit(vertex, distance)?;
            for link in links.of(vertex) {
                recorder.count(1);
                let through_here = distance + link.weight;
                if through_here < distances[link.to as usize] {
                    distances[link.to as usize] = through_here;
                    queue.push(through_here, link.to, recorder);
                    recorder.hold(table_bytes + queue.bytes());
                    recorder.reach(link.half_edge, through_here);
                } else {
                    recorder.examine(link.half_edge);
                }
            }
        }
        Ok(Answer::Distances(distances))
    }
}
