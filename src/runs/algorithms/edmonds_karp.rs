//! The maximum flow, by Edmonds and Karp's algorithm: push along a shortest path with room until there is none.
//! The weights are the capacities.

use super::Problem;
use crate::error::{Error, Result, quoted};
use crate::graph::{Graph, HalfEdge, Vertex};
use crate::runs::model::{Answer, Recorder};
use std::collections::VecDeque;

/// For each edge, how much more can flow along it and how much against it.
struct ResidualCapacities(Vec<[f64; 2]>);

impl ResidualCapacities {
    fn new(graph: &Graph) -> Self {
        Self(graph.weights.iter().map(|&capacity| [capacity, if graph.directed { 0.0 } else { capacity }]).collect())
    }

    fn on(&mut self, half_edge: HalfEdge) -> &mut f64 {
        &mut self.0[half_edge.edge()][usize::from(half_edge.is_reversed())]
    }

    /// From the target back to the source.
    fn shortest_path(&mut self, problem: &Problem, recorder: &mut Recorder) -> Result<Option<Vec<HalfEdge>>> {
        let Problem { graph, source, target, .. } = *problem;
        let mut parents = vec![None; graph.slots()];
        let mut queue = VecDeque::from([source]);
        let table_bytes = size_of_val(&self.0[..]) + size_of_val(&parents[..]);
        while let Some(vertex) = queue.pop_front() {
            recorder.count(1);
            recorder.hold(table_bytes + queue.len() * size_of::<Vertex>());
            recorder.visit(vertex, f64::NAN)?;
            for link in graph.either().of(vertex) {
                recorder.count(1);
                let is_full = *self.on(link.half_edge) <= 0.0;
                if is_full && graph.directed && link.half_edge.is_reversed() {
                    continue;
                }
                if is_full || link.to == source || parents[link.to as usize].is_some() {
                    recorder.examine(link.half_edge);
                    continue;
                }
                parents[link.to as usize] = Some(link.half_edge);
                queue.push_back(link.to);
                recorder.count(1);
                recorder.hold(table_bytes + queue.len() * size_of::<Vertex>());
                recorder.reach(link.half_edge, f64::NAN);
                if link.to == target {
                    let back = |&half_edge: &HalfEdge| parents[graph.walk(half_edge)[0] as usize];
                    return Ok(Some(std::iter::successors(Some(link.half_edge), back).collect()));
                }
            }
        }
        Ok(None)
    }
}

pub(super) fn edmonds_karp(problem: &Problem, recorder: &mut Recorder) -> Result<Answer> {
    problem.forbid_negative_weights("Weights are capacities here. Correct it, or choose another with --weight.")?;
    if problem.source == problem.target {
        let cause = format!("{} is both source and target", quoted(problem.vertices.name(problem.source)));
        return Err(Error::new(cause).remedy("Name another vertex with --target."));
    }
    let graph = problem.graph;
    let mut residual = ResidualCapacities::new(problem.graph);
    let mut total = 0.0;
    while let Some(path) = residual.shortest_path(problem, recorder)? {
        let amount = path.iter().map(|&half_edge| *residual.on(half_edge)).fold(f64::INFINITY, f64::min);
        for &half_edge in path.iter().rev() {
            *residual.on(half_edge) -= amount;
            *residual.on(half_edge.reversed()) += amount;
            let along = HalfEdge::along(half_edge.edge());
            let flow = graph.weights[half_edge.edge()] - *residual.on(along);
            recorder.count(2);
            recorder.flow(if flow < 0.0 { along.reversed() } else { along }, flow.abs());
        }
        total += amount;
        recorder.restart();
    }
    Ok(Answer::MaxFlow(total))
}
