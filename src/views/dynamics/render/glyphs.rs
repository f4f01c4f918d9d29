//! Dots and thick lines, painted in order over a splat. Both are capsules, two triangles each.

use super::splat::Pixels;
use crate::canvas::Canvas;
use crate::canvas::geometry::clip;
use crate::gpu::{Gpu, RenderSpec, Shader, Texture, wgsl};
use egui::{Color32, Pos2, Rect, Stroke};
use glam::Vec2;

const SHADER: Shader = wgsl!("dynamics/glyphs");

/// In points on the canvas.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Glyph {
    ends: [Pos2; 2],
    radius: f32,
    color: Color32,
}

/// Mirrors `Capsule` in glyphs.wgsl.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Capsule {
    start: Vec2,
    end: Vec2,
    radius: f32,
    color: Color32,
}

impl Glyph {
    /// It draws nothing, and holds a place in a list.
    pub const NONE: Self = Self { ends: [Pos2::ZERO; 2], radius: 0.0, color: Color32::TRANSPARENT };

    #[inline]
    pub fn dot(at: Pos2, radius: f32, color: Color32, plot: Rect) -> Self {
        if plot.expand(radius).contains(at) { Self { ends: [at; 2], radius, color } } else { Self::NONE }
    }

    #[inline]
    pub fn line(ends: [Pos2; 2], width: f32, color: Color32, plot: Rect) -> Self {
        clip(ends, plot.expand(width)).map_or(Self::NONE, |ends| Self { ends, radius: width / 2.0, color })
    }

    #[inline]
    pub fn shows(&self) -> bool {
        self.radius > 0.0
    }

    /// What brings back the splat under this glyph, unless `next` covers it anyway.
    pub fn eraser(self, next: &Self) -> Option<Self> {
        let is_covered = self.ends == next.ends && self.radius <= next.radius;
        (self.shows() && !is_covered).then_some(Self { radius: self.radius + 0.4, color: Color32::TRANSPARENT, ..self })
    }

    /// About how many pixels it touches.
    #[inline]
    pub fn area(&self, pixels_per_point: f32) -> f32 {
        let extent = (self.ends[1] - self.ends[0]).abs();
        let width = 2.0 * self.radius * pixels_per_point + 2.0;
        width * (width + (extent.x + extent.y) * pixels_per_point)
    }

    /// As a vector.
    pub fn draw(&self, canvas: &mut Canvas) {
        match self.ends {
            _ if !self.shows() => {}
            [from, to] if from == to => canvas.circle(from, self.radius, self.color, Stroke::NONE),
            [from, to] => canvas.line(from, to, Stroke::new(2.0 * self.radius, self.color)),
        }
    }
}

pub(super) struct GlyphPainter {
    paint: wgpu::RenderPipeline,
    erase: wgpu::RenderPipeline,
}

impl GlyphPainter {
    pub fn new(gpu: &Gpu) -> Self {
        let blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let pipeline = |fragment| gpu.render_pipeline(SHADER, RenderSpec { fragment, blend, ..Default::default() });
        Self { paint: pipeline("paint"), erase: pipeline("erase") }
    }

    /// Given the picture of the `lines`, the glyphs are filled with that instead of their colours.
    pub fn paint(&self, gpu: &Gpu, target: &Texture, pixels: &Pixels, glyphs: &[Glyph], lines: Option<&Texture>) {
        if glyphs.is_empty() {
            return;
        }
        let capsule = |&Glyph { ends: [start, end], radius, color }: &Glyph| Capsule {
            start: pixels.of(start),
            end: pixels.of(end),
            radius: radius * pixels.per_point,
            color,
        };
        let capsules =
            gpu.buffer_of("glyphs", &glyphs.iter().map(capsule).collect::<Vec<_>>(), wgpu::BufferUsages::STORAGE);
        let tile = gpu.uniform(&pixels.tile());
        let pipeline = if lines.is_some() { &self.erase } else { &self.paint };
        let mut resources = vec![tile.as_entire_binding(), capsules.as_entire_binding()];
        resources.extend(lines.map(Texture::binding));
        gpu.draw(pipeline, &resources, &target.view, None, |pass| pass.draw(0..6 * glyphs.len() as u32, 0..1));
    }
}

#[cfg(test)]
mod tests {
    use super::super::splat::Tile;
    use super::*;

    #[test]
    fn structs_match_the_shader() {
        crate::gpu::assert_layout!(SHADER, Capsule { start, end, radius, color });
        crate::gpu::assert_layout!(SHADER, Tile { offset, size });
    }
}
