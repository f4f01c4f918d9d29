//! The minimum spanning forest, by Kruskal's algorithm: queue every edge, then take them cheapest first.

use super::{Algorithm, Problem, Traits, queue::Queue};
use crate::error::Result;
use crate::views::dynamics::model::{Answer, Recorder, Vertex, Way};
use petgraph::unionfind::UnionFind;

pub(super) struct Kruskal;

impl Algorithm for Kruskal {
    fn traits(&self) -> Traits {
        Traits { name: "Kruskal", directed: false, has_source: false, has_target: false, is_one_pass: false }
    }

    fn run(&self, Problem { graph, .. }: &Problem, recorder: &mut Recorder) -> Result<Answer> {
        let (mut forest, mut queue) = (UnionFind::<Vertex>::new(graph.slots()), Queue::default());
        // A parent and a rank for each vertex.
        let table_bytes = graph.slots() * (size_of::<Vertex>() + 1);
        for (edge, &weight) in graph.weights.iter().enumerate() {
            queue.push(weight, edge as u32, recorder);
            recorder.count(1);
            recorder.hold(table_bytes + queue.bytes());
            recorder.examine(Way::along(edge));
        }
        let (mut trees, mut tree_weight) = (graph.vertices().count(), 0.0);
        while trees > 1
            && let Some((weight, edge)) = queue.pop(recorder)
        {
            let (way, [from, to]) = (Way::along(edge as usize), graph.ends[edge as usize]);
            recorder.count(2);
            recorder.hold(table_bytes + queue.bytes());
            if forest.union(from, to) {
                (trees, tree_weight) = (trees - 1, tree_weight + weight);
                recorder.keep(way);
            } else {
                recorder.examine(way);
            }
            recorder.check()?;
        }
        Ok(Answer::TreeWeight(tree_weight))
    }
}
