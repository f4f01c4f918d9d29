//! Paints a bar into a small texture, which costs a frame far less than a shape for each step would.

use super::sampling::Pixel;
use crate::canvas::Raster;
use crate::gpu::{Gpu, RenderSpec, SCREEN_FORMAT, Shader, Texture, wgsl};
use crate::views::Interval;
use crate::views::timeline::render::Style;
use bytemuck::{Pod, Zeroable};
use egui::{Color32, Rgba};
use glam::UVec2;

const SHADER: Shader = wgsl!("timeline/bar", "shared/screen");
/// The part of the colour map that is used. Its very ends vanish into one background or the other.
const COLORS: Interval = Interval { from: 0.22, to: 0.9 };

/// Mirrors `BarUniforms` in bar.wgsl.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct BarUniforms {
    empty: [f32; 4],
    line_and_distance: [f32; 4],
    origin: [f32; 4],
}

#[derive(Default)]
pub(super) struct StripPainter {
    pipeline: Option<wgpu::RenderPipeline>,
}

impl StripPainter {
    /// `scale` holds the values of an empty and of a full bar. A bar along time fills upward, and one along the rows to
    /// the right.
    pub fn paint(
        &mut self,
        gpu: &Gpu,
        raster: Raster,
        along_time: bool,
        pixels: &[Pixel],
        scale: Interval,
        style: &Style,
    ) -> Texture {
        let depth = if along_time { raster.whole.y } else { raster.whole.x } as f32;
        // A line of pixels across the bar is its colour, and the share of it that is filled.
        let line = |pixel: &Pixel| {
            let share = scale.fraction(pixel.value).clamp(0.0, 1.0);
            let color = Color32::from(Rgba::from(style.colormap.at(COLORS.at(share))) * Rgba::from_gray(pixel.shade));
            // Anything at all differs from nothing.
            let filled = if share > 0.0 { (share as f32).max(depth.recip()) } else { 0.0 };
            [color.r(), color.g(), color.b(), (filled * 255.0).ceil() as u8]
        };
        let size = UVec2::new(pixels.len() as u32, 1);
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let lines = gpu.texture("bar's lines", size, wgpu::TextureFormat::Rgba8Unorm, usage);
        gpu.write(&lines, UVec2::ZERO, size, &pixels.iter().map(line).collect::<Vec<_>>());
        let offset = raster.offset.as_vec2();
        let uniforms = BarUniforms {
            empty: style.background.lerp_to_gamma(style.backdrop, 0.45).to_normalized_gamma_f32(),
            line_and_distance: if along_time { [1.0, 0.0, 0.0, -1.0] } else { [0.0, 1.0, 1.0, 0.0] },
            origin: [if along_time { depth - 1.0 - offset.y } else { offset.x }, depth, 0.0, 0.0],
        };
        let uniforms = gpu.uniform(&uniforms);
        let pipeline = self.pipeline.get_or_insert_with(|| {
            gpu.render_pipeline(SHADER, RenderSpec { format: SCREEN_FORMAT, ..Default::default() })
        });
        let texture = gpu.target("bar", raster.size, SCREEN_FORMAT);
        let resources = [uniforms.as_entire_binding(), lines.binding()];
        gpu.draw(pipeline, &resources, &texture.view, Some(wgpu::Color::BLACK), |pass| pass.draw(0..3, 0..1));
        texture
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::assert_layout;

    #[test]
    fn structs_match_the_shader() {
        assert_layout!(SHADER, BarUniforms { empty, line_and_distance, origin });
    }
}
