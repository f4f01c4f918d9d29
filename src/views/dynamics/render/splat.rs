//! Edge splatting: a compute pass adds up, in integers, how much of each line covers each pixel, and a second pass
//! turns the sums into colour. Blending into a texture would do instead, but 16-bit floats stop counting at
//! 2,048 lines, and the order of the lines would change the result.

use crate::canvas::Raster;
use crate::canvas::geometry::clip;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, PICTURE_FORMAT, RenderSpec, Shader, Texture, wgsl};
use egui::{Color32, Pos2, Rect};
use glam::{UVec2, Vec2, Vec4, vec2};

const SPLAT: Shader = wgsl!("dynamics/splat");
const TONE_MAP: Shader = wgsl!("dynamics/tone_map", "shared/screen");
const WORKGROUP: u32 = 64;
/// Pixels along one piece of a line. It keeps each thread's loop short, and the threads about equally busy.
const PIECE_LENGTH: f32 = 256.0;
/// Mirrors `STEEP` in splat.wgsl.
const STEEP: u32 = 256;

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub ends: [Pos2; 2],
    pub width: f32,
    /// From 0 to 1 along the tone map's ramp. A pixel gets the mean of its lines'.
    pub hue: f32,
}

/// How sums become colours. Density counts lines over a pixel, and is shown on a logarithmic scale.
pub(super) struct ToneMap {
    pub ramp: [Color32; Self::HUES],
    pub background: Color32,
    /// Whether density picks the colour, instead of the lines' hues.
    pub by_density: bool,
    /// The opacity of a single line.
    pub lone: f32,
    /// The opacity at `full_density`.
    pub densest: f32,
    pub full_density: f32,
}

impl ToneMap {
    pub const HUES: usize = 64;
}

/// Mirrors `Piece` in splat.wgsl. A piece is steep or flat, and is walked pixel by pixel along its longer axis.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct Piece {
    first: f32,
    last: f32,
    intercept: f32,
    slope: f32,
    half_width: f32,
    style: u32,
}

/// Mirrors `Tile` in splat.wgsl and glyphs.wgsl.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct Tile {
    pub offset: UVec2,
    pub size: UVec2,
}

/// Mirrors `ToneMapUniforms` in tone_map.wgsl.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct ToneMapUniforms {
    background: Vec4,
    width: u32,
    by_density: u32,
    gain: f32,
    lone: f32,
    densest: f32,
    log_full_density: f32,
    padding: Vec2,
}

/// From points on the canvas to pixels of a whole plot, which are the same in every tile of a poster.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pixels {
    pub plot: Rect,
    pub per_point: f32,
    pub raster: Raster,
}

impl Pixels {
    #[inline]
    pub fn of(&self, point: Pos2) -> Vec2 {
        vec2(point.x - self.plot.left(), point.y - self.plot.top()) * self.per_point
    }

    pub fn tile(&self) -> Tile {
        Tile { offset: self.raster.offset, size: self.raster.size }
    }

    /// Adds the pieces of `line` that cross the tile, and returns how many pixels long they are.
    #[inline]
    pub fn cut(&self, line: Line, pieces: &mut Vec<Piece>) -> f32 {
        let Some(ends) = clip(line.ends, self.plot.expand(line.width)) else { return 0.0 };
        let [from, to] = ends.map(|end| self.of(end));
        let steep = (to.y - from.y).abs() > (to.x - from.x).abs();
        let major = usize::from(steep);
        let minor = usize::from(!steep);
        let tile_start = self.raster.offset[major] as f32;
        let mut first = from[major].min(to[major]).max(tile_start);
        let end = from[major].max(to[major]).min(tile_start + self.raster.size[major] as f32);
        let length = (end - first).max(0.0);
        let slope = (to[minor] - from[minor]) / (to[major] - from[major]);
        let half_width = 0.5 * line.width * self.per_point * (1.0 + slope * slope).sqrt();
        let style = (line.hue * (ToneMap::HUES - 1) as f32 + 0.5) as u32 | if steep { STEEP } else { 0 };
        while first < end {
            let last = end.min(first as u32 as f32 + PIECE_LENGTH);
            pieces.push(Piece { first, last, intercept: from[minor] - slope * from[major], slope, half_width, style });
            first = last;
        }
        length
    }
}

pub(super) struct Splatter {
    splat: wgpu::ComputePipeline,
    tone_map: wgpu::RenderPipeline,
}

impl Splatter {
    pub fn new(gpu: &Gpu) -> Self {
        let tone_map = gpu.render_pipeline(TONE_MAP, RenderSpec::default());
        Self { splat: gpu.compute_pipeline(SPLAT, "splat", &[]), tone_map }
    }

    /// Zeroed sums for `size` pixels, in `old` if that is the right size.
    pub fn sums(gpu: &Gpu, size: UVec2, old: Option<wgpu::Buffer>) -> Result<wgpu::Buffer> {
        let bytes = size.as_u64vec2().element_product() * size_of::<[u32; 2]>() as u64;
        if bytes > gpu.device.limits().max_storage_buffer_binding_size
            || size.max_element() > gpu.largest_texture_side()
        {
            let cause = format!("a pane of {}x{} pixels is over the GPU's limit for one picture", size.x, size.y);
            return Err(Error::new(cause).remedy("Give a smaller --size, or write a PNG, which is drawn in tiles."));
        }
        let reused = old.filter(|old| old.size() == bytes);
        let cleared = reused.inspect(|old| _ = gpu.submit(|encoder| encoder.clear_buffer(old, 0, None)));
        Ok(cleared.unwrap_or_else(|| gpu.buffer("splat sums", bytes, wgpu::BufferUsages::STORAGE)))
    }

    pub fn add(&self, gpu: &Gpu, sums: &wgpu::Buffer, tile: Tile, pieces: &[Piece]) {
        if pieces.is_empty() {
            return;
        }
        let tile = gpu.uniform(&tile);
        let list = gpu.buffer_of("pieces", pieces, wgpu::BufferUsages::STORAGE);
        let resources = [tile.as_entire_binding(), list.as_entire_binding(), sums.as_entire_binding()];
        let bindings = gpu.bind(&self.splat.get_bind_group_layout(0), &resources);
        gpu.submit(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&self.splat);
            pass.set_bind_group(0, &bindings, &[]);
            pass.dispatch_workgroups((pieces.len() as u32).div_ceil(WORKGROUP), 1, 1);
        });
    }

    /// The picture of the sums. `gain` makes up for lines that are still to come.
    pub fn tone_map(&self, gpu: &Gpu, sums: &wgpu::Buffer, size: UVec2, tone_map: &ToneMap, gain: f32) -> Texture {
        let uniforms = gpu.uniform(&ToneMapUniforms {
            background: Vec4::from_array(tone_map.background.to_normalized_gamma_f32()),
            width: size.x,
            by_density: tone_map.by_density.into(),
            gain,
            lone: tone_map.lone,
            densest: tone_map.densest,
            log_full_density: tone_map.full_density.log2(),
            padding: Vec2::ZERO,
        });
        let ramp = gpu.buffer_of("ramp", &tone_map.ramp, wgpu::BufferUsages::STORAGE);
        let resources = [uniforms.as_entire_binding(), ramp.as_entire_binding(), sums.as_entire_binding()];
        let target = gpu.target("splat", size, PICTURE_FORMAT);
        gpu.draw(&self.tone_map, &resources, &target.view, Some(wgpu::Color::BLACK), |pass| pass.draw(0..3, 0..1));
        target
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::assert_layout;
    use crate::views::dynamics::render::glyphs::{Glyph, GlyphPainter};
    use egui::pos2;

    #[test]
    fn structs_match_the_shaders() {
        assert_layout!(SPLAT, Piece { first, last, intercept, slope, half_width, style });
        assert_layout!(SPLAT, Tile { offset, size });
        assert_layout!(
            TONE_MAP,
            ToneMapUniforms { background, width, by_density, gain, lone, densest, log_full_density, padding }
        );
    }

    #[test]
    fn a_tile_is_a_piece_of_the_whole_picture() {
        let gpu = Gpu::for_tests();
        let whole = UVec2::new(600, 64);
        let plot = Rect::from_min_max(pos2(5.0, 5.0), pos2(305.0, 37.0));
        let splatter = Splatter::new(&gpu);
        let painter = GlyphPainter::new(&gpu);
        let draw = |offset: UVec2| {
            let pixels =
                Pixels { plot, per_point: 2.0, raster: Raster { whole, offset, size: whole - offset, rect: plot } };
            let mut random = fastrand::Rng::with_seed(1);
            let mut pieces = Vec::new();
            let mut glyphs = Vec::new();
            for reach in [400.0, 30.0].repeat(40) {
                let ends = [0; 2].map(|_| pos2(100.0 + reach * (random.f32() - 0.5), 60.0 * random.f32() - 10.0));
                pixels.cut(Line { ends, width: 1.0, hue: random.f32() }, &mut pieces);
                glyphs.push(Glyph::dot(ends[0], 2.5, Color32::RED, plot));
            }
            let sums = Splatter::sums(&gpu, whole - offset, None).unwrap();
            splatter.add(&gpu, &sums, pixels.tile(), &pieces);
            let ramp = std::array::from_fn(|hue| Color32::from_gray(4 * hue as u8));
            let background = Color32::BLUE;
            let tone_map = ToneMap { ramp, background, by_density: false, lone: 0.5, densest: 1.0, full_density: 8.0 };
            let picture = splatter.tone_map(&gpu, &sums, whole - offset, &tone_map, 1.0);
            painter.paint(&gpu, &picture, &pixels, &glyphs, None);
            gpu.read(&picture).unwrap().pixels
        };
        let all = draw(UVec2::ZERO);
        let tile = draw(UVec2::new(201, 23));
        let same_part = all.chunks(600).skip(23).flat_map(|row| &row[201..]);
        assert!(tile.iter().any(|pixel| pixel[2] < 128));
        assert!(same_part.zip(&tile).all(|(a, b)| (0..3).all(|channel| a[channel].abs_diff(b[channel]) <= 1)));
    }

    #[test]
    fn density_keeps_counting_far_past_what_half_floats_hold() {
        let gpu = Gpu::for_tests();
        let size = UVec2::splat(8);
        let plot = Rect::from_min_max(Pos2::ZERO, pos2(8.0, 8.0));
        let pixels =
            Pixels { plot, per_point: 1.0, raster: Raster { whole: size, offset: UVec2::ZERO, size, rect: plot } };
        let mut pieces = Vec::new();
        for (y, lines) in [(1.5, 1 << 8), (4.5, 1 << 16)] {
            let line = Line { ends: [pos2(0.0, y), pos2(8.0, y)], width: 1.0, hue: 0.0 };
            (0..lines).for_each(|_| _ = pixels.cut(line, &mut pieces));
        }
        let splatter = Splatter::new(&gpu);
        let sums = Splatter::sums(&gpu, size, None).unwrap();
        splatter.add(&gpu, &sums, pixels.tile(), &pieces);
        let ramp = [Color32::WHITE; ToneMap::HUES];
        let background = Color32::BLACK;
        let tone_map =
            ToneMap { ramp, background, by_density: false, lone: 0.0, densest: 1.0, full_density: 1_048_576.0 };
        let image = gpu.read(&splatter.tone_map(&gpu, &sums, size, &tone_map, 1.0)).unwrap();
        let column: Vec<u8> = image.pixels.chunks(8).map(|row| row[3][0]).collect();
        assert_eq!(column, [0, 102, 0, 0, 204, 0, 0, 0]);
    }
}
