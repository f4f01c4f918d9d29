//! Areas that share edges, as the layers of a stacked plot do.
//!
//! Drawing them one over another, each with a soft edge, shows the background in every seam and makes a layer thinner
//! than a pixel a whole pixel thick. So each adds its colour by the exact share of the pixel that it covers.

use super::{Area, Picture};
use crate::gpu::{Gpu, RenderSpec, Shader, wgsl};
use egui::{Color32, Rect, emath::GuiRounding};

const SHADER: Shader = wgsl!("canvas/areas");
/// Eight bits would round the share of a thin layer to nothing.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;
/// Keeps a vertex buffer far below every adapter's limit.
const TRAPEZOIDS_PER_BUFFER: usize = 1 << 20;

/// Mirrors `Trapezoid` in areas.wgsl.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Trapezoid {
    x: [f32; 2],
    top: [f32; 2],
    bottom: [f32; 2],
    color: Color32,
}

pub(super) struct AreaPass(wgpu::RenderPipeline);

impl AreaPass {
    pub fn new(gpu: &Gpu) -> Self {
        let layout = wgpu::VertexBufferLayout {
            array_stride: size_of::<Trapezoid>() as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Float32x2, 3 => Unorm8x4],
        };
        let spec = RenderSpec {
            buffers: &[Some(layout)],
            primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::TriangleStrip, ..Default::default() },
            format: FORMAT,
            blend: Some(wgpu::BlendState::ADDITIVE),
            ..Default::default()
        };
        Self(gpu.render_pipeline(SHADER, spec))
    }

    /// The part of `areas` within `rect`. None if nothing shows there.
    pub fn picture(&self, gpu: &Gpu, areas: &[Area], rect: Rect, pixels_per_point: f32) -> Option<Picture> {
        let rect = rect.round_to_pixels(pixels_per_point);
        let size = (glam::vec2(rect.width(), rect.height()) * pixels_per_point).round();
        let trapezoids = trapezoids(areas, rect, pixels_per_point);
        if trapezoids.is_empty() || size.min_element() < 1.0 {
            return None;
        }
        let texture = gpu.target("areas", size.as_uvec2(), FORMAT);
        let target_size = gpu.uniform(&[size.x, size.y, 0.0, 0.0]);
        gpu.draw(&self.0, &[target_size.as_entire_binding()], &texture.view, Some(wgpu::Color::TRANSPARENT), |pass| {
            for chunk in trapezoids.chunks(TRAPEZOIDS_PER_BUFFER) {
                pass.set_vertex_buffer(0, gpu.buffer_of("areas", chunk, wgpu::BufferUsages::VERTEX).slice(..));
                pass.draw(0..4, 0..chunk.len() as u32);
            }
        });
        Some(Picture { texture, rect, opaque: false })
    }
}

fn trapezoids(areas: &[Area], rect: Rect, pixels_per_point: f32) -> Vec<Trapezoid> {
    let pixels = |pair: [f32; 2], origin: f32| pair.map(|value| (value - origin) * pixels_per_point);
    let mut trapezoids = Vec::new();
    for area in areas {
        for [a, b] in area.points.array_windows() {
            let bounds = Rect::from_x_y_ranges(a.x..=b.x, a.y.min.min(b.y.min)..=a.y.max.max(b.y.max));
            let x = pixels([a.x, b.x], rect.left());
            if x[0] < x[1] && a.y.span() + b.y.span() > 0.0 && bounds.intersects(rect) {
                let top = pixels([a.y.min, b.y.min], rect.top());
                let bottom = pixels([a.y.max, b.y.max], rect.top());
                trapezoids.push(Trapezoid { x, top, bottom, color: area.fill });
            }
        }
    }
    trapezoids
}
