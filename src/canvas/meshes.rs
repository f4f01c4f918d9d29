//! Draws egui's meshes, and keeps their textures.
//!
//! egui-wgpu does the same with one shader that holds every option of filtering and dithering. A software adapter runs
//! all of its branches for every pixel, which was half the time of a frame.

use crate::gpu::{Gpu, PICTURE_FORMAT, RenderSpec, Shader, Texture, wgsl};
use egui::epaint::{ImageDelta, Mesh, Vertex, WHITE_UV};
use egui::{ImageData, TextureId};
use glam::UVec2;
use rustc_hash::FxHashMap;
use std::ops::Range;
use wgpu::util::DeviceExt;

const SHADER: Shader = wgsl!("canvas/meshes");
/// In square points. For less, changing the pipeline costs more than reading the texture's white texel does.
const LEAST_PLAIN_AREA: f32 = 1000.0;

pub(super) struct MeshPainter {
    gpu: Gpu,
    textured: wgpu::RenderPipeline,
    plain: wgpu::RenderPipeline,
    sampler: wgpu::Sampler,
    textures: FxHashMap<TextureId, Texture>,
}

/// The meshes of one frame on the GPU.
pub(super) struct UploadedMeshes<'a> {
    painter: &'a MeshPainter,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    plain_bindings: wgpu::BindGroup,
    textured_bindings: FxHashMap<TextureId, wgpu::BindGroup>,
    /// Where the indices of the next mesh to be drawn start.
    next_index: u32,
}

/// Triangles of one mesh that one pipeline draws.
#[derive(Debug, PartialEq)]
struct Batch {
    indices: Range<u32>,
    is_plain: bool,
}

impl MeshPainter {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let buffers = &[Some(wgpu::VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Unorm8x4],
        })];
        let blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let pipeline = |fragment| {
            gpu.render_pipeline(SHADER, RenderSpec { fragment, buffers, format, blend, ..Default::default() })
        };
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });
        let textures = FxHashMap::default();
        Self { gpu: gpu.clone(), textured: pipeline("textured"), plain: pipeline("plain"), sampler, textures }
    }

    pub fn update_texture(&mut self, id: TextureId, delta: &ImageDelta) {
        let in_texels = |[x, y]: [usize; 2]| UVec2::new(x as u32, y as u32);
        let ImageData::Color(image) = &delta.image;
        let size = in_texels(image.resolution());
        if delta.is_whole() {
            let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
            self.textures.insert(id, self.gpu.texture("egui", size, PICTURE_FORMAT, usage));
        }
        if let Some(texture) = self.textures.get(&id) {
            self.gpu.write_uncounted(texture, delta.pos.map_or(UVec2::ZERO, in_texels), size, image.pixels());
        }
    }

    pub fn free_texture(&mut self, id: TextureId) {
        self.textures.remove(&id);
    }

    /// `target_size` is in points. All `meshes` must then be drawn, in this order.
    pub fn upload<'a>(&self, meshes: impl Iterator<Item = &'a Mesh>, target_size: egui::Vec2) -> UploadedMeshes<'_> {
        let gpu = &self.gpu;
        let buffer = |contents: &[u8], usage| {
            gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: Some("egui"), contents, usage })
        };
        let size = buffer(bytemuck::bytes_of(&[target_size; 2]), wgpu::BufferUsages::UNIFORM);
        let bind_texture = |texture: &Texture| {
            let resources =
                [size.as_entire_binding(), texture.binding(), wgpu::BindingResource::Sampler(&self.sampler)];
            gpu.bind(&self.textured.get_bind_group_layout(0), &resources)
        };
        let mut vertices: Vec<Vertex> = Vec::new();
        let mut indices = Vec::new();
        let mut textured_bindings = FxHashMap::default();
        for mesh in meshes {
            // OpenGL ES cannot add a base to the indices while it draws.
            let first_vertex = vertices.len() as u32;
            indices.extend(mesh.indices.iter().map(|index| first_vertex + index));
            vertices.extend(&mesh.vertices);
            if let Some(texture) = self.textures.get(&mesh.texture_id) {
                textured_bindings.entry(mesh.texture_id).or_insert_with(|| bind_texture(texture));
            }
        }
        UploadedMeshes {
            painter: self,
            vertices: buffer(bytemuck::cast_slice(&vertices), wgpu::BufferUsages::VERTEX),
            indices: buffer(bytemuck::cast_slice(&indices), wgpu::BufferUsages::INDEX),
            plain_bindings: gpu.bind(&self.plain.get_bind_group_layout(0), &[size.as_entire_binding()]),
            textured_bindings,
            next_index: 0,
        }
    }
}

impl UploadedMeshes<'_> {
    /// `mesh` is the next of those that were uploaded.
    pub fn draw(&mut self, pass: &mut wgpu::RenderPass, mesh: &Mesh) {
        let first = self.next_index;
        self.next_index += mesh.indices.len() as u32;
        let Some(textured_bindings) = self.textured_bindings.get(&mesh.texture_id) else { return };
        for Batch { indices, is_plain } in batches(mesh) {
            pass.set_pipeline(if is_plain { &self.painter.plain } else { &self.painter.textured });
            pass.set_bind_group(0, if is_plain { &self.plain_bindings } else { textured_bindings }, &[]);
            pass.set_vertex_buffer(0, self.vertices.slice(..));
            pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed(first + indices.start..first + indices.end, 0, 0..1);
        }
    }
}

/// egui gives a shape without a texture the white texel of its font atlas. Large runs of those need no texture at all.
fn batches(mesh: &Mesh) -> Vec<Batch> {
    let corners = |triangle: &[u32; 3]| triangle.map(|index| &mesh.vertices[index as usize]);
    let is_white = |triangle: &[u32; 3]| {
        mesh.texture_id == TextureId::default() && corners(triangle).iter().all(|corner| corner.uv == WHITE_UV)
    };
    let area = |triangle: &[u32; 3]| {
        let [a, b, c] = corners(triangle).map(|corner| corner.pos);
        (b - a).rot90().dot(c - a).abs() / 2.0
    };
    let mut batches: Vec<Batch> = Vec::new();
    for run in mesh.indices.as_chunks().0.chunk_by(|a, b| is_white(a) == is_white(b)) {
        let is_plain = is_white(&run[0]) && run.iter().map(area).sum::<f32>() >= LEAST_PLAIN_AREA;
        let start = batches.last().map_or(0, |last| last.indices.end);
        let end = start + 3 * run.len() as u32;
        match batches.last_mut().filter(|last| last.is_plain == is_plain) {
            Some(last) => last.indices.end = end,
            None => batches.push(Batch { indices: start..end, is_plain }),
        }
    }
    batches
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::{Color32, Pos2, Rect, Vec2};

    #[test]
    fn only_large_runs_without_a_texture_are_drawn_plain() {
        let square = |side| Rect::from_min_size(Pos2::ZERO, Vec2::splat(side));
        let mut mesh = Mesh::default();
        mesh.add_colored_rect(square(2.0), Color32::RED);
        mesh.add_rect_with_uv(square(100.0), square(1.0), Color32::RED);
        mesh.add_colored_rect(square(100.0), Color32::RED);
        assert_eq!(
            batches(&mesh),
            [Batch { indices: 0..12, is_plain: false }, Batch { indices: 12..18, is_plain: true }]
        );
    }
}
