//! Where the camera stands when nobody has said: at the angles from which the vertices hide each other least.

use crate::graph::DependencyGraph;
use crate::graph::layout::Placement;
use crate::scene::{Camera, OrbitCamera};
use glam::{Vec2, vec2};

/// A larger graph looks crowded from every side.
const MOST_VERTICES_TRIED: usize = 700;

pub(super) fn orbit(graph: &DependencyGraph, placement: &Placement) -> OrbitCamera {
    let own = &graph.presentation;
    let found = match own.yaw.zip(own.pitch) {
        Some((yaw, pitch)) => OrbitCamera::from_angles(yaw, pitch),
        None if placement.is_flat => OrbitCamera::from_angles(0.0, 0.0),
        None if own.is_layered => OrbitCamera::from_angles(-27.0, 9.0),
        None => clearest(graph, placement, OrbitCamera::from_angles(-33.0, 21.0)),
    };
    OrbitCamera::from_angles(own.yaw.unwrap_or(found.yaw), own.pitch.unwrap_or(found.pitch).clamp(-90.0, 90.0))
}

/// Tries some angles around `usual`.
fn clearest(graph: &DependencyGraph, placement: &Placement, usual: OrbitCamera) -> OrbitCamera {
    const STEP: f64 = 3.0;
    const TURNS: i8 = 12;
    /// What one degree away from the usual angles must gain.
    const PRICE_OF_A_DEGREE: f64 = 0.0015;
    let spots = placement.vertices.iter().chain(&placement.macros);
    let outer = graph.sites().zip(spots).filter(|(site, _)| site.owner.is_none());
    let points: Vec<_> = outer.map(|(_, spot)| spot.position).take(MOST_VERTICES_TRIED + 1).collect();
    if points.len() > MOST_VERTICES_TRIED {
        return usual;
    }
    let rate = |orbit: OrbitCamera| {
        let camera = Camera::new(&orbit, placement.bounds, vec2(1200.0, 520.0), Vec2::ZERO);
        let seen = points.iter().filter_map(|&point| camera.project(point)).map(|seen| seen.at).collect();
        let detour = (orbit.yaw - usual.yaw).hypot(orbit.pitch - usual.pitch);
        (clearance(seen, 0.55 * camera.scale) * (1.0 - PRICE_OF_A_DEGREE * detour), orbit)
    };
    let yaws = (-TURNS..=TURNS / 2).map(|turn| usual.yaw + STEP * f64::from(turn));
    let orbits = yaws
        .flat_map(|yaw| (-2..=3).map(move |rise| OrbitCamera::from_angles(yaw, usual.pitch + STEP * f64::from(rise))));
    orbits.map(rate).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(usual, |(_, orbit)| orbit)
}

/// Grows with each point's distance to its nearest neighbour, up to `enough`.
fn clearance(mut points: Vec<Vec2>, enough: f32) -> f64 {
    crate::sort::by_float(&mut points, |point| point.x.into());
    let mut nearest = vec![enough; points.len()];
    for (first, a) in points.iter().enumerate() {
        for (second, b) in points.iter().enumerate().skip(first + 1).take_while(|(_, b)| b.x - a.x < enough) {
            for end in [first, second] {
                nearest[end] = nearest[end].min(a.distance(*b));
            }
        }
    }
    nearest.iter().map(|&distance| f64::from(distance.sqrt())).sum()
}
