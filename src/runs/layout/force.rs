//! A force-directed layout. Pivot MDS gives each component its overall shape at once, so the forces only have
//! to tidy it, and a large graph needs few rounds of them.

use super::{bounds, pivots};
use crate::error::Result;
use crate::graph::{Graph, Vertex};
use crate::jobs::{Progress, parallel};
use glam::Vec2;

/// Interactions to spend on a whole graph, which sets the number of rounds.
const EFFORT: usize = 150_000_000;
const INTERACTIONS_PER_VERTEX: usize = 100;
/// The pull to the middle, against that of all springs. Without it outliers stray far and the rim is crushed;
/// with much more, every graph becomes a disc.
const GRAVITY: f32 = 0.8;

pub(super) fn positions(graph: &Graph, progress: &Progress) -> Result<Vec<Vec2>> {
    let rounds = (EFFORT / (graph.slots() * INTERACTIONS_PER_VERTEX + 2 * graph.ends.len())).clamp(6, 300);
    progress.begin("Laying out the graph", (rounds * graph.vertices().count()) as u64);
    let mut depths = vec![u32::MAX; graph.slots()];
    let mut local = vec![0; graph.slots()];
    let mut pieces = Vec::new();
    for root in graph.vertices() {
        if depths[root as usize] == u32::MAX {
            let mut members = Vec::new();
            graph.flood(root, &mut depths, &mut members);
            let positions = match members.len() {
                count @ ..=2 => [Vec2::ZERO, Vec2::X][..count].to_vec(),
                _ => relax(&component(graph, &members, &mut local), rounds, progress)?,
            };
            pieces.push((members, positions));
        }
    }
    Ok(pack(pieces, graph.slots()))
}

/// One component, renumbered from 0 and without loops or parallel edges.
fn component(graph: &Graph, members: &[Vertex], local: &mut [Vertex]) -> Graph {
    members.iter().zip(0..).for_each(|(&vertex, number)| local[vertex as usize] = number);
    let mut ends = Vec::new();
    for (&vertex, from) in members.iter().zip(0..) {
        let neighbours = graph.either().of(vertex).iter().map(|link| local[link.to as usize]);
        let mut later: Vec<_> = neighbours.filter(|&to| to > from).collect();
        later.sort_unstable();
        later.dedup();
        ends.extend(later.into_iter().map(|to| [from, to]));
    }
    Graph::union(members.len(), [(&vec![true; members.len()][..], &ends[..])])
}

/// Positions at which each vertex has about a unit square to itself.
fn relax(graph: &Graph, rounds: usize, progress: &Progress) -> Result<Vec<Vec2>> {
    let count = graph.slots() as f32;
    // Springs between hubs are weak, or the hubs would collapse into one spot.
    let slack: Vec<f32> = graph.vertices().map(|vertex| 1.0 / graph.degree(vertex) as f32).collect();
    let stiffness = |a: Vertex, b: Vertex| slack[a as usize].max(slack[b as usize]);
    let mut positions = pivots::positions(graph);
    let lengths = |positions: &[Vec2]| -> Vec<f32> {
        graph.ends.iter().map(|&[a, b]| positions[a as usize].distance(positions[b as usize])).collect()
    };
    let unit =
        (lengths(&positions).iter().map(|&length| f64::from(length)).sum::<f64>() / graph.ends.len() as f64) as f32;
    let mut random = fastrand::Rng::with_seed(1);
    positions.iter_mut().for_each(|at| *at = *at / unit.max(1e-20) + 0.2 * Vec2::new(random.f32(), random.f32()));

    // The strength of repulsion at which this size is at rest, so that no round is spent on growing or shrinking.
    let springs = graph.ends.iter().zip(lengths(&positions));
    let tension: f64 = springs.map(|(&[a, b], length)| f64::from(stiffness(a, b) * length.powi(3))).sum();
    let middle = positions.iter().sum::<Vec2>() / count;
    let spread: f32 = positions.iter().map(|at| at.distance_squared(middle)).sum();
    let gravity = GRAVITY * tension as f32 / spread;
    let charge = 2.0 * (1.0 + GRAVITY) * tension as f32 / (count * (count - 1.0));
    let first_step = if rounds > 50 { 1.0 } else { 0.3 };
    for round in 0..rounds {
        let step = first_step * (0.01f32 / first_step).powf((round as f32 / rounds as f32).powi(2));
        let tree = BarnesHutTree::new(&positions);
        let mut moved = positions.clone();
        parallel::for_each(&mut moved, 256, |vertex, position| {
            let at = *position;
            let mut force = charge * tree.push_on(at) + gravity * (middle - at);
            let mut rigidity = gravity + 1e-6;
            for link in graph.either().of(vertex as Vertex) {
                let toward = positions[link.to as usize] - at;
                let pull = stiffness(vertex as Vertex, link.to) * toward.length();
                force += toward * pull;
                rigidity += 1.5 * pull;
            }
            *position += (force / rigidity).clamp_length_max(step);
        });
        positions = moved;
        progress.advance(positions.len() as u64)?;
    }
    let (low, high) = bounds(positions.iter().copied());
    let scale = count.sqrt() / (high - low).max_element().max(1e-6);
    // The first vertex is the usual source, and a run reads best from the left.
    let mirror = if positions[0].x > (low.x + high.x) / 2.0 { -1.0 } else { 1.0 };
    Ok(positions.into_iter().map(|at| at * scale * Vec2::new(mirror, 1.0)).collect())
}

/// Sets the components on shelves, the largest first.
fn pack(mut pieces: Vec<(Vec<Vertex>, Vec<Vec2>)>, slots: usize) -> Vec<Vec2> {
    const GAP: f32 = 0.8;
    crate::sort::by_key(&mut pieces, |(members, _)| -(members.len() as i64));
    let boxes: Vec<_> = pieces.iter().map(|(_, positions)| bounds(positions.iter().copied())).collect();
    let area: f32 = boxes.iter().map(|(low, high)| (high - low + GAP).element_product()).sum();
    let width = boxes.iter().map(|(low, high)| high.x - low.x + GAP).fold(area.sqrt(), f32::max);
    let mut packed = vec![Vec2::NAN; slots];
    let mut corner = Vec2::ZERO;
    let mut shelf = 0.0f32;
    for ((members, positions), (low, high)) in pieces.into_iter().zip(boxes) {
        let size = high - low + GAP;
        if corner.x + size.x > width * 1.001 {
            corner = Vec2::new(0.0, corner.y - std::mem::take(&mut shelf));
        }
        for (vertex, at) in members.into_iter().zip(positions) {
            packed[vertex as usize] = corner + at - Vec2::new(low.x, high.y);
        }
        corner.x += size.x;
        shelf = shelf.max(size.y);
    }
    packed
}

/// A group pushes as one from farther away than this many times its size.
const FAR: f32 = 1.1;

/// Barnes and Hut's approximation: a distant group of vertices pushes as one.
///
/// It holds the groups in depth-first order, so that a walk needs no stack.
struct BarnesHutTree(Vec<Group>);

struct Group {
    centre: Vec2,
    count: f32,
    far_squared: f32,
    /// The first group that is not inside this one.
    next: u32,
}

impl BarnesHutTree {
    fn new(positions: &[Vec2]) -> Self {
        let mut tree = Self(Vec::with_capacity(2 * positions.len()));
        tree.add(&mut positions.to_vec());
        tree
    }

    /// Halves at the median, which keeps the tree shallow wherever the vertices lie.
    fn add(&mut self, positions: &mut [Vec2]) {
        let (low, high) = bounds(positions.iter().copied());
        let count = positions.len();
        let index = self.0.len();
        let centre = positions.iter().sum::<Vec2>() / count as f32;
        let size = high - low;
        self.0.push(Group { centre, count: count as f32, far_squared: (FAR * size.max_element()).powi(2), next: 0 });
        if count > 1 {
            let axis = usize::from(size.y > size.x);
            positions.select_nth_unstable_by(count / 2, |a, b| a[axis].total_cmp(&b[axis]));
            let (first, second) = positions.split_at_mut(count / 2);
            self.add(first);
            self.add(second);
        }
        self.0[index].next = self.0.len() as u32;
    }

    /// The sum of pushes that each fall with the distance.
    fn push_on(&self, at: Vec2) -> Vec2 {
        let mut force = Vec2::ZERO;
        let mut index = 0;
        while let Some(group) = self.0.get(index) {
            let away = at - group.centre;
            let squared = away.length_squared();
            if squared >= group.far_squared {
                force += away * (group.count / (squared + 1e-6));
                index = group.next as usize;
            } else {
                index += 1;
            }
        }
        force
    }
}
