//! The order of the vertices down the overview, which all runs share.

use super::model::Run;
use crate::graph::{Graph, Vertex, Vertices};
use serde::{Deserialize, Serialize};

/// Rounds of moving vertices between clusters on one level. Later rounds move very few.
const SWEEPS: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Order {
    /// By name, numbers as numbers
    Id,
    /// As the first run finds them
    Discovery,
    /// Closely linked vertices together
    Cluster,
}

#[derive(Debug, Default)]
pub(crate) struct Ranking {
    /// The vertices of all runs, top first.
    pub vertices: Vec<Vertex>,
    /// Each vertex's place in that list.
    pub rows: Vec<u32>,
}

impl Ranking {
    /// `graph` has every vertex and edge of the `runs`.
    pub fn new(graph: &Graph, names: &Vertices, runs: &[Run], order: Order) -> Self {
        let mut vertices: Vec<Vertex> = graph.vertices().collect();
        match order {
            Order::Id => {
                let keys: Vec<_> = names.names.iter().map(natural_key).collect();
                crate::sort::by(&mut vertices, |&a, &b| keys[a as usize].cmp(&keys[b as usize]));
            }
            Order::Discovery => {
                let found = discovery_ranks(runs, graph.slots());
                crate::sort::by_key(&mut vertices, |&vertex| found[vertex as usize].into());
            }
            Order::Cluster => vertices = cluster_order(graph),
        }
        let mut rows = vec![0; graph.slots()];
        vertices.iter().zip(0..).for_each(|(&vertex, row)| rows[vertex as usize] = row);
        Self { vertices, rows }
    }
}

/// Puts `v9` before `v10`.
fn natural_key(name: &str) -> (&str, usize, &str) {
    let (stem, digits) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let digits = digits.trim_start_matches('0');
    (stem, digits.len(), digits)
}

/// What the first run never finds follows as later runs find it.
fn discovery_ranks(runs: &[Run], slots: usize) -> Vec<u32> {
    let mut ranks = vec![u32::MAX; slots];
    let mut next = 0;
    for run in runs {
        let walked = run.steps.changes.iter().filter_map(|change| change.half_edge);
        let touched = walked.flat_map(|half_edge| run.graph.walk(half_edge));
        for vertex in run.source.into_iter().chain(touched) {
            if ranks[vertex as usize] == u32::MAX {
                ranks[vertex as usize] = next;
                next += 1;
            }
        }
    }
    ranks
}

/// Each node's neighbours, with the number of edges to each. A cluster's inner edges are a link to itself.
type Level = Vec<Vec<(u32, f32)>>;

/// The leaves of Louvain's hierarchy of clusters.
fn cluster_order(graph: &Graph) -> Vec<Vertex> {
    let links = |vertex| graph.either().of(vertex).iter().map(|link| (link.to, 1.0)).collect();
    let mut order = nested_order((0..graph.slots() as Vertex).map(links).collect());
    order.retain(|&vertex| graph.has(vertex));
    order
}

fn nested_order(level: Level) -> Vec<u32> {
    let volumes: Vec<f32> = level.iter().map(|links| links.iter().map(|&(_, edges)| edges).sum()).collect();
    let (cluster_of, clusters) = cluster(&level, &volumes);
    let mut order = breadth_first(&level, &volumes);
    // A level that hardly shrinks is the last, which also bounds the recursion.
    let linked = volumes.iter().filter(|&&volume| volume > 0.0).count();
    if level.len() - clusters > linked / 10 {
        let mut places = vec![0; clusters];
        for (place, cluster) in nested_order(merge(level, &cluster_of, clusters)).into_iter().enumerate() {
            places[cluster as usize] = place;
        }
        crate::sort::by_key(&mut order, |&node| places[cluster_of[node as usize] as usize] as i64);
    }
    order
}

/// From the largest node outward, along the strongest links first.
fn breadth_first(level: &Level, volumes: &[f32]) -> Vec<u32> {
    let mut roots: Vec<u32> = (0..level.len() as u32).collect();
    crate::sort::by_key(&mut roots, |&node| -(volumes[node as usize] as i64));
    let mut seen = vec![false; level.len()];
    let mut order = Vec::with_capacity(level.len());
    let mut next = 0;
    for root in roots {
        order.extend((!std::mem::replace(&mut seen[root as usize], true)).then_some(root));
        while let Some(&node) = order.get(next) {
            let neighbours = level[node as usize].iter().map(|&(to, _)| to);
            order.extend(neighbours.filter(|&to| !std::mem::replace(&mut seen[to as usize], true)));
            next += 1;
        }
    }
    order
}

/// Moves each node to the neighbouring cluster that gains most modularity. Returns its cluster, and their number.
fn cluster(level: &Level, volumes: &[f32]) -> (Vec<u32>, usize) {
    let mut cluster_volumes: Vec<f64> = volumes.iter().map(|&volume| volume.into()).collect();
    let total = cluster_volumes.iter().sum::<f64>().max(1.0);
    let mut cluster_of: Vec<u32> = (0..level.len() as u32).collect();
    let mut tally = Tally::new(level.len());
    for node in (0..SWEEPS).flat_map(|_| 0..level.len()) {
        let own = cluster_of[node];
        let volume = f64::from(volumes[node]);
        cluster_volumes[own as usize] -= volume;
        let others = level[node].iter().filter(|&&(to, _)| to as usize != node);
        let links = std::iter::once((own, 0.0)).chain(others.map(|&(to, edges)| (cluster_of[to as usize], edges)));
        let gain = |&(to, edges): &(u32, f32)| f64::from(edges) - cluster_volumes[to as usize] * volume / total;
        let best = tally.sum(links).iter().reduce(|best, next| if gain(next) > gain(best) { next } else { best });
        cluster_of[node] = best.map_or(own, |&(cluster, _)| cluster);
        cluster_volumes[cluster_of[node] as usize] += volume;
    }
    let mut numbers = vec![None; level.len()];
    let mut count = 0;
    for cluster in &mut cluster_of {
        *cluster = *numbers[*cluster as usize].get_or_insert_with(|| {
            count += 1;
            count - 1
        });
    }
    (cluster_of, count as usize)
}

fn merge(level: Level, cluster_of: &[u32], clusters: usize) -> Level {
    let mut merged: Level = vec![Vec::new(); clusters];
    for (links, &cluster) in level.into_iter().zip(cluster_of) {
        merged[cluster as usize].extend(links.into_iter().map(|(to, edges)| (cluster_of[to as usize], edges)));
    }
    let mut tally = Tally::new(clusters);
    for links in &mut merged {
        *links = tally.sum(links.iter().copied()).to_vec();
        crate::sort::by_float(links, |&(_, edges)| (-edges).into());
    }
    merged
}

/// Adds up edges by node, in order of first appearance, without hashing.
struct Tally {
    places: Vec<u32>,
    sums: Vec<(u32, f32)>,
}

impl Tally {
    fn new(nodes: usize) -> Self {
        Self { places: vec![0; nodes], sums: Vec::new() }
    }

    fn sum(&mut self, links: impl Iterator<Item = (u32, f32)>) -> &[(u32, f32)] {
        self.sums.clear();
        for (node, edges) in links {
            match self.sums.get_mut(self.places[node as usize] as usize) {
                Some((known, sum)) if *known == node => *sum += edges,
                _ => {
                    self.places[node as usize] = self.sums.len() as u32;
                    self.sums.push((node, edges));
                }
            }
        }
        &self.sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_names_sort_as_numbers() {
        let mut names = ["v10", "10", "v9", "9", "a"];
        names.sort_by_key(|name| natural_key(name));
        assert_eq!(names, ["9", "10", "a", "v9", "v10"]);
    }

    #[test]
    fn interleaved_cliques_come_apart() {
        let pairs = (0..30u32).flat_map(|a| (0..a).map(move |b| [a, b]));
        let ends: Vec<_> = pairs.filter(|[a, b]| a % 3 == b % 3).chain([[0, 1], [1, 2]]).collect();
        let order = cluster_order(&Graph::union(30, [(&[true; 30][..], &ends[..])]));
        assert_eq!((order.len(), order.chunk_by(|a, b| a % 3 == b % 3).count()), (30, 3));
    }
}
