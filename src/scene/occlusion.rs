//! Ambient occlusion: how much light reaches each point through the solids around it.
//!
//! It is worked out once, on a grid, for light that falls along the six directions of the axes. The inside of a dense
//! graph is then dark, its edges and corners are bright, and faces that look different ways differ, from any viewpoint.
//! Occlusion from the depth buffer would cost a pass in every frame, and leave seams between the tiles of a poster.

use super::{Bounds, Placed};
use glam::{IVec3, Vec3};

const MOST_VOXELS_A_SIDE: f32 = 64.0;
/// The share of the light that comes from the low and the high side of each axis. Most comes from above.
const SHARES: [[f32; 2]; 3] = [[0.15, 0.11], [0.08, 0.3], [0.13, 0.23]];
/// Solids shade more than their size accounts for, or the effect would only show in a graph too dense to see into.
const EXAGGERATION: f32 = 2.0;
/// What a point gets that no light reaches.
const DARKEST: f32 = 0.3;
/// A scene of fewer solids is read by its perspective, and shade would only change its colours.
const FEWEST_SOLIDS: usize = 1000;

pub(super) struct AmbientLight {
    corner: Vec3,
    side: f32,
    counts: IVec3,
    /// Empty if nothing is shaded.
    light: Vec<f32>,
}

impl AmbientLight {
    pub fn new(solids: impl Iterator<Item = Placed> + Clone) -> Self {
        let bounds = Bounds::around(solids.clone().map(|solid| solid.centre)).or_origin();
        // A whole side cuts a lattice evenly, so that no bands appear.
        let side = (bounds.size().max_element() / MOST_VOXELS_A_SIDE).ceil().max(2.0);
        let counts = ((bounds.size() + 0.5) / side).as_ivec3() + 1;
        let mut grid = Self { corner: bounds.min - 0.5, side, counts, light: Vec::new() };
        let mut thickness = vec![0.0; counts.element_product() as usize];
        let mut count = 0;
        for solid in solids {
            let voxel = grid.index(((solid.centre - grid.corner) / side).as_ivec3());
            thickness[voxel] += EXAGGERATION * std::f32::consts::PI * (solid.radius / side).powi(2);
            count += 1;
        }
        if count >= FEWEST_SOLIDS {
            grid.light = grid.shine_through(&thickness);
        }
        grid
    }

    fn index(&self, voxel: IVec3) -> usize {
        let voxel = voxel.clamp(IVec3::ZERO, self.counts - 1);
        (voxel.x + self.counts.x * (voxel.y + self.counts.y * voxel.z)) as usize
    }

    /// The light in each voxel, as a share of that in the brightest one that holds a solid.
    fn shine_through(&self, thickness: &[f32]) -> Vec<f32> {
        let mut light = vec![0.0; thickness.len()];
        let counts = self.counts.to_array().map(|count| count as usize);
        let strides = [1, counts[0], counts[0] * counts[1]];
        for ((stride, count), [from_low, from_high]) in strides.into_iter().zip(counts).zip(SHARES) {
            for start in (0..light.len()).filter(|voxel| voxel / stride % count == 0) {
                let row = (0..count).map(|step| start + step * stride);
                let mut shine = |left: f32, voxel: usize| {
                    light[voxel] += left;
                    left * (-thickness[voxel]).exp()
                };
                row.clone().fold(from_low, &mut shine);
                row.rev().fold(from_high, &mut shine);
            }
        }
        let occupied = light.iter().zip(thickness).filter(|(_, thickness)| **thickness > 0.0);
        let brightest = occupied.map(|(light, _)| *light).fold(f32::MIN_POSITIVE, f32::max);
        light.into_iter().map(|light| light / brightest).collect()
    }

    /// From `DARKEST` to 1.
    pub fn at(&self, point: Vec3) -> f32 {
        if self.light.is_empty() {
            return 1.0;
        }
        let within = (point - self.corner) / self.side - 0.5;
        let weighted = |corner: Vec3| {
            let weight = (1.0 - (corner - within).abs()).element_product();
            weight * self.light[self.index(corner.as_ivec3())]
        };
        let light: f32 = Bounds { min: within.floor(), max: within.floor() + 1.0 }.corners().map(weighted).iter().sum();
        // A flat face gets only a third of the light of a corner, and should still look lit.
        DARKEST + (1.0 - DARKEST) * (1.9 * light).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::vec3;

    #[test]
    fn a_lattice_is_darkest_inside_and_brighter_on_top_than_below() {
        let point = |at: i32| IVec3::new(at % 40, at / 40 % 40, at / 1600).as_vec3();
        let light = AmbientLight::new((0..64_000).map(|at| Placed { centre: point(at), radius: 0.15, size: 1.0 }));
        let [inside, below, top] = [20.0, 0.0, 39.0].map(|height| light.at(vec3(20.0, height, 20.0)));
        assert!(inside < below && below < top && top < light.at(Vec3::splat(39.0)), "{inside} {below} {top}");
    }
}
