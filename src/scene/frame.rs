//! What differs from one picture of a scene to the next: the camera, the fog, and how far links fade.

use super::shapes::{SHAPE_COUNT, SLABS};
use super::strokes::HALF_WIDTH;
use super::{Camera, Geometry, Materials};
use crate::canvas::Raster;
use egui::Color32;
use glam::{UVec4, Vec2, Vec3, Vec4};

pub(super) const SLAB_ROOM: usize = 48;
/// Links fade until they would cover about this share of the outline of the graph's box. Much more hides the solids, and
/// much less hides the links.
const LINK_COVERAGE: f32 = 0.14;
/// Links between neighbours may cover this much more, since they show the structure and cross nothing.
const SHORT_LINK_COVERAGE: f32 = 0.26;
const FEW_LINKS: f32 = 200.0;

/// A line behind everything else, as of an axis or the floor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct GuideLine {
    pub ends: [Vec3; 2],
    pub color: Color32,
    /// In points.
    pub width: f32,
}

/// One picture of a scene.
#[derive(Clone, Copy)]
pub(crate) struct SceneView<'a> {
    pub geometry: &'a Geometry,
    pub materials: &'a Materials,
    pub guides: &'a [GuideLine],
    /// In pixels of the whole picture.
    pub camera: Camera,
    pub raster: Raster,
    pub pixels_per_point: f32,
    pub background: Color32,
}

/// Mirrors `Frame` in frame.wgsl.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct Frame {
    /// The rows of `view_from_world`.
    view_x: Vec4,
    view_y: Vec4,
    view_z: Vec4,
    /// Where the camera's target lies in the piece being drawn, and the size of that piece, in pixels.
    centre: Vec2,
    size: Vec2,
    scale: f32,
    convergence: f32,
    /// They map nearness, enlarged by perspective, to the depth buffer's range.
    depth_start: f32,
    depth_per_unit: f32,
    fog_start: f32,
    fog_per_unit: f32,
    pixels_per_point: f32,
    background: u32,
    curve_pieces: u32,
    faintest_stroke: f32,
    /// Of a link of the usual length. Above 1 there is room to spare, and longer ones do not fade either.
    link_opacity: f32,
    usual_link_length: f32,
    /// Of so many hairlines, one is drawn.
    hairline_stride: UVec4,
    /// The first slab of each shape, and how many it has.
    shape_slabs: [UVec4; SHAPE_COUNT],
    slabs: [Vec4; SLAB_ROOM],
}

impl SceneView<'_> {
    /// The least opacity of a stroke that is thinner than a pixel. A few must each be seen.
    fn faintest_stroke(&self) -> f32 {
        if self.geometry.statistics.links < 2000 { 0.65 } else { 0.3 }
    }

    /// The usual width of a link in pixels, at the target's depth.
    pub(super) fn link_width(&self) -> f32 {
        let statistics = &self.geometry.statistics;
        2.0 * HALF_WIDTH * self.camera.scale * statistics.total_area / statistics.total_length.max(f32::MIN_POSITIVE)
    }

    pub(super) fn link_opacity(&self) -> f32 {
        let size = self.geometry.bounds.size() * self.camera.scale;
        // The mean area of a box's outline is a quarter of its surface.
        let outline = (size.x * size.y + size.y * size.z + size.z * size.x) / 2.0;
        let width = self.link_width().max(self.faintest_stroke());
        let statistics = &self.geometry.statistics;
        let covered = statistics.total_length * self.camera.scale * width;
        // The usual link's size over its length.
        let shortness = statistics.total_area * statistics.links as f32 / statistics.total_length.powi(2).max(1e-12);
        let allowed = LINK_COVERAGE + SHORT_LINK_COVERAGE * shortness.min(1.0);
        // Close up, most links are behind the eye or deep in the fog.
        let share_in_sight = (2.0 * self.camera.size.max_element() / size.length()).min(1.0);
        // However crowded they are, a few links can each be followed.
        let least = FEW_LINKS / statistics.links.max(1) as f32;
        (allowed * outline / (covered * share_in_sight).max(1.0)).max(least).min(1000.0)
    }

    /// A target of 8 bits rounds a very faint line away, or to a wrong colour. So of such lines only one in so many is
    /// drawn, and that one is as many times stronger.
    pub(super) fn hairline_stride(&self) -> u32 {
        const LEAST_OPACITY: f32 = 1.0 / 12.0;
        const LONGEST_STRIDE: u32 = 8;
        let opacity = self.link_opacity() * self.link_width().max(self.faintest_stroke());
        ((LEAST_OPACITY / opacity) as u32).clamp(1, LONGEST_STRIDE)
    }

    pub(super) fn frame(&self, curve_pieces: u32, hairline_stride: u32) -> Frame {
        let camera = &self.camera;
        let bounds = self.geometry.bounds;
        let row =
            |index| camera.view_from_world.row(index).extend(-camera.view_from_world.row(index).dot(camera.target));
        let (far, near) = camera.depth_range(bounds);
        let [depth_start, depth_end] = [far, near].map(|nearness| nearness / (1.0 - nearness * camera.convergence));
        // A stroke's triangle reaches beyond its ends.
        let depth_margin = 0.5 * (depth_end - depth_start).abs() + 1.0;

        // Fog runs from the front of the scene to its back, or to a little behind the target when the camera is close.
        // A scene that is wide and shallow should not fade as much as a deep one.
        let height = camera.size.y / camera.scale;
        let fog_start = near.min(1.2 * height);
        let fog_depth = (fog_start - far.max(-2.0 * height)).max(0.75 * bounds.size().length().min(3.0 * height));

        let mut slabs = [Vec4::ZERO; SLAB_ROOM];
        slabs.iter_mut().zip(&SLABS.slabs).for_each(|(slot, slab)| *slot = slab.packed(camera.view_from_world));
        let statistics = &self.geometry.statistics;
        Frame {
            view_x: row(0),
            view_y: row(1),
            view_z: row(2),
            centre: camera.size / 2.0 - self.raster.offset.as_vec2(),
            size: self.raster.size.as_vec2(),
            scale: camera.scale,
            convergence: camera.convergence,
            depth_start: depth_start - depth_margin,
            depth_per_unit: 0.25 / depth_margin,
            fog_start,
            fog_per_unit: 1.2 / fog_depth.max(f32::MIN_POSITIVE),
            pixels_per_point: self.pixels_per_point,
            background: u32::from_le_bytes(self.background.to_array()),
            curve_pieces,
            faintest_stroke: self.faintest_stroke(),
            link_opacity: self.link_opacity(),
            usual_link_length: (statistics.total_length / statistics.links.max(1) as f32).max(1e-6),
            hairline_stride: UVec4::splat(hairline_stride),
            shape_slabs: SLABS.ranges.each_ref().map(|range| UVec4::new(range.start, range.len() as u32, 0, 0)),
            slabs,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{assert_layout, wgsl};
    use crate::scene::strokes::Stroke;

    #[test]
    fn structs_match_the_shaders() {
        assert_layout!(
            wgsl!("scene/solids", "scene/frame", "scene/surfaces"),
            Frame {
                view_x,
                view_y,
                view_z,
                centre,
                size,
                scale,
                convergence,
                depth_start,
                depth_per_unit,
                fog_start,
                fog_per_unit,
                pixels_per_point,
                background,
                curve_pieces,
                faintest_stroke,
                link_opacity,
                usual_link_length,
                hairline_stride,
                shape_slabs,
                slabs,
            }
        );
        assert_layout!(wgsl!("scene/strokes", "scene/frame"), Stroke { start, size, end, bend });
        assert!(SLABS.slabs.len() <= SLAB_ROOM);
    }
}
