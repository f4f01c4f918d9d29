//! The GPU memory that a band is drawn in.

use crate::gpu::{Gpu, Texture};
use glam::UVec2;
use wgpu::{BufferUsages, TextureUsages};

pub(super) const BLOCK_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;
pub(super) const BACKDROP_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R8Unorm;
const SUM_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rg32Uint;
pub(super) const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const LARGEST_CELL_BYTES: u64 = 24;

/// Where a band's sums gather.
#[derive(Clone)]
pub(super) struct Planes {
    pub size: UVec2,
    pub rows: wgpu::Buffer,
    pub columns: wgpu::Buffer,
    pub sums: Texture,
    pub blocks: Texture,
    pub depth: Texture,
    pub backdrops: Texture,
}

impl Planes {
    pub fn new(gpu: &Gpu, size: UVec2) -> Self {
        let bytes = u64::from((size + 1).element_product()) * LARGEST_CELL_BYTES;
        Self {
            size,
            rows: gpu.buffer("row cells", bytes, BufferUsages::STORAGE),
            columns: gpu.buffer("column cells", bytes, BufferUsages::STORAGE),
            sums: gpu.texture("sums", size, SUM_FORMAT, 1, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST),
            blocks: gpu.target("blocks", size, BLOCK_FORMAT),
            depth: gpu.texture("largest block", size, DEPTH_FORMAT, 1, TextureUsages::RENDER_ATTACHMENT),
            backdrops: gpu.target("backdrops", size, BACKDROP_FORMAT),
        }
    }
}

/// A storage buffer that grows to fit.
#[derive(Default)]
pub(super) struct Upload(Option<wgpu::Buffer>);

impl Upload {
    pub fn fill<'a, T: bytemuck::Pod + Sync>(
        &mut self,
        gpu: &Gpu,
        parts: impl Iterator<Item = &'a [T]> + Clone,
    ) -> wgpu::Buffer {
        let size = parts.clone().map(size_of_val).sum::<usize>().max(1 << 16) as u64;
        let fitting = self.0.take().filter(|buffer| buffer.size() >= size);
        let buffer = fitting.unwrap_or_else(|| gpu.buffer("segments", size.next_power_of_two(), BufferUsages::STORAGE));
        let mut offset = 0;
        rayon::in_place_scope(|scope| {
            for part in parts.filter(|part| !part.is_empty()) {
                let (queue, buffer) = (&gpu.queue, &buffer);
                scope.spawn(move |_| queue.write_buffer(buffer, offset, bytemuck::cast_slice(part)));
                offset += size_of_val(part) as u64;
            }
        });
        self.0.insert(buffer).clone()
    }
}
