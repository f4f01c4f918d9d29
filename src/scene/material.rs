//! The colours of a geometry's solids and strokes. They lie in buffers of their own, so that a new colouring uploads no
//! positions.

use super::Geometry;
use super::geometry::{SolidInfo, upload};
use super::strokes::StrokeOwner;
use crate::gpu::Gpu;
use crate::jobs::parallel;
use egui::Color32;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Mirrors `WEIGHT_STEPS` in frame.wgsl.
const WEIGHT_STEPS: f32 = 16.0;

/// Colours a scene.
pub(crate) trait Paint: Sync {
    fn solid(&self, id: u32) -> Material;
    /// Of a link between two solids.
    fn link(&self, from: u32, to: u32) -> Material;
    fn frame(&self, node: u32) -> Material;
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Material {
    pub color: Color32,
    pub opacity: f32,
    /// Multiplies the radius or the width.
    pub weight: f32,
    /// How much it is subject to fog, shade and the fading of crowded links, from 0 to 1.
    pub haze: f32,
}

/// As frame.wgsl reads it.
pub(super) type PackedMaterial = [u8; 8];

impl Material {
    const HIGHLIGHT_HAZE: f32 = 0.35;

    pub fn plain(color: Color32) -> Self {
        Self { color, opacity: 1.0, weight: 1.0, haze: 1.0 }
    }

    /// Stands out even at the back, and among many links.
    pub fn highlighted(color: Color32, weight: f32) -> Self {
        Self { weight, haze: Self::HIGHLIGHT_HAZE, ..Self::plain(color) }
    }

    pub(super) fn packed(self, light: u8, shape: u8) -> PackedMaterial {
        let byte = |share: f32| (share * 255.0 + 0.5) as u8;
        let [red, green, blue, _] = self.color.to_array();
        [red, green, blue, byte(self.opacity), (self.weight * WEIGHT_STEPS + 0.5) as u8, byte(self.haze), light, shape]
    }
}

/// They belong to the geometry that they were made for.
pub(crate) struct Materials {
    /// Differs from that of any others.
    pub(super) id: u64,
    pub(super) solid_pages: Vec<wgpu::Buffer>,
    pub(super) stroke_pages: Vec<wgpu::Buffer>,
    pub(super) has_opaque_solids: bool,
    pub(super) has_translucent_solids: bool,
    pub(super) has_bold_strokes: bool,
}

impl Materials {
    /// It takes time in proportion to the scene, and may run on any thread.
    pub fn new(gpu: &Gpu, geometry: &Geometry, paint: &dyn Paint) -> Self {
        const OPACITY_BYTE: usize = 3;
        const WEIGHT_BYTE: usize = 4;
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let of_solid = |solid: &SolidInfo| paint.solid(solid.id).packed(solid.light, solid.shape as u8);
        let of_stroke = |owner: &StrokeOwner| match *owner {
            StrokeOwner::Link { from, to } => paint.link(from, to).packed(0, 0),
            StrokeOwner::Frame { node } => {
                let material = paint.frame(node);
                Material { opacity: material.opacity * geometry.frame_opacity, ..material }.packed(0, 0)
            }
        };
        let mut solids = vec![PackedMaterial::default(); geometry.solids.len()];
        let mut strokes = vec![PackedMaterial::default(); geometry.owners.len()];
        parallel::for_each(&mut solids, 4096, |index, solid| *solid = of_solid(&geometry.solids[index]));
        parallel::for_each(&mut strokes, 4096, |index, stroke| *stroke = of_stroke(&geometry.owners[index]));
        Self {
            id: NEXT_ID.fetch_add(1, Relaxed),
            solid_pages: upload(gpu, "solid materials", &solids),
            stroke_pages: upload(gpu, "stroke materials", &strokes),
            has_opaque_solids: solids.iter().any(|solid| solid[OPACITY_BYTE] == u8::MAX),
            has_translucent_solids: solids.iter().any(|solid| solid[OPACITY_BYTE] < u8::MAX),
            has_bold_strokes: strokes.iter().any(|stroke| f32::from(stroke[WEIGHT_BYTE]) >= 2.0 * WEIGHT_STEPS),
        }
    }
}
