//! The positions that the files give.

use super::geometry::{bounds, neighbours_centre};
use crate::graph::{Graph, Vertex, Vertices};
use glam::{DVec2, Vec2};

pub(super) fn positions(vertices: &Vertices, graph: &Graph) -> Vec<Vec2> {
    let mut places: Vec<(Vertex, DVec2)> =
        graph.vertices().filter_map(|vertex| Some((vertex, *vertices.places.get(&vertex)?))).collect();
    if vertices.geographic {
        project(&mut places);
    }
    // Map coordinates are large and close together, so they are made small before they lose precision.
    let origin = places.first().map_or(DVec2::ZERO, |&(_, place)| place / 2.0);
    let reach = places.iter().map(|&(_, place)| (place / 2.0 - origin).abs().max_element()).fold(1e-300, f64::max);
    let mut positions = vec![Vec2::NAN; graph.slots()];
    for (vertex, place) in places {
        positions[vertex as usize] = ((place / 2.0 - origin) / reach).as_vec2();
    }
    place_the_rest(graph, &mut positions);
    positions
}

/// Equirectangular, true to scale at the mean latitude, and cut opposite the mean longitude.
fn project(places: &mut [(Vertex, DVec2)]) {
    let latitude = places.iter().map(|(_, place)| place.y.clamp(-90.0, 90.0)).sum::<f64>() / places.len() as f64;
    let middle = places.iter().map(|(_, place)| DVec2::from_angle(place.x.to_radians())).sum::<DVec2>().to_angle();
    for (_, place) in places {
        let east = (place.x - middle.to_degrees() + 180.0).rem_euclid(360.0) - 180.0;
        place.x = east * latitude.to_radians().cos().max(0.2);
    }
}

/// A vertex without a position stands among its neighbours, or else in a row underneath.
fn place_the_rest(graph: &Graph, positions: &mut [Vec2]) {
    let (low, high) = bounds(positions.iter().copied());
    let size = low.distance(high).max(1.0);
    let mut strays = Vec::new();
    for vertex in graph.vertices() {
        if positions[vertex as usize].is_nan() {
            match neighbours_centre(graph, positions, vertex) {
                Some(centre) => positions[vertex as usize] = centre + Vec2::from_angle(vertex as f32) * size * 0.02,
                None => strays.push(vertex),
            }
        }
    }
    for (index, &vertex) in strays.iter().enumerate() {
        let along = (index as f32 + 0.5) / strays.len() as f32;
        positions[vertex as usize] = Vec2::new(low.x + along * (high.x - low.x).max(0.5), low.y - 0.05 * size);
    }
}
