//! Where the vertices stand in the node-link diagram. The same graph always gets the same layout.
//!
//! A layout is made from the union of all runs' graphs and scaled to fit, so a vertex has one place in every run.

mod force;
mod geometry;
mod given;
mod hierarchical;
mod pivots;

use super::order::Ranking;
use super::run_set::RunSet;
use crate::error::Result;
use crate::graph::{Graph, GraphFiles, Vertex};
use crate::jobs::Progress;
use geometry::{Vacancies, bounds, neighbours_centre};
use glam::Vec2;
use serde::{Deserialize, Serialize};
use std::f32::consts::TAU;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum LayoutStyle {
    /// Edges pull and vertices push
    Force,
    /// In layers, by the number of edges from the source
    Hierarchical,
    /// Round a circle, in the overview's order
    Circular,
    /// At the file's x and y, or longitude and latitude
    #[value(alias = "geographic")]
    #[serde(alias = "geographic")]
    Given,
}

/// Positions around the origin, within -1 to 1 and with y growing upward.
#[derive(Debug, Clone)]
pub(crate) struct GraphLayout {
    /// NaN for a vertex that no graph has.
    pub positions: Vec<Vec2>,
    /// Half the width and height.
    pub extent: Vec2,
    /// Whether the axes may be scaled apart to fill the picture.
    pub stretches: bool,
    /// How far apart neighbouring vertices usually are.
    pub spacing: f32,
}

#[cfg(any(test, fuzzing))]
impl GraphFiles {
    pub(crate) fn given_positions(&self) -> Vec<Vec2> {
        GraphLayout::given(self).positions
    }
}

impl GraphLayout {
    /// Force-directed and given layouts ignore the user's edits, so that the picture stays familiar.
    pub fn force(data: &GraphFiles, progress: &Progress) -> Result<Self> {
        let graph = data.union();
        Ok(Self::fitted(force::positions(&graph, progress)?, &graph))
    }

    pub fn given(data: &GraphFiles) -> Self {
        let graph = data.union();
        Self::fitted(given::positions(&data.vertices, &graph), &graph)
    }

    pub fn hierarchical(run_set: &RunSet) -> Self {
        let (positions, spacing) = hierarchical::positions(&run_set.union(), run_set.runs[0].source);
        Self { positions, extent: Vec2::ONE, stretches: true, spacing }
    }

    pub fn circular(ranking: &Ranking) -> Self {
        let mut positions = vec![Vec2::NAN; ranking.rows.len()];
        let turn = TAU / ranking.vertices.len() as f32;
        for (row, &vertex) in ranking.vertices.iter().enumerate() {
            positions[vertex as usize] = Vec2::from_angle(TAU / 4.0 - turn * row as f32);
        }
        // Vertices may nearly touch, since no edge runs between neighbours.
        Self { positions, extent: Vec2::ONE, stretches: false, spacing: 1.5 * turn }
    }

    fn fitted(mut positions: Vec<Vec2>, graph: &Graph) -> Self {
        let (low, high) = bounds(positions.iter().copied());
        let centre = (low + high) / 2.0;
        let half = (high - low) / 2.0;
        let scale = if half.max_element() > 0.0 { 1.0 / half.max_element() } else { 1.0 };
        positions.iter_mut().for_each(|position| *position = (*position - centre) * scale);
        let spacing = spacing(&positions, graph);
        Self { positions, extent: (half * scale).max(Vec2::splat(0.05)), stretches: false, spacing }
    }

    /// Finds free spots for the vertices that edits added, near their neighbours or else near the top. The layout grows
    /// if it is full. `dragged` holds the places that the user has moved vertices to.
    pub fn extend_to(&mut self, graph: &Graph, dragged: impl Iterator<Item = Vec2>) {
        /// Among more edges than this, no spot is clear of them.
        const MOST_EDGES_AVOIDED: usize = 200;
        self.positions.resize(graph.slots(), Vec2::NAN);
        let added: Vec<Vertex> = graph.vertices().filter(|&vertex| self.positions[vertex as usize].is_nan()).collect();
        if added.is_empty() {
            return;
        }
        let avoided = if graph.ends.len() <= MOST_EDGES_AVOIDED { &graph.ends[..] } else { &[] };
        let edges = avoided.iter().map(|ends| ends.map(|end| self.positions[end as usize]));
        let edges = edges.filter(|ends| ends.iter().all(|end| end.is_finite())).collect();
        let gap = (0.7 * self.spacing).max(0.02);
        let mut vacancies = Vacancies::new(gap, self.positions.iter().copied().chain(dragged), edges);
        let top = Vec2::new(0.0, self.extent.y);
        for vertex in added {
            let spot = vacancies.take(neighbours_centre(graph, &self.positions, vertex).unwrap_or(top), self.extent);
            self.positions[vertex as usize] = spot;
            self.extent = self.extent.max(spot.abs());
        }
    }
}

/// The median distance from a vertex to the nearest other, over a sample.
fn spacing(positions: &[Vec2], graph: &Graph) -> f32 {
    const SAMPLE: usize = 48;
    let nearest = |vertex: Vertex| {
        let distances = positions.iter().map(|other| other.distance_squared(positions[vertex as usize]));
        distances.filter(|&distance| distance > 0.0).fold(1.0, f32::min).sqrt()
    };
    let mut distances: Vec<f32> = graph.vertices().step_by(graph.slots() / SAMPLE + 1).map(nearest).collect();
    crate::sort::by_float(&mut distances, |&distance| distance.into());
    distances.get(distances.len() / 2).copied().unwrap_or(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn graph(vertices: usize, ends: &[[Vertex; 2]]) -> Graph {
        Graph::union(vertices, [(&vec![true; vertices][..], ends)])
    }

    #[test]
    fn a_grid_unfolds_the_same_way_every_time() {
        let across = (0..400).filter(|at| at % 20 < 19).map(|at| [at, at + 1]);
        let grid = graph(400, &across.chain((0..380).map(|at| [at, at + 20])).collect::<Vec<_>>());
        let positions = force::positions(&grid, &Progress::default()).unwrap();
        assert_eq!(positions, force::positions(&grid, &Progress::default()).unwrap());
        let turn = |at: usize| (positions[at + 1] - positions[at]).perp_dot(positions[at + 20] - positions[at]) > 0.0;
        assert!((0..380).filter(|at| at % 20 < 19).all(|cell| turn(cell) == turn(0)), "a cell is folded over");
    }

    #[test]
    fn twins_loops_and_lone_vertices_get_places_of_their_own() {
        let odd = graph(9, &[[0, 1], [0, 2], [0, 3], [0, 3], [4, 4], [5, 6]]);
        for positions in [force::positions(&odd, &Progress::default()).unwrap(), hierarchical::positions(&odd, None).0]
        {
            let (low, high) = bounds(positions.iter().copied());
            let apart = |a: usize| (0..a).all(|b| positions[a].distance(positions[b]) > 0.03 * low.distance(high));
            assert!((0..9).all(apart), "{positions:?}");
        }
    }

    #[test]
    fn added_vertices_get_free_spots_in_sight_however_many_they_are() {
        let square = [[0, 1], [1, 2], [2, 3], [3, 0]];
        let dragged = Vec2::new(0.0, 0.4);
        for (count, ends) in [(1, &[][..]), (2, &square[..1]), (4, &square)] {
            let before = graph(count, ends);
            let mut layout = GraphLayout::fitted(force::positions(&before, &Progress::default()).unwrap(), &before);
            let kept = layout.positions.clone();
            layout.extend_to(&graph(40, &[ends, &[[0, 5], [0, 6], [6, 7]]].concat()), [dragged].into_iter());
            assert_eq!(layout.positions[..count], kept);
            for (index, &at) in layout.positions.iter().enumerate().skip(count) {
                let mut others = layout.positions[..index].iter().chain([&dragged]);
                assert!(others.all(|other| other.distance(at) > 0.6 * layout.spacing), "{index} of {layout:?}");
                assert!(at.abs().cmple(layout.extent).all());
            }
        }
    }
}
