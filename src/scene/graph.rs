//! The tree of nodes, and the solids and links that hang from it.

use super::{Bounds, Camera, Shape};
use crate::jobs::parallel;
use glam::{Vec2, Vec3};

/// A space of its own within its parent's.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Node {
    /// An earlier node.
    pub parent: Option<u32>,
    /// The point of its own space that stays put when it scales.
    pub pivot: Vec3,
    /// Where the pivot lies in the parent's space.
    pub position: Vec3,
    pub scale: f32,
    /// A further scale, from 0 to 1, while it appears or vanishes. Links to its solids keep their width.
    pub growth: f32,
    pub visible: bool,
    /// A box drawn around its contents.
    pub frame: Option<Bounds>,
}

impl Node {
    pub const ROOT: Self = Self {
        parent: None,
        pivot: Vec3::ZERO,
        position: Vec3::ZERO,
        scale: 1.0,
        growth: 1.0,
        visible: true,
        frame: None,
    };
}

/// One instance of a shape.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Solid {
    pub node: u32,
    pub position: Vec3,
    /// The distance to its usual neighbour, to which its radius and its links are in proportion.
    pub size: f32,
    pub shape: Shape,
}

/// An arrow between two solids, which follows them wherever their nodes go.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Link {
    pub from: u32,
    pub to: u32,
    /// In the scene's own layout, and in its second pose.
    pub bends: [Bend; 2],
}

impl Link {
    pub fn straight(from: u32, to: u32) -> Self {
        Self { from, to, bends: Default::default() }
    }
}

/// A second place for every solid, in world space, in which all have size 1.
#[derive(Clone)]
pub(crate) struct Pose {
    pub positions: Vec<Vec3>,
    pub bounds: Bounds,
}

/// A solid in world space.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Placed {
    pub centre: Vec3,
    pub radius: f32,
    /// Its size when fully grown.
    pub size: f32,
}

/// `world_from_node`, which has no rotation.
#[derive(Debug, Clone, Copy)]
pub(super) struct Transform {
    translation: Vec3,
    /// 0 if the node is hidden.
    pub scale: f32,
    pub grown_scale: f32,
}

impl Transform {
    const IDENTITY: Self = Self { translation: Vec3::ZERO, scale: 1.0, grown_scale: 1.0 };

    pub fn apply(&self, point: Vec3) -> Vec3 {
        self.translation + self.scale * point
    }
}

#[derive(Clone)]
pub(crate) struct Scene {
    /// Call `update` after changing them.
    pub nodes: Vec<Node>,
    pub solids: Vec<Solid>,
    pub links: Vec<Link>,
    pub pose: Option<Pose>,
    /// How far the solids have gone to their second pose, from 0 to 1.
    pub morph: f32,
    /// Around the solids in the scene's own layout.
    pub own_bounds: Bounds,
    pub(super) transforms: Vec<Transform>,
}

impl Scene {
    /// `bounds` are what the camera frames.
    pub fn new(nodes: Vec<Node>, solids: Vec<Solid>, links: Vec<Link>, bounds: Bounds) -> Self {
        let mut scene =
            Self { nodes, solids, links, pose: None, morph: 0.0, own_bounds: bounds, transforms: Vec::new() };
        scene.update();
        scene
    }

    /// Passes transforms and visibility down the tree. The solids are not touched, however many there are.
    pub fn update(&mut self) {
        self.transforms.clear();
        for node in &self.nodes {
            let outer = node.parent.map_or(Transform::IDENTITY, |parent| self.transforms[parent as usize]);
            let scale = outer.scale * node.scale * node.growth * f32::from(node.visible);
            let translation = outer.apply(node.position) - scale * node.pivot;
            self.transforms.push(Transform { translation, scale, grown_scale: outer.grown_scale * node.scale });
        }
    }

    pub fn bounds(&self) -> Bounds {
        self.pose.as_ref().map_or(self.own_bounds, |pose| self.own_bounds.lerp(pose.bounds, self.morph))
    }

    /// None if it is hidden.
    #[inline]
    pub fn place(&self, id: u32) -> Option<Placed> {
        self.place_at(id, self.morph)
    }

    #[inline]
    pub(super) fn place_at(&self, id: u32, morph: f32) -> Option<Placed> {
        let solid = &self.solids[id as usize];
        let transform = &self.transforms[solid.node as usize];
        let mut centre = transform.apply(solid.position);
        let mut size = solid.size * transform.grown_scale;
        if let Some(pose) = self.pose.as_ref().filter(|_| morph > 0.0) {
            centre = centre.lerp(pose.positions[id as usize], morph);
            size += (1.0 - size) * morph;
        }
        let radius = size * solid.shape.radius() * transform.scale / transform.grown_scale;
        (transform.scale > 0.0).then_some(Placed { centre, radius, size })
    }

    /// A node's frame in world space, if it shows one.
    pub fn frame(&self, node: u32) -> Option<Bounds> {
        let transform = &self.transforms[node as usize];
        let frame = self.nodes[node as usize].frame.filter(|_| transform.scale > 0.0 && self.morph < 1.0)?;
        Some(Bounds { min: transform.apply(frame.min), max: transform.apply(frame.max) })
    }

    /// The front solid that covers the point `at` of the picture, or else the closest within `slack` of it.
    pub fn pick(&self, camera: &Camera, at: Vec2, slack: f32) -> Option<u32> {
        let rate = |id: u32| {
            let placed = self.place(id)?;
            let seen = camera.project(placed.centre)?;
            let gap = (seen.at.distance(at) - placed.radius * seen.scale).max(0.0);
            (gap <= slack).then_some((id, gap, seen.nearness))
        };
        const RUN: usize = 1 << 14;
        let order = |a: &(u32, f32, f32), b: &(u32, f32, f32)| a.1.total_cmp(&b.1).then(b.2.total_cmp(&a.2));
        let best_of =
            |run: usize| (run * RUN..self.solids.len()).take(RUN).filter_map(|id| rate(id as u32)).min_by(order);
        parallel::map(self.solids.len().div_ceil(RUN), best_of).into_iter().flatten().min_by(order).map(|(id, ..)| id)
    }
}

/// How a link is bent: from the middle of the straight line to that of the curve, in lengths of the link.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Bend(pub(super) [i8; 3]);

impl Bend {
    /// Mirrors `BEND_STEPS` in strokes.wgsl.
    const STEPS: f32 = 200.0;

    pub(super) fn new(offset: Vec3) -> Self {
        Self((offset * Self::STEPS).round().to_array().map(|part| part as i8))
    }

    pub(super) fn offset(self) -> Vec3 {
        Vec3::from(self.0.map(f32::from)) / Self::STEPS
    }
}

/// An arc of a parabola.
#[derive(Debug, Clone, Copy)]
pub(super) struct Curve {
    pub from: Vec3,
    pub to: Vec3,
    /// From the middle of the straight line to that of the curve.
    pub lift: Vec3,
}

impl Curve {
    pub fn at(&self, t: f32) -> Vec3 {
        self.from.lerp(self.to, t) + self.lift * (4.0 * t * (1.0 - t))
    }

    /// The same curve from `first` to `last` only.
    pub fn part(&self, first: f32, last: f32) -> Self {
        Self { from: self.at(first), to: self.at(last), lift: self.lift * (last - first).powi(2) }
    }

    /// The distance covered for each unit of `t`, at the start.
    pub fn end_speed(&self) -> f32 {
        (self.to - self.from + 4.0 * self.lift).length()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::OrbitCamera;
    use glam::{vec2, vec3};

    /// A solid at the root, and one in a node within a node.
    fn scene() -> Scene {
        let outer = Node { parent: Some(0), position: vec3(0.0, 0.0, 4.0), scale: 0.5, ..Node::ROOT };
        let inner = Node { parent: Some(1), pivot: Vec3::Z, position: vec3(0.0, 0.0, 2.0), ..Node::ROOT };
        let solid = |node, position| Solid { node, position, size: 1.0, shape: Shape::Sphere };
        let solids = vec![solid(0, Vec3::ZERO), solid(2, 3.0 * Vec3::Z)];
        Scene::new(vec![Node::ROOT, outer, inner], solids, Vec::new(), Bounds::around([Vec3::ZERO, 6.0 * Vec3::Z]))
    }

    #[test]
    fn transforms_and_visibility_pass_down_the_tree() {
        let mut scene = scene();
        let placed = scene.place(1).unwrap();
        assert_eq!((placed.centre, placed.size), (6.0 * Vec3::Z, 0.5));
        scene.nodes[1].visible = false;
        scene.update();
        assert!(scene.place(1).is_none() && scene.place(0).is_some());
    }

    #[test]
    fn the_front_solid_is_picked() {
        let scene = scene();
        let size = vec2(200.0, 200.0);
        let from = |yaw| Camera::new(&OrbitCamera::from_angles(yaw, 0.0), scene.bounds(), size, Vec2::ZERO);
        assert_eq!([0.0, 180.0].map(|yaw| scene.pick(&from(yaw), size / 2.0, 2.0)), [Some(1), Some(0)]);
        assert_eq!(scene.pick(&from(0.0), Vec2::ZERO, 2.0), None);
    }
}
