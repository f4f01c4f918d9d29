//! Records the draws of a plan.

use super::geometry::PAGE;
use super::plan::{Draw, Pass, Plan};
use super::strokes::Stroke;
use super::{GuideLine, Material, SceneView};
use crate::gpu::{Gpu, PICTURE_FORMAT, RenderSpec, Shader, Texture, wgsl};
use glam::UVec2;
use rustc_hash::FxHashMap;

const SOLIDS: Shader = wgsl!("scene/solids", "scene/frame", "scene/surfaces");
const STROKES: Shader = wgsl!("scene/strokes", "scene/frame");
/// Nearer is greater.
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

pub(super) struct Target {
    pub color: Texture,
    depth: Texture,
}

impl Target {
    pub fn new(gpu: &Gpu, size: UVec2) -> Self {
        let depth = gpu.texture("scene depth", size, DEPTH_FORMAT, wgpu::TextureUsages::RENDER_ATTACHMENT);
        Self { color: gpu.target("scene", size, PICTURE_FORMAT), depth }
    }

    fn begin<'a>(&self, encoder: &'a mut wgpu::CommandEncoder, clear: Option<wgpu::Color>) -> wgpu::RenderPass<'a> {
        let ops =
            wgpu::Operations { load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear), ..Default::default() };
        let color =
            wgpu::RenderPassColorAttachment { view: &self.color.view, depth_slice: None, resolve_target: None, ops };
        let load = clear.map_or(wgpu::LoadOp::Load, |_| wgpu::LoadOp::Clear(0.0));
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth.view,
                depth_ops: Some(wgpu::Operations { load, ..Default::default() }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }
}

/// Each is compiled when it is first needed.
#[derive(Default)]
pub(super) struct Pipelines(FxHashMap<Pass, wgpu::RenderPipeline>);

impl Pipelines {
    /// The first draws of a picture clear the target, and are preceded by the guides.
    pub fn draw(&mut self, gpu: &Gpu, target: &Target, view: &SceneView, plan: &Plan, draws: &[Draw], are_first: bool) {
        let frame = gpu.uniform(&view.frame(plan.curve_pieces, view.hairline_stride()));
        let [r, g, b, a] = view.background.to_normalized_gamma_f32().map(f64::from);
        gpu.submit(|encoder| {
            let mut render_pass = target.begin(encoder, are_first.then_some(wgpu::Color { r, g, b, a }));
            let mut record =
                |pass: Pass, buffers: [&wgpu::Buffer; 2], draws: &mut dyn Iterator<Item = std::ops::Range<u32>>| {
                    let pipeline = self.0.entry(pass).or_insert_with(|| pipeline(gpu, pass));
                    let resources = [&frame, buffers[0], buffers[1]].map(wgpu::Buffer::as_entire_binding);
                    let is_hairline = matches!(pass, Pass::Strokes { hairlines: true, .. });
                    let vertices = plan.pieces(pass) * if is_hairline { 2 } else { 3 };
                    let stride = if is_hairline { view.hairline_stride() } else { 1 };
                    let vertex_of = |record: u32| record / stride * vertices;
                    render_pass.set_pipeline(pipeline);
                    render_pass.set_bind_group(0, &gpu.bind(&pipeline.get_bind_group_layout(0), &resources), &[]);
                    draws.for_each(|records| render_pass.draw(vertex_of(records.start)..vertex_of(records.end), 0..1));
                };
            let guides = view.guides.iter().filter_map(|guide| guide_stroke(view, guide));
            let (strokes, materials): (Vec<_>, Vec<_>) = guides.filter(|_| are_first).unzip();
            if !strokes.is_empty() {
                let count = strokes.len() as u32;
                let strokes = gpu.buffer_of("guides", &strokes, wgpu::BufferUsages::STORAGE);
                let materials = gpu.buffer_of("guide materials", &materials, wgpu::BufferUsages::STORAGE);
                let pass = Pass::Strokes { curved: false, hairlines: false };
                record(pass, [&strokes, &materials], &mut std::iter::once(0..count));
            }
            let page_of = |draw: &Draw| draw.records.start as usize / PAGE;
            for alike in draws.chunk_by(|a, b| a.pass == b.pass && page_of(a) == page_of(b)) {
                let page = page_of(&alike[0]);
                let buffers = match alike[0].pass {
                    Pass::Solids { .. } => [&view.geometry.solid_pages[page], &view.materials.solid_pages[page]],
                    Pass::Strokes { .. } => [&view.geometry.stroke_pages[page], &view.materials.stroke_pages[page]],
                };
                let first = (page * PAGE) as u32;
                let mut ranges = alike.iter().map(|draw| draw.records.start - first..draw.records.end - first);
                record(alike[0].pass, buffers, &mut ranges);
            }
        });
    }
}

/// The part of a guide that lies in front of the eye.
fn guide_stroke(view: &SceneView, guide: &GuideLine) -> Option<(Stroke, super::material::PackedMaterial)> {
    let [red, green, blue, alpha] = guide.color.to_srgba_unmultiplied();
    let color = egui::Color32::from_rgb(red, green, blue);
    let material = Material { opacity: f32::from(alpha) / 255.0, haze: 0.0, ..Material::plain(color) };
    let stroke = Stroke::line(view.camera.visible_part(guide.ends)?, -guide.width * view.pixels_per_point / 2.0);
    (stroke.length() > 0.0).then(|| (stroke, material.packed(0, 0)))
}

fn pipeline(gpu: &Gpu, pass: Pass) -> wgpu::RenderPipeline {
    let is_opaque = matches!(pass, Pass::Solids { translucent: false, .. });
    let depth = wgpu::DepthStencilState {
        format: DEPTH_FORMAT,
        depth_write_enabled: Some(is_opaque),
        depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
        stencil: Default::default(),
        bias: Default::default(),
    };
    let blend = (!is_opaque).then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    let spec = RenderSpec { blend, depth: Some(depth), ..Default::default() };
    match pass {
        Pass::Solids { translucent, only_spheres } => {
            let constants = &[("TRANSLUCENT", translucent.into()), ("ONLY_SPHERES", only_spheres.into())];
            gpu.render_pipeline(SOLIDS, RenderSpec { constants, ..spec })
        }
        Pass::Strokes { curved, hairlines } => {
            let spec = RenderSpec { constants: &[("CURVED", curved.into())], ..spec };
            if !hairlines {
                return gpu.render_pipeline(STROKES, spec);
            }
            let primitive = wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::LineList, ..Default::default() };
            let spec = RenderSpec { vertex: "hairline_vertex", fragment: "hairline_fragment", primitive, ..spec };
            gpu.render_pipeline(STROKES, spec)
        }
    }
}
