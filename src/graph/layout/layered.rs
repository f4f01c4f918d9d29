//! The layout of a graph that has no loop indices: levels follow one another along x, and each is spread in its plane so
//! that edges are short. A graph that would be a long thin line is wrapped into rows, which run to and fro.

use super::by_level::fill;
use super::{Axis, Bounds, Stretch};
use crate::graph::Graph;
use glam::{Vec2, Vec3, Vec3Swizzles, vec3};

/// The width of the picture to its height, which the layout should fill.
const ASPECT: f32 = 2.3;
const SHORTEST_STEP: f32 = 1.7;
/// Between rows. It leaves room for names and for edges that skip levels.
const ROW_GAP: f32 = 2.6;
/// A graph of no more levels is never wrapped.
const LONGEST_ROW: usize = 18;

/// These three are the forces within a level, against a pull of 1 toward a vertex's neighbours. Together they keep
/// vertices about one unit apart in a tight cluster, and two apart where nothing holds them together.
const REPULSION: f32 = 0.55;
const GRAVITY: f32 = 0.22;
const ROUNDS: usize = 90;
/// Forces cost the square of a level's width. Beyond this many pairs, the levels stay grids.
const MOST_PAIRS: usize = 3_000_000;

#[derive(Clone)]
pub(crate) struct LayeredLayout {
    pub positions: Vec<Vec3>,
    pub axes: [Axis; 3],
    /// From one level to the next.
    pub step: f32,
    /// Where each row begins, and its first level. Empty unless the layout is wrapped.
    pub row_starts: Vec<RowStart>,
}

#[derive(Clone, Copy)]
pub(crate) struct RowStart {
    pub position: Vec3,
    pub level: u32,
    pub runs_right: bool,
}

/// Lays out the vertices of `graph`, which have the given `levels`. Levels that hold nothing take no room. Vertices of
/// one cluster stay together.
pub(crate) fn arrange(graph: &Graph, levels: &[u32], clusters: &[u32], is_flat: bool) -> LayeredLayout {
    let mut order: Vec<usize> = (0..levels.len()).collect();
    crate::sort::by_key(&mut order, |&vertex| levels[vertex].into());
    let mut planes: Vec<Vec<usize>> = order.chunk_by(|&a, &b| levels[a] == levels[b]).map(<[_]>::to_vec).collect();
    let mut spread = Spread { graph, levels, across: vec![Vec2::ZERO; levels.len()] };
    spread.sort_into_grids(&mut planes, clusters, is_flat);
    if planes.iter().map(|plane| plane.len().pow(2)).sum::<usize>() <= MOST_PAIRS {
        (0..ROUNDS).for_each(|round| spread.relax(&planes, 1.0 - round as f32 / ROUNDS as f32));
    }
    place(&planes, levels, &spread.across)
}

/// Where each vertex lies in its plane, as y and z.
struct Spread<'a> {
    graph: &'a Graph,
    levels: &'a [u32],
    across: Vec<Vec2>,
}

impl Spread<'_> {
    /// The mean place of the neighbours whose levels `counts` admits. Those in nearer levels weigh more.
    fn neighbours_centre(&self, vertex: usize, counts: impl Fn(u32) -> bool) -> Option<Vec2> {
        let mut sum = Vec2::ZERO;
        let mut total = 0.0;
        for other in self.graph.either().of(vertex as u32).iter().map(|link| link.to as usize) {
            if counts(self.levels[other]) {
                let weight = (self.levels[other].abs_diff(self.levels[vertex]).max(1) as f32).recip();
                sum += weight * self.across[other];
                total += weight;
            }
        }
        (total > 0.0).then(|| sum / total)
    }

    /// Sweeps to and fro, and orders each level by where the neighbours in the levels just passed have gone.
    fn sort_into_grids(&mut self, planes: &mut [Vec<usize>], clusters: &[u32], is_flat: bool) {
        const CLUSTER_PULL: f32 = 100.0;
        let sweeps = if self.levels.len() < 100_000 { 7 } else { 3 };
        let mut wishes = vec![Vec2::ZERO; self.levels.len()];
        for is_forward in (0..sweeps).map(|sweep| sweep % 2 == 0) {
            for step in 0..planes.len() {
                let plane = &mut planes[if is_forward { step } else { planes.len() - 1 - step }];
                for &vertex in plane.iter() {
                    let own = self.levels[vertex];
                    let centre = self.neighbours_centre(vertex, |level| level != own && (level < own) == is_forward);
                    wishes[vertex] = centre.unwrap_or(self.across[vertex]) - CLUSTER_PULL * clusters[vertex] as f32;
                }
                let places = fill(plane, if is_flat { usize::MAX } else { 1 }, &|vertex| wishes[vertex]);
                plane.iter().zip(places).for_each(|(&vertex, place)| self.across[vertex] = place);
            }
        }
    }

    /// Moves each vertex toward its neighbours, and away from the others in its level. `heat` bounds the move.
    fn relax(&mut self, planes: &[Vec<usize>], heat: f32) {
        for plane in planes {
            for &vertex in plane {
                let at = self.across[vertex];
                let push = |&other: &usize| {
                    let apart = at - self.across[other];
                    apart / apart.length_squared().max(0.05)
                };
                let pull = self.neighbours_centre(vertex, |_| true).map_or(Vec2::ZERO, |centre| centre - at);
                let force = pull - GRAVITY * at + REPULSION * plane.iter().map(push).sum::<Vec2>();
                self.across[vertex] += (0.5 * force).clamp_length_max(1.5 * heat);
            }
        }
    }
}

fn place(planes: &[Vec<usize>], levels: &[u32], across: &[Vec2]) -> LayeredLayout {
    let section = Bounds::around(across.iter().map(|place| vec3(0.0, place.x, place.y))).or_origin().size().yz();
    let count = planes.len().max(1);
    // The camera looks at the levels from the side, which shortens the steps between them.
    let step = (1.25 * ASPECT * (section.x + 1.0) / count as f32).min(2.0 + 0.9 * section.y).max(SHORTEST_STEP);
    let row_height = section.x + ROW_GAP;
    let rows = if count <= LONGEST_ROW { 1.0 } else { (count as f32 * step / (ASPECT * row_height)).sqrt().round() };
    let per_row = count.div_ceil(rows.max(1.0) as usize);
    let origin = |plane: usize| {
        let row = plane / per_row;
        let column = if row.is_multiple_of(2) { plane % per_row } else { per_row - 1 - plane % per_row };
        vec3(column as f32 * step, -(row as f32) * row_height, 0.0)
    };
    let mut positions = vec![Vec3::ZERO; levels.len()];
    for (number, plane) in planes.iter().enumerate() {
        let origin = origin(number);
        plane.iter().for_each(|&vertex| positions[vertex] = origin + vec3(0.0, across[vertex].x, across[vertex].y));
    }

    let level_of = |plane: usize| levels[planes[plane][0]];
    let mut axis = Axis::default();
    let mut row_starts = Vec::new();
    if per_row < count {
        let start = |plane: usize| RowStart {
            position: origin(plane),
            level: level_of(plane),
            runs_right: (plane / per_row).is_multiple_of(2),
        };
        row_starts = (0..count).step_by(per_row).map(start).collect();
    } else {
        let numbers: Vec<_> = (0..planes.len()).collect();
        let stretch = |run: &[usize]| {
            let values = Some(level_of(run[0]).into()..=level_of(run[run.len() - 1]).into());
            Stretch { start: origin(run[0]).x, step, values, label: String::new() }
        };
        let runs = numbers.chunk_by(|&a, &b| level_of(a) + 1 == level_of(b));
        axis = Axis { title: "level".to_owned(), stretches: runs.map(stretch).collect() };
    }
    LayeredLayout { positions, axes: [axis, Axis::default(), Axis::default()], step, row_starts }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arranged(levels: &[u32], ends: Vec<[u32; 2]>, is_flat: bool) -> LayeredLayout {
        arrange(&Graph::new(vec![true; levels.len()], ends, Vec::new(), true), levels, &vec![0; levels.len()], is_flat)
    }

    #[test]
    fn a_wide_level_fills_its_plane_and_edges_stay_short() {
        // Each of 100 vertices feeds one in the next level, in a scrambled order.
        let ends: Vec<_> = (0..100).map(|from| [from, 100 + from * 37 % 100]).collect();
        let layout = arranged(&[[1; 100], [2; 100]].concat(), ends.clone(), false);
        let across = |vertex: u32| layout.positions[vertex as usize].yz();
        assert!(Bounds::around(layout.positions.clone()).size().yz().min_element() > 8.0);
        assert!(ends.iter().all(|&[from, to]| across(from).distance(across(to)) < 1.0));
        assert!((0..100).all(|a| (0..a).all(|b| across(a).distance(across(b)) > 0.8)));
    }

    #[test]
    fn a_long_chain_is_wrapped_to_fill_the_picture() {
        let layout = arranged(&Vec::from_iter(1..=200), (0..199).map(|from| [from, from + 1]).collect(), true);
        let size = Bounds::around(layout.positions.clone()).size();
        assert!((1.5..3.5).contains(&(size.x / size.y)) && size.z == 0.0, "{size}");
        assert!(layout.positions.windows(2).all(|pair| pair[0].distance(pair[1]) <= ROW_GAP + 0.01));
    }
}
