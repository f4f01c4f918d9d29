//! The minimum spanning forest, by Kruskal's algorithm: queue every edge, then take them cheapest first.

use super::{Algorithm, AlgorithmInfo, Problem, queue::Queue};
use crate::error::Result;
use crate::graph::{HalfEdge, Vertex};
use crate::runs::model::{Answer, Recorder};
use petgraph::unionfind::UnionFind;

pub(super) struct Kruskal;

impl Algorithm for Kruskal {
    fn info(&self) -> AlgorithmInfo {
        AlgorithmInfo { name: "Kruskal", directed: false, has_source: false, has_target: false, is_one_pass: false }
    }

    fn run(&self, Problem { graph, .. }: &Problem, recorder: &mut Recorder) -> Result<Answer> {
        let mut forest = UnionFind::<Vertex>::new(graph.slots());
        let mut queue = Queue::default();
        // A parent and a rank for each vertex.
        let table_bytes = graph.slots() * (size_of::<Vertex>() + 1);
        for (edge, &weight) in graph.weights.iter().enumerate() {
            queue.push(weight, edge as u32, recorder);
            recorder.count(1);
            recorder.hold(table_bytes + queue.bytes());
            recorder.examine(HalfEdge::along(edge));
        }
        let mut trees = graph.vertices().count();
        let mut tree_weight = 0.0;
        while trees > 1
            && let Some((weight, edge)) = queue.pop(recorder)
        {
            let half_edge = HalfEdge::along(edge as usize);
            let [from, to] = graph.ends[edge as usize];
            recorder.count(2);
            recorder.hold(table_bytes + queue.bytes());
            if forest.union(from, to) {
                trees -= 1;
                tree_weight += weight;
                recorder.keep(half_edge);
            } else {
                recorder.examine(half_edge);
            }
            recorder.check()?;
        }
        Ok(Answer::TreeWeight(tree_weight))
    }
}
