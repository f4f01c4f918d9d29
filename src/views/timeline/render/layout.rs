//! The structs that the shaders read. Each mirrors the WGSL struct of its name, where the fields are explained.

use crate::gpu::{Shader, wgsl};
use crate::views::timeline::paint::Paint;
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};

pub(super) const SLIVERS: Shader = wgsl!("timeline/slivers", "timeline/paint", "timeline/cells");
pub(super) const BLOCKS: Shader = wgsl!("timeline/blocks", "timeline/paint");
pub(super) const RESOLVE: Shader =
    wgsl!("timeline/resolve", "timeline/paint", "timeline/cells", "timeline/finish", "shared/color");
pub(super) const SUMMED: Shader =
    wgsl!("timeline/summed", "timeline/paint", "timeline/finish", "shared/color", "shared/screen");

#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Uniforms {
    pub background: [f32; 3],
    pub bias: f32,
    pub neutral: [f32; 3],
    pub padding: f32,
    pub backdrop: [f32; 3],
    pub edge_step: f32,
    pub size: UVec2,
    pub weight_scale: f32,
    pub coverage_scale: f32,
    pub number_gain: f32,
    pub number_offset: f32,
    pub top: u32,
    pub muted_share: f32,
}

#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Batch {
    pub count: u32,
    pub columns: u32,
}

/// The part of a thin segment that lies in one row, or in one column.
#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Sliver {
    pub place: u32,
    pub length: u32,
    pub head: f32,
    pub inner: f32,
    pub tail: f32,
    pub paint: Paint,
}

#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Cushion {
    pub rise: Vec2,
    pub fall: Vec2,
    pub per_pixel: Vec2,
    pub strength: f32,
    pub steepness: f32,
}

#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Block {
    pub low: Vec2,
    pub high: Vec2,
    pub cushion: Cushion,
    pub paint: Paint,
    pub padding: u32,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::assert_layout;

    #[test]
    fn structs_match_the_shaders() {
        assert_layout!(
            RESOLVE,
            Uniforms {
                background,
                bias,
                neutral,
                padding,
                backdrop,
                edge_step,
                size,
                weight_scale,
                coverage_scale,
                number_gain,
                number_offset,
                top,
                muted_share
            }
        );
        assert_layout!(SLIVERS, Batch { count, columns });
        assert_layout!(SLIVERS, Sliver { place, length, head, inner, tail, paint });
        assert_layout!(BLOCKS, Cushion { rise, fall, per_pixel, strength, steepness });
        assert_layout!(BLOCKS, Block { low, high, cushion, paint, padding });
    }
}
