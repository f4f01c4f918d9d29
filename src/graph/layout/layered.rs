//! Layouts in which levels follow one another along x.
//!
//! In that of a graph without loop indices, each level is spread in its plane so that edges are short, and a graph that
//! would be a long thin line is wrapped into rows, which run to and fro. Any other graph gets a grid for each level.

use super::{Axis, Bounds, Stretch};
use crate::buckets::Buckets;
use crate::graph::Graph;
use crate::jobs::parallel;
use glam::{Vec2, Vec3, Vec3Swizzles, vec2, vec3};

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
    let runs_right = |plane: usize| (plane / per_row).is_multiple_of(2);
    let origin = |plane: usize| {
        let row = plane / per_row;
        let column = if runs_right(plane) { plane % per_row } else { per_row - 1 - plane % per_row };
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
        let start = |plane| RowStart { position: origin(plane), level: level_of(plane), runs_right: runs_right(plane) };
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

/// The level parallel form: each of the given levels is a small grid across x. `wish` says where in its grid each
/// thing would like to be; only the order of those places counts.
pub(crate) fn in_grids(levels: &[u32], wish: impl Fn(usize) -> Vec2 + Sync) -> LayeredLayout {
    /// Up to this width, one column a level reads best.
    const LONGEST_COLUMN: usize = 10;
    let first_level = levels.iter().copied().min().unwrap_or(1);
    let count = (levels.iter().copied().max().unwrap_or(1) - first_level + 1) as usize;
    let members = Buckets::new(count, levels.iter().map(|level| (level - first_level) as usize).zip(0..));
    let fits_columns = (0..count).all(|level| members.of(level).len() <= LONGEST_COLUMN);
    let grids = parallel::map(count, |level| {
        let mut members = members.of(level).to_vec();
        let places = fill(&mut members, if fits_columns { LONGEST_COLUMN } else { 1 }, &wish);
        members.into_iter().zip(places)
    });
    let mut positions = vec![Vec3::ZERO; levels.len()];
    grids.into_iter().flatten().for_each(|(member, place)| positions[member] = vec3(0.0, place.x, place.y));

    let section = Bounds::around(positions.iter().copied()).or_origin().size().yz();
    // Wide levels need room between them, but the whole should still fit a slide.
    let roomy_step = (1.5 + 0.9 * section.y).max(0.3 * section.x);
    let step = roomy_step.min(3.0 * (section.x + 1.0) / count as f32).max(1.3);
    positions.iter_mut().zip(levels).for_each(|(position, level)| position.x = (level - first_level) as f32 * step);
    let values = Some(first_level.into()..=i64::from(first_level) + count as i64 - 1);
    let stretches = vec![Stretch { start: 0.0, step, values, label: String::new() }];
    let axes = [Axis { title: "level".to_owned(), stretches }, Axis::default(), Axis::default()];
    LayeredLayout { positions, axes, step, row_starts: Vec::new() }
}

/// Orders one level's members into columns, and returns the y and z of each.
fn fill(members: &mut [usize], longest_column: usize, wish: &impl Fn(usize) -> Vec2) -> Vec<Vec2> {
    let count = members.len();
    let columns =
        if count <= longest_column.max(3) { 1 } else { ((count as f32 / 1.5).sqrt().round() as usize).max(2) };
    let rows = count.div_ceil(columns).max(1);
    crate::sort::by_float(members, |&member| wish(member).y.into());
    let mut places = Vec::with_capacity(count);
    let middle = (count.div_ceil(rows) as f32 - 1.0) / 2.0;
    for (column, members) in members.chunks_mut(rows).enumerate() {
        crate::sort::by_float(members, |&member| (-wish(member).x).into());
        let top = (members.len() as f32 - 1.0) / 2.0;
        places.extend((0..members.len()).map(|row| vec2(top - row as f32, column as f32 - middle)));
    }
    places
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
