//! Measures of positions that several layouts need, and the search for a free one. A position that is not finite is
//! unknown.

use crate::graph::{Graph, Vertex};
use glam::{IVec2, Vec2};
use rustc_hash::FxHashMap;

pub(super) fn bounds(positions: impl Iterator<Item = Vec2>) -> (Vec2, Vec2) {
    let known = positions.filter(|position| position.is_finite());
    known.map(|at| (at, at)).reduce(|(low, high), (at, _)| (low.min(at), high.max(at))).unwrap_or_default()
}

pub(super) fn neighbours_centre(graph: &Graph, positions: &[Vec2], vertex: Vertex) -> Option<Vec2> {
    let known = graph.either().of(vertex).iter().map(|link| positions[link.to as usize]).filter(|at| at.is_finite());
    let (sum, count) = known.fold((Vec2::ZERO, 0.0), |(sum, count), at| (sum + at, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// The turn between one seed of a sunflower and the next, which covers a disc evenly.
const GOLDEN_ANGLE: f32 = 2.399_963;

/// Free spots in a finished layout.
pub(super) struct Vacancies {
    /// The least distance to a vertex, and the side of a cell.
    gap: f32,
    cells: FxHashMap<IVec2, Vec<Vec2>>,
    /// A vertex on one of these would seem to be joined to its ends.
    edges: Vec<[Vec2; 2]>,
}

impl Vacancies {
    pub fn new(gap: f32, vertices: impl Iterator<Item = Vec2>, edges: Vec<[Vec2; 2]>) -> Self {
        let mut vacancies = Self { gap, cells: FxHashMap::default(), edges };
        vertices.filter(|at| at.is_finite()).for_each(|at| vacancies.occupy(at));
        vacancies
    }

    /// Takes the free spot nearest to `wanted`: within `extent` of the origin if there is one, and else outside.
    pub fn take(&mut self, wanted: Vec2, extent: Vec2) -> Vec2 {
        let offset = |turn: u32| Vec2::from_angle(GOLDEN_ANGLE * turn as f32) * self.gap * 0.25 * (turn as f32).sqrt();
        let spiral = || (0..).map(|turn| wanted + offset(turn));
        let nearby = spiral().take_while(|at| at.distance(wanted) <= wanted.length() + extent.length());
        let inside = nearby.filter(|at| at.abs().cmple(extent).all());
        let spot = inside.chain(spiral()).find(|&at| self.is_free(at)).unwrap_or(wanted);
        self.occupy(spot);
        spot
    }

    fn cell(&self, at: Vec2) -> IVec2 {
        (at / self.gap).floor().as_ivec2()
    }

    fn occupy(&mut self, at: Vec2) {
        self.cells.entry(self.cell(at)).or_default().push(at);
    }

    fn is_free(&self, at: Vec2) -> bool {
        let around = (-1..=1).flat_map(|x| (-1..=1).map(move |y| self.cell(at) + IVec2::new(x, y)));
        let mut vertices = around.filter_map(|cell| self.cells.get(&cell)).flatten();
        vertices.all(|other| other.distance(at) >= self.gap)
            && self.edges.iter().all(|&edge| distance_to_edge(at, edge) >= 0.4 * self.gap)
    }
}

fn distance_to_edge(at: Vec2, [from, to]: [Vec2; 2]) -> f32 {
    let along = (at - from).dot(to - from) / from.distance_squared(to).max(f32::MIN_POSITIVE);
    at.distance(from.lerp(to, along.clamp(0.0, 1.0)))
}
