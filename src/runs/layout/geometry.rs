//! Measures of positions that several layouts need. A position that is not finite is unknown.

use crate::graph::{Graph, Vertex};
use glam::Vec2;

pub(super) fn bounds(positions: impl Iterator<Item = Vec2>) -> (Vec2, Vec2) {
    let known = positions.filter(|position| position.is_finite());
    known.map(|at| (at, at)).reduce(|(low, high), (at, _)| (low.min(at), high.max(at))).unwrap_or_default()
}

pub(super) fn neighbours_centre(graph: &Graph, positions: &[Vec2], vertex: Vertex) -> Option<Vec2> {
    let known = graph.either().of(vertex).iter().map(|link| positions[link.to as usize]).filter(|at| at.is_finite());
    let (sum, count) = known.fold((Vec2::ZERO, 0.0), |(sum, count), at| (sum + at, count + 1.0));
    (count > 0.0).then(|| sum / count)
}
