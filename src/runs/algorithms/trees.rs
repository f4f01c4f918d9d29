//! Minimum spanning trees.

use super::Problem;
use super::queue::Queue;
use crate::error::Result;
use crate::graph::{HalfEdge, Vertex};
use crate::runs::model::{Answer, Recorder};
use petgraph::unionfind::UnionFind;

/// The minimum spanning tree of the source's component, by Prim's algorithm.
pub(super) fn prim(problem: &Problem, recorder: &mut Recorder) -> Result<Answer> {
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

/// The minimum spanning forest, by Kruskal's algorithm: queue every edge, then take them cheapest first.
pub(super) fn kruskal(Problem { graph, .. }: &Problem, recorder: &mut Recorder) -> Result<Answer> {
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
