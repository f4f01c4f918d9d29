//! Layers by distance from the source, each sorted so that edges cross little.

use crate::graph::{Graph, Vertex};
use glam::Vec2;

const SWEEPS: usize = 4;

/// The positions, and the spacing in a usual layer.
pub(super) fn positions(graph: &Graph, source: Option<Vertex>) -> (Vec<Vec2>, f32) {
    let mut depths = vec![u32::MAX; graph.slots()];
    let mut found = Vec::new();
    for root in source.into_iter().chain(graph.vertices()) {
        if depths[root as usize] == u32::MAX {
            graph.flood(root, &mut depths, &mut found);
        }
    }
    let mut layers: Vec<Vec<Vertex>> = Vec::new();
    for &vertex in &found {
        layers.resize(layers.len().max(depths[vertex as usize] as usize + 1), Vec::new());
        layers[depths[vertex as usize] as usize].push(vertex);
    }
    let mut positions = vec![Vec2::NAN; graph.slots()];
    let count = layers.len();
    let widest = layers.iter().map(Vec::len).max().unwrap_or(1) as f32;
    let spread = |layer: &[Vertex], depth: usize, positions: &mut [Vec2]| {
        // Narrow layers are spread out somewhat, yet still look narrow.
        let half_width = (layer.len() as f32 / widest).powf(0.35);
        let y = if count > 1 { 1.0 - 2.0 * depth as f32 / (count - 1) as f32 } else { 0.0 };
        for (index, &vertex) in layer.iter().enumerate() {
            positions[vertex as usize] = Vec2::new(half_width * ((2 * index + 1) as f32 / layer.len() as f32 - 1.0), y);
        }
    };
    layers.iter().enumerate().for_each(|(depth, layer)| spread(layer, depth, &mut positions));
    for depth in (0..SWEEPS).flat_map(|_| (0..count).rev().chain(0..count)) {
        let barycentre = |&vertex: &Vertex| {
            let others = graph.either().of(vertex).iter().filter(|link| depths[link.to as usize] as usize != depth);
            let (sum, count) = others.fold((0.0, 0.0), |(sum, n), link| (sum + positions[link.to as usize].x, n + 1.0));
            (1e7 * if count > 0.0 { sum / count } else { positions[vertex as usize].x }) as i64
        };
        crate::sort::by_key(&mut layers[depth], barycentre);
        spread(&layers[depth], depth, &mut positions);
    }
    (positions, (3.0 / widest).min(2.0 / count as f32))
}
