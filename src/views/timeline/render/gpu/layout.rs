//! The structs that the shaders read. Each mirrors the WGSL struct of its name, where the fields are explained.

use crate::canvas::linear_from_srgb;
use crate::gpu::{Shader, wgsl};
use crate::trace::model::Bounds;
use crate::views::timeline::render::Scene;
use crate::views::timeline::render::tile::{CUSHION_FADE, Tile};
use crate::views::timeline::settings::{CushionShape, Sampling};
use crate::views::{Interval, axis_range};
use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec2};

pub(super) const PROJECT: Shader =
    wgsl!("timeline/project", "timeline/paint", "timeline/cells", "timeline/wide", "timeline/pages", "timeline/camera");
pub(super) const BLOCKS: Shader = wgsl!("timeline/blocks", "timeline/paint");
pub(super) const SCAN: Shader = wgsl!("timeline/scan", "timeline/paint", "timeline/cells");
pub(super) const RESOLVE: Shader = wgsl!("timeline/resolve", "timeline/paint", "timeline/cells", "shared/color");

pub(super) const CELL_BYTES: u64 = 24;
/// In one step. A dispatch may have 65,535 workgroups in a row.
pub(super) const MOST_ENTRIES: usize = 32_768;
/// Where the entries and the blocks start in `Work`. A binding must start at a multiple of 256.
pub(super) const ENTRIES_OFFSET: u64 = 256;
pub(super) const BLOCKS_OFFSET: u64 = ENTRIES_OFFSET + 8 * MOST_ENTRIES as u64;

#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Projection {
    first: i64,
    last: i64,
    first_place: i64,
    multiplier: u64,
    least_block: i64,
    shift: u32,
    pixels: u32,
    pixels_per_unit: f32,
    is_reversed: u32,
    padding: [u32; 2],
}

impl Projection {
    fn new(projection: &axis_range::Projection, pixels: u32, least_block: i64) -> Self {
        const PIXEL: f64 = (1u64 << 32) as f64;
        let sign = if projection.scale < 0.0 { -1 } else { 1 };
        let place = |oriented: i64| projection.place(sign * oriented);
        // A step or two finds the outermost coordinate within the band, however the first guess was rounded.
        let [near_first, near_last] = [0, pixels].map(|edge| sign * projection.coordinate(edge.into()));
        let first = (near_first - 1..=near_first + 1).find(|&at| place(at) >= 0.0).unwrap_or(near_first + 1);
        let last = (near_last - 1..=near_last + 1).rfind(|&at| place(at) <= pixels.into()).unwrap_or(near_last - 1);
        let span = last.saturating_sub(first).max(0) as u64;
        let shift = span.leading_zeros().min(63);
        let multiplier = projection.scale.abs() * PIXEL * 2f64.powi(64 - shift as i32);
        Self {
            first,
            last,
            first_place: (place(first).max(0.0) * PIXEL) as i64,
            multiplier: if span == 0 { 0 } else { multiplier as u64 },
            least_block,
            shift,
            pixels,
            pixels_per_unit: projection.scale.abs() as f32,
            is_reversed: (sign < 0).into(),
            padding: [0; 2],
        }
    }
}

/// What a band holds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Contents {
    /// Whether thin elements go to the plane of rows, and whether they go to that of columns.
    pub rows: bool,
    pub columns: bool,
    pub blocks: bool,
    pub backdrops: bool,
    pub snaps_summaries: bool,
}

#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Uniforms {
    x: Projection,
    y: Projection,
    background: [f32; 3],
    bias: f32,
    neutral: [f32; 3],
    muted_share: f32,
    backdrop: [f32; 3],
    edge_step: f32,
    weight_scale: f32,
    coverage_scale: f32,
    number_gain: f32,
    number_offset: f32,
    cushion_strength: f32,
    cushion_steepness: f32,
    longest_slope: f32,
    fade_start: f32,
    fade_end: f32,
    top: u32,
    has_numbers: u32,
    is_plateau: u32,
    has_clusters: u32,
    by_centre: u32,
    snaps_summaries: u32,
    has_rows: u32,
    has_columns: u32,
    has_blocks: u32,
    has_backdrops: u32,
    padding: u32,
}

impl Uniforms {
    pub fn new(scene: &Scene, band: &Tile, contents: Contents) -> Self {
        let style = &scene.style;
        // Disjoint fractions add up to at most 1, so n of them weigh at most n^(1 - bias).
        let layers = 1.0 + scene.trace.info.overlaps as f64;
        let heaviest = layers.powf(style.bias.min(1.0)) * (scene.trace.len() as f64).powf(1.0 - style.bias.min(1.0));
        let finest = if style.bias > 1.0 { 2f64.powi(30) } else { 2f64.powi(27) };
        let reach = scene.number_reach().unwrap_or(Interval { from: 0.0, to: 1.0 });
        Self {
            x: Projection::new(&band.viewport.x, band.size.x, band.least_block().x),
            y: Projection::new(&band.viewport.y, band.size.y, band.least_block().y),
            background: linear_from_srgb(style.background),
            bias: style.bias as f32,
            neutral: linear_from_srgb(style.neutral),
            muted_share: style.muted_share(),
            backdrop: linear_from_srgb(style.backdrop),
            // Keeps a run within about two sRGB steps of the true shade, where that is darkest.
            edge_step: ((1.01 - style.strength).powf(0.58) / (36.0 * style.strength.max(0.1))) as f32,
            weight_scale: finest.min(2f64.powi(39) / heaviest) as f32,
            coverage_scale: (2f64.powi(30) / layers).max(2f64.powi(15)) as f32,
            number_gain: reach.length() as f32,
            number_offset: reach.from as f32,
            cushion_strength: style.strength as f32,
            cushion_steepness: style.steepness as f32,
            longest_slope: style.longest_slope() as f32,
            fade_start: CUSHION_FADE.start as f32,
            fade_end: CUSHION_FADE.end as f32,
            top: band.corner.y,
            has_numbers: scene.number_reach().is_some().into(),
            is_plateau: (style.cushion == CushionShape::Plateau).into(),
            has_clusters: scene.cushions_clusters().into(),
            by_centre: (style.sampling == Sampling::Replace).into(),
            snaps_summaries: contents.snaps_summaries.into(),
            has_rows: contents.rows.into(),
            has_columns: contents.columns.into(),
            has_blocks: contents.blocks.into(),
            has_backdrops: contents.backdrops.into(),
            padding: 0,
        }
    }
}

#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Batch {
    pub first: u32,
    pub count: u32,
}

#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Cushion {
    rise: Vec2,
    fall: Vec2,
    per_pixel: Vec2,
    strength: f32,
    padding: f32,
}

/// The CPU writes these only for backdrops.
#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Block {
    low: Vec2,
    high: Vec2,
    cushion: Cushion,
    paint: u32,
    rank: u32,
}

impl Block {
    pub fn flat(tile: &Tile, bounds: Bounds) -> Self {
        let [low, high] = tile.corners(bounds).map(|corner| corner.clamp(DVec2::ZERO, tile.size.as_dvec2()).as_vec2());
        Self { low, high, ..Self::zeroed() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{assert_layout, wgsl_layout};

    #[test]
    fn structs_match_the_shaders() {
        for shader in [PROJECT, BLOCKS, SCAN, RESOLVE] {
            assert_layout!(
                shader,
                Uniforms {
                    x,
                    y,
                    background,
                    bias,
                    neutral,
                    muted_share,
                    backdrop,
                    edge_step,
                    weight_scale,
                    coverage_scale,
                    number_gain,
                    number_offset,
                    cushion_strength,
                    cushion_steepness,
                    longest_slope,
                    fade_start,
                    fade_end,
                    top,
                    has_numbers,
                    is_plateau,
                    has_clusters,
                    by_centre,
                    snaps_summaries,
                    has_rows,
                    has_columns,
                    has_blocks,
                    has_backdrops,
                    padding
                }
            );
        }
        assert_layout!(
            PROJECT,
            Projection {
                first,
                last,
                first_place,
                multiplier,
                least_block,
                shift,
                pixels,
                pixels_per_unit,
                is_reversed,
                padding
            }
        );
        assert_layout!(PROJECT, Batch { first, count });
        assert_layout!(PROJECT, Cushion { rise, fall, per_pixel, strength, padding });
        assert_layout!(PROJECT, Block { low, high, cushion, paint, rank });
        let (_, fields) = wgsl_layout(PROJECT, "Work");
        assert_eq!([fields[2].1 as u64, fields[3].1 as u64], [ENTRIES_OFFSET, BLOCKS_OFFSET]);
    }
}
