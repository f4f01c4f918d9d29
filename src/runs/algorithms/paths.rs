//! Shortest paths from one source.

use super::Problem;
use super::queue::Queue;
use crate::error::{Error, Result, quoted};
use crate::graph::Vertex;
use crate::runs::model::{Answer, Recorder};
use std::collections::VecDeque;

/// Breadth-first search. Its distances count edges.
pub(super) fn breadth_first(problem: &Problem, recorder: &mut Recorder) -> Result<Answer> {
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

/// Shortest paths by Dijkstra's algorithm. A better path is queued anew, and the stale entry skipped later.
pub(super) fn dijkstra(problem: &Problem, recorder: &mut Recorder) -> Result<Answer> {
    problem.forbid_negative_weights("Dijkstra cannot handle that, but Bellman-Ford can: --algorithm bellman-ford.")?;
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

/// Shortest paths with negative weights, by Bellman and Ford's algorithm. Each round looks only at the vertices
/// that the round before improved.
pub(super) fn bellman_ford(problem: &Problem, recorder: &mut Recorder) -> Result<Answer> {
    let links = problem.graph.forward();
    let slots = problem.graph.slots();
    let mut distances = vec![f64::INFINITY; slots];
    let mut parents = vec![None; slots];
    let mut queue = VecDeque::from([problem.source]);
    let mut queued = vec![false; slots];
    let table_bytes = size_of_val(&distances[..]) + size_of_val(&parents[..]) + size_of_val(&queued[..]);
    let mut improvements = 0;
    distances[problem.source as usize] = 0.0;
    while let Some(vertex) = queue.pop_front() {
        queued[vertex as usize] = false;
        recorder.count(1);
        recorder.hold(table_bytes + queue.len() * size_of::<Vertex>());
        recorder.visit(vertex, distances[vertex as usize])?;
        for link in links.of(vertex) {
            recorder.count(1);
            let through_here = distances[vertex as usize] + link.weight;
            if through_here >= distances[link.to as usize] {
                recorder.examine(link.half_edge);
                continue;
            }
            distances[link.to as usize] = through_here;
            parents[link.to as usize] = Some(vertex);
            if !std::mem::replace(&mut queued[link.to as usize], true) {
                queue.push_back(link.to);
                recorder.count(1);
                recorder.hold(table_bytes + queue.len() * size_of::<Vertex>());
            }
            recorder.reach(link.half_edge, through_here);
            improvements += 1;
            // Only a negative cycle can make the parents loop. Looking this seldom adds a constant per step.
            if improvements % slots == 0 {
                forbid_cycle(problem, &parents)?;
            }
        }
    }
    forbid_cycle(problem, &parents)?;
    Ok(Answer::Distances(distances))
}

fn forbid_cycle(problem: &Problem, parents: &[Option<Vertex>]) -> Result<()> {
    const MOST_NAMED: usize = 12;
    let ancestors = |vertex: Vertex| std::iter::successors(Some(vertex), |&child| parents[child as usize]);
    let mut walked_from = vec![None; parents.len()];
    for start in 0..parents.len() as Vertex {
        let met = ancestors(start).find_map(|vertex| match walked_from[vertex as usize] {
            None => walked_from[vertex as usize].replace(start).and(None),
            Some(walk) => Some((vertex, walk)),
        });
        if let Some((vertex, _)) = met.filter(|&(_, walk)| walk == start) {
            let mut cycle: Vec<_> = ancestors(vertex).skip(1).take_while(|&other| other != vertex).collect();
            cycle.push(vertex);
            let names = cycle.iter().rev().take(MOST_NAMED).map(|&vertex| quoted(problem.vertices.name(vertex)));
            let end = if cycle.len() > MOST_NAMED { "…".to_owned() } else { quoted(problem.vertices.name(vertex)) };
            let cause = format!("there is a negative cycle: {}", names.chain([end]).collect::<Vec<_>>().join(" → "));
            return Err(Error::new(cause).remedy("No path through it is shortest. Raise a weight or remove an edge."));
        }
    }
    Ok(())
}
