//! Bends the links that are long, would pass through a solid, or would lie on one another.
//!
//! A bend's height is in proportion to the link's length, and its direction depends only on the link's. So the links
//! of a broadcast leave their source along one tangent and nest without crossing: they read as a fan.

use super::graph::{Bend, Curve};
use super::{Bounds, Link, Placed, Reach, Scene};
use glam::{IVec3, Quat, Vec3, vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Heights as shares of the length. The first lifts a link of two steps clear of the solid between its ends.
const CLEARING: f32 = 0.16;
const GENTLE: f32 = 0.05;
/// Above this many links, any that could skip a solid is taken to do so.
const MOST_LINKS_TRACED: usize = 200_000;
/// Up to this many, a curve that would still meet a solid tries other heights.
const MOST_CURVES_TRACED: usize = 5000;

impl Reach {
    fn is_exceeded(self, from: &Placed, to: &Placed, steps: f32) -> bool {
        match self {
            Self::Lattice(step) => ((to.centre - from.centre) / step).length() > steps * from.size.max(to.size),
            Self::Layers(gap) => (to.centre.x - from.centre.x).abs() > 1.5 * gap,
        }
    }
}

/// Sets every link's bend for the scene's own layout, or for its second pose.
pub(crate) fn route(scene: &mut Scene, in_pose: bool, reach: Reach) {
    let place = |id| scene.place_at(id, f32::from(in_pose));
    let obstacles = (scene.links.len() <= MOST_LINKS_TRACED).then(|| {
        let solids: Vec<_> = (0..scene.solids.len() as u32).filter_map(|id| Some((id, place(id)?))).collect();
        Obstacles::new(solids)
    });
    let is_flat = !in_pose && scene.solids.iter().all(|solid| solid.position.z == 0.0);
    let bend = |link: &Link, rank: u8| {
        let (Some(from), Some(to)) = (place(link.from), place(link.to)) else { return Bend::default() };
        let is_blocked = match &obstacles {
            Some(obstacles) => obstacles.block(from.centre, to.centre, [link.from, link.to]),
            None => reach.is_exceeded(&from, &to, 1.9),
        };
        let heights = match (is_blocked || rank > 0, reach.is_exceeded(&from, &to, 2.4)) {
            (true, _) => [CLEARING, 1.2 * CLEARING, 0.85 * CLEARING],
            (false, true) => [GENTLE, -GENTLE, 2.0 * GENTLE],
            (false, false) => return Bend::default(),
        };
        let side = spread(to.centre - from.centre, is_flat, rank);
        let length = from.centre.distance(to.centre);
        // Layers are centred on the x axis, and there is more room outside them than across their middle.
        let is_low = matches!(reach, Reach::Layers(_)) && from.centre.y + to.centre.y < 0.0;
        let side = if is_low { -side } else { side };
        let is_clear = |height: &f32| {
            let curve = Curve { from: from.centre, to: to.centre, lift: height * length * side };
            let obstacles = obstacles.as_ref().filter(|_| scene.links.len() <= MOST_CURVES_TRACED);
            obstacles.is_none_or(|obstacles| !obstacles.block_curve(&curve, [link.from, link.to]))
        };
        Bend::new(heights.into_iter().find(is_clear).unwrap_or(heights[0]) * side)
    };
    let ranks = ranks(scene);
    let mut bends = vec![Bend::default(); ranks.len()];
    crate::jobs::parallel::for_each(&mut bends, 64, |index, own| *own = bend(&scene.links[index], ranks[index]));
    scene.links.iter_mut().zip(bends).for_each(|(link, bend)| link.bends[usize::from(in_pose)] = bend);
}

/// Around the solids and the crowns of the curves between them, in the scene's own layout or its second pose.
pub(crate) fn bounds_with_curves(scene: &Scene, in_pose: bool, of_solids: Bounds) -> Bounds {
    let bent =
        scene.links.iter().filter(|link| link.from == link.to || link.bends[usize::from(in_pose)] != Bend::default());
    let crown = |link: &Link| {
        let [from, to] = [link.from, link.to].map(|id| scene.place_at(id, f32::from(in_pose)));
        let (from, to) = (from?.centre, to?.centre);
        let bend = link.bends[usize::from(in_pose)];
        let lift = if link.from == link.to { 0.5 * Vec3::Y } else { bend.offset() * from.distance(to) };
        Some(from.midpoint(to) + lift)
    };
    of_solids.union(Bounds::around(bent.filter_map(crown)))
}

/// For each link that shares both ends with others, its number among them, from 1. Otherwise 0.
fn ranks(scene: &Scene) -> Vec<u8> {
    let ends = |link: &Link| u64::from(link.from.max(link.to)) << 32 | u64::from(link.from.min(link.to));
    let mut order: Vec<_> = scene.links.iter().map(ends).zip(0u32..).collect();
    order.par_sort_unstable();
    let mut ranks = vec![0; order.len()];
    for twins in order.chunk_by(|a, b| a.0 == b.0).filter(|twins| twins.len() > 1) {
        twins.iter().zip((1..=u8::MAX).cycle()).for_each(|(&(_, link), rank)| ranks[link as usize] = rank);
    }
    ranks
}

/// Across a link. It leans to every axis, so that the curve shows in each projection, and mostly stays in the plane
/// of a flat scene. Links with the same ends go to opposite sides, then around, then farther out.
fn spread(along: Vec3, is_flat: bool, rank: u8) -> Vec3 {
    const LEAN: Vec3 = vec3(0.42, 0.8, 0.43);
    let along = along.normalize_or(Vec3::X);
    let along = along * along.dot(vec3(1.0, 0.01, 0.1)).signum();
    let side = match is_flat {
        true => Vec3::Z.cross(along) + 0.35 * Vec3::Z,
        false => LEAN.reject_from_normalized(along),
    };
    let twin = rank.saturating_sub(1);
    let turn = f32::from(twin % 2) * std::f32::consts::PI + f32::from(twin / 2) * 0.5;
    Quat::from_axis_angle(along, turn) * side.normalize_or(Vec3::X) * (1.0 + 0.7 * f32::from(twin / 2)).min(3.5)
}

/// The solids, sorted into cubic cells.
struct Obstacles {
    side: f32,
    cells: FxHashMap<IVec3, Vec<(u32, Placed)>>,
}

impl Obstacles {
    /// In radii. A link that only grazes a solid looks as if it ended there.
    const CLEARANCE: f32 = 1.15;
    /// These bound the work for one link and for one solid where sizes differ greatly.
    const MOST_IN_A_CELL: usize = 48;
    const MOST_STEPS: f32 = 400.0;
    const WIDEST_SOLID: f32 = 3.0;

    fn new(solids: Vec<(u32, Placed)>) -> Self {
        let largest = solids.iter().map(|(_, solid)| solid.size).fold(0.0, f32::max);
        let mean = solids.iter().map(|(_, solid)| solid.size).sum::<f32>() / solids.len() as f32;
        let side = mean.max(largest / 8.0).max(f32::MIN_POSITIVE);
        let mut cells = FxHashMap::<_, Vec<_>>::default();
        for (id, solid) in solids {
            let reach = (Self::CLEARANCE * solid.radius).min(Self::WIDEST_SOLID * side) + side / 4.0;
            let [low, high] = [-reach, reach].map(|reach| ((solid.centre + reach) / side).round().as_ivec3());
            let columns = (low.x..=high.x).flat_map(|x| (low.y..=high.y).map(move |y| (x, y)));
            for cell in columns.flat_map(|(x, y)| (low.z..=high.z).map(move |z| IVec3::new(x, y, z))) {
                cells.entry(cell).or_default().push((id, solid));
            }
        }
        Self { side, cells }
    }

    fn block_curve(&self, curve: &Curve, ends: [u32; 2]) -> bool {
        const CHORDS: u8 = 7;
        let corner = |chord: u8| curve.at(f32::from(chord) / f32::from(CHORDS));
        (0..CHORDS).any(|chord| self.block(corner(chord), corner(chord + 1), ends))
    }

    fn block(&self, from: Vec3, to: Vec3, ends: [u32; 2]) -> bool {
        let along = to - from;
        let steps = (2.0 * from.distance(to) / self.side).ceil();
        let is_in_the_way = |(id, solid): &(u32, Placed)| {
            let t = (solid.centre - from).dot(along) / along.length_squared();
            let gap = solid.centre.distance(from + t * along);
            t > 0.0 && t <= 1.0 && gap < Self::CLEARANCE * solid.radius && !ends.contains(id)
        };
        let cells = (1..=steps.min(Self::MOST_STEPS) as u32).map(|step| from + along * (step as f32 / steps));
        let cells = cells.filter_map(|point| self.cells.get(&(point / self.side).round().as_ivec3()));
        cells.flat_map(|cell| cell.iter().take(Self::MOST_IN_A_CELL)).any(is_in_the_way)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Node, Shape, Solid};

    /// The lift of each link among solids at `points`.
    fn lifts(points: &[[f32; 2]], links: &[(u32, u32)]) -> Vec<Vec3> {
        let points: Vec<_> = points.iter().map(|&[x, y]| vec3(x, y, 0.0)).collect();
        let solids = points.iter().map(|&position| Solid { node: 0, position, size: 1.0, shape: Shape::Sphere });
        let links = links.iter().map(|&(from, to)| Link::straight(from, to)).collect();
        let mut scene = Scene::new(vec![Node::ROOT], solids.collect(), links, Bounds::around(points.clone()));
        route(&mut scene, false, Reach::Lattice(Vec3::ONE));
        let length = |link: &Link| points[link.from as usize].distance(points[link.to as usize]);
        scene.links.iter().map(|link| link.bends[0].offset() * length(link)).collect()
    }

    #[test]
    fn a_broadcast_fans_out_to_one_side_and_clears_the_solids() {
        let lifts = lifts(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [3.0, 0.0]], &[(0, 1), (0, 2), (0, 3)]);
        assert_eq!(lifts[0], Vec3::ZERO);
        assert!(lifts[1].length() > 1.5 * Shape::Sphere.radius() && lifts[2].length() > lifts[1].length());
        assert!(lifts[1].normalize().dot(lifts[2].normalize()) > 0.99);
    }

    #[test]
    fn a_free_link_bends_only_when_it_is_long() {
        let lifts = lifts(&[[0.0, 0.0], [2.0, 0.0], [0.0, 5.0]], &[(0, 1), (0, 2)]);
        assert!(lifts[0] == Vec3::ZERO && lifts[1] != Vec3::ZERO);
    }

    #[test]
    fn links_with_the_same_ends_part() {
        let lifts = lifts(&[[0.0, 0.0], [1.0, 0.0]], &[(0, 1), (0, 1), (1, 0)]);
        for (a, b) in [(0, 1), (0, 2), (1, 2)] {
            assert!(lifts[a].distance(lifts[b]) > 0.1, "{lifts:?}");
        }
    }
}
