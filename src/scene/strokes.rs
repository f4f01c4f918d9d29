//! Turns links and frames into the strokes that the GPU draws.

use super::graph::{Bend, Curve};
use super::{Bounds, Link, Placed, Scene};
use glam::{Vec3, vec3};

/// In sizes of the stroke. Mirrors `HALF_WIDTH` in strokes.wgsl.
pub(super) const HALF_WIDTH: f32 = 0.0115;

/// Mirrors `Stroke` in strokes.wgsl.
#[repr(C)]
#[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct Stroke {
    pub start: Vec3,
    /// Its width and its arrowhead are in proportion to this. If negative, it is minus half the width in pixels.
    pub size: f32,
    pub end: Vec3,
    /// Three bytes of a `Bend`, then 1 if it ends in an arrowhead.
    pub bend: [i8; 4],
}

/// What a stroke takes its material from.
#[derive(Debug, Clone, Copy)]
pub(super) enum StrokeOwner {
    Link { from: u32, to: u32 },
    Frame { node: u32 },
}

impl Stroke {
    pub fn line([start, end]: [Vec3; 2], size: f32) -> Self {
        Self { start, size, end, bend: [0; 4] }
    }

    fn of_curve(curve: Curve, size: f32, has_head: bool) -> Self {
        let Bend([x, y, z]) = Bend::new(curve.lift / curve.from.distance(curve.to));
        Self { start: curve.from, size, end: curve.to, bend: [x, y, z, has_head.into()] }
    }

    fn bend(&self) -> Bend {
        let [x, y, z, _] = self.bend;
        Bend([x, y, z])
    }

    pub fn is_curved(&self) -> bool {
        self.bend() != Bend::default()
    }

    pub fn length(&self) -> f32 {
        self.start.distance(self.end)
    }

    /// From the middle of the straight line to that of the curve.
    pub fn lift(&self) -> Vec3 {
        self.bend().offset() * self.length()
    }

    pub fn bounds(&self) -> Bounds {
        let lift = self.lift();
        Bounds::around([self.start, self.end, self.start + lift, self.end + lift])
    }
}

/// Hands `add` the strokes of a link, which stop short of the solids at its ends. Those are drawn `boost` times enlarged.
pub(super) fn of_link(scene: &Scene, link: &Link, boost: f32, mut add: impl FnMut(Stroke)) {
    let (Some(from), Some(to)) = (scene.place(link.from), scene.place(link.to)) else { return };
    let size = boost * (from.size * to.size).sqrt().min(2.2 * from.size.min(to.size));
    if link.from == link.to {
        return self_loop(&from, size).into_iter().for_each(add);
    }
    let length = from.centre.distance(to.centre);
    let lift = length * link.bends[0].offset().lerp(link.bends[1].offset(), scene.morph);
    let curve = Curve { from: from.centre, to: to.centre, lift };
    let gap = |id: u32, radius: f32| boost * radius * scene.solids[id as usize].shape.arrow_gap() / curve.end_speed();
    let first = 0.9 * gap(link.from, from.radius);
    let last = 1.0 - gap(link.to, to.radius);
    if first < last {
        add(Stroke::of_curve(curve.part(first, last), size, true));
    }
}

/// Two arcs that meet above the solid.
fn self_loop(solid: &Placed, size: f32) -> [Stroke; 2] {
    let top = solid.centre + vec3(0.0, solid.radius + 0.36 * size, 0.0);
    let foot = |side: f32| solid.centre + solid.radius * vec3(0.6 * side, 0.8, 0.0);
    let lift = |side: f32| size * vec3(0.15 * side, 0.09, 0.0);
    let rising = Curve { from: foot(-1.0), to: top, lift: lift(-1.0) };
    let falling = Curve { from: top, to: foot(1.0), lift: lift(1.0) };
    [Stroke::of_curve(rising, size, false), Stroke::of_curve(falling, size, true)]
}

/// The twelve edges of a node's frame.
pub(super) fn of_frame(frame: Bounds) -> impl Iterator<Item = Stroke> {
    let size = 0.5 * frame.size().max_element().min(1.5);
    (0..3).flat_map(move |axis| frame.edges_along(axis)).map(move |ends| Stroke::line(ends, size))
}
