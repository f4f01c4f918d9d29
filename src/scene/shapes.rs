//! The solids that can be instanced. A polyhedron is given as the slabs, pairs of parallel planes, that bound it.

use glam::{Vec3, Vec4, vec3};
use std::ops::Range;
use std::sync::LazyLock;

/// solids.wgsl knows the first two by their numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Sphere,
    /// A torus that faces the eye.
    Ring,
    Octahedron,
    Dodecahedron,
    Cylinder,
    Cube,
    Tetrahedron,
    Prism,
    /// A large cube with its corners cut.
    BevelledCube,
}

pub(super) const SHAPE_COUNT: usize = 9;
const ALL: [Shape; SHAPE_COUNT] = {
    use Shape::*;
    [Sphere, Ring, Octahedron, Dodecahedron, Cylinder, Cube, Tetrahedron, Prism, BevelledCube]
};

/// The points `p` of a slab have `normal · p` from `low` to `high`. Each shape just fits the unit sphere.
#[derive(Clone, Copy)]
pub(super) struct Slab {
    normal: Vec3,
    low: f32,
    high: f32,
}

pub(super) struct SlabTable {
    pub slabs: Vec<Slab>,
    /// Each shape's part of the slabs. It is empty for a round shape.
    pub ranges: [Range<u32>; SHAPE_COUNT],
}

pub(super) static SLABS: LazyLock<SlabTable> = LazyLock::new(|| {
    let mut slabs = Vec::new();
    let ranges = ALL.map(|shape| {
        let first = slabs.len() as u32;
        slabs.extend(shape.bounding_slabs());
        first..slabs.len() as u32
    });
    SlabTable { slabs, ranges }
});

impl Shape {
    /// Of the sphere around a solid of size 1. Pointed shapes get more, so that all look equally heavy.
    pub fn radius(self) -> f32 {
        match self {
            Self::Sphere => 0.15,
            Self::Dodecahedron | Self::Ring => 0.175,
            Self::Octahedron | Self::Cylinder => 0.19,
            Self::Cube | Self::Prism => 0.205,
            Self::Tetrahedron => 0.24,
            Self::BevelledCube => 0.235,
        }
    }

    /// How much of the radius an arrow stays away from the centre.
    pub(super) fn arrow_gap(self) -> f32 {
        match self {
            Self::Sphere | Self::Ring => 1.0,
            Self::Dodecahedron | Self::Octahedron => 0.9,
            Self::Cylinder | Self::Cube | Self::Prism | Self::BevelledCube => 0.76,
            Self::Tetrahedron => 0.6,
        }
    }

    fn bounding_slabs(self) -> Vec<Slab> {
        let slabs = |normals: &[Vec3], low: f32, high: f32| -> Vec<_> {
            normals.iter().map(|normal| Slab { normal: normal.normalize(), low, high }).collect()
        };
        let even = |normals: &[Vec3], half: f32| slabs(normals, -half, half);
        let around_y = |count: u8, degrees: f32| -> Vec<_> {
            let angles = (0..count).map(|step| (f32::from(step) * degrees).to_radians());
            angles.map(|angle| vec3(angle.sin(), 0.0, angle.cos())).collect()
        };
        let diagonals = [vec3(1.0, 1.0, 1.0), vec3(1.0, -1.0, -1.0), vec3(-1.0, 1.0, -1.0), vec3(-1.0, -1.0, 1.0)];
        match self {
            Self::Sphere | Self::Ring => Vec::new(),
            Self::Octahedron => even(&diagonals, 0.577),
            Self::Dodecahedron => {
                let cycled = |golden| [vec3(0.0, 1.0, golden), vec3(1.0, golden, 0.0), vec3(golden, 0.0, 1.0)];
                even([1.618, -1.618].map(cycled).as_flattened(), 0.794)
            }
            Self::Cylinder => [even(&around_y(10, 18.0), 0.66), even(&[Vec3::Y], 0.73)].concat(),
            Self::Cube => even(&Vec3::AXES, 0.577),
            Self::Tetrahedron => {
                let sides: Vec<_> = around_y(3, 120.0).into_iter().map(|side| side.with_y(0.3536)).collect();
                slabs(&[&sides[..], &[Vec3::NEG_Y]].concat(), -1.5, 0.333)
            }
            Self::Prism => [slabs(&around_y(3, 120.0), -1.5, 0.39), even(&[Vec3::Y], 0.62)].concat(),
            Self::BevelledCube => [even(&Vec3::AXES, 0.66), even(&diagonals, 0.94)].concat(),
        }
    }
}

impl Slab {
    /// Turned into view space, and scaled so that its points have `xyz · p - w` from -1 to 1.
    pub fn packed(&self, view_from_world: glam::Mat3) -> Vec4 {
        (view_from_world * self.normal).extend(self.low.midpoint(self.high)) * 2.0 / (self.high - self.low)
    }
}
