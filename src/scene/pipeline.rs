//! Draws sorted marks into a texture.

use super::marks::{Mark, Sketcher};
use super::shapes::SLABS;
use crate::gpu::{Gpu, RenderSpec, Shader, Texture, color_pass, wgsl};
use glam::{Vec2, Vec4};

const SHADER: Shader = wgsl!("scene/marks");
const SLAB_ROOM: usize = 48;

/// Mirrors `Frame` in marks.wgsl.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Frame {
    offset: Vec2,
    size: Vec2,
    centre: Vec2,
    slant_per_pixel: Vec2,
    background: Vec4,
    slabs: [Vec4; SLAB_ROOM],
}

/// A software adapter runs every branch for every pixel, so spheres and strokes alone get a shorter shader.
#[derive(Default)]
pub(super) struct Pipelines {
    round: Option<wgpu::RenderPipeline>,
    intricate: Option<wgpu::RenderPipeline>,
}

pub(super) struct Batch<'a> {
    pub marks: &'a [Mark],
    /// Otherwise every solid is drawn as a sphere.
    pub true_shapes: bool,
    pub clear: bool,
}

impl Pipelines {
    pub fn draw(&mut self, gpu: &Gpu, target: &Texture, sketcher: &Sketcher, batch: Batch) -> wgpu::SubmissionIndex {
        let (slot, fragment) = match batch.true_shapes && batch.marks.iter().any(Mark::is_intricate) {
            true => (&mut self.intricate, "any_shape"),
            false => (&mut self.round, "round_shape"),
        };
        let blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let pipeline = slot
            .get_or_insert_with(|| gpu.render_pipeline(SHADER, RenderSpec { fragment, blend, ..Default::default() }));
        let frame = frame(sketcher, target);
        let [r, g, b, a] = frame.background.to_array().map(f64::from);
        gpu.submit(|encoder| {
            let mut pass = color_pass(encoder, &target.view, batch.clear.then_some(wgpu::Color { r, g, b, a }));
            if batch.marks.is_empty() {
                return;
            }
            let (frame, marks) =
                (gpu.uniform(&frame), gpu.buffer_of("marks", batch.marks, wgpu::BufferUsages::STORAGE));
            let resources = [frame.as_entire_binding(), marks.as_entire_binding()];
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &gpu.bind(&pipeline.get_bind_group_layout(0), &resources), &[]);
            pass.draw(0..3 * batch.marks.len() as u32, 0..1);
        })
    }
}

fn frame(sketcher: &Sketcher, target: &Texture) -> Frame {
    let camera = &sketcher.camera;
    let mut slabs = [Vec4::ZERO; SLAB_ROOM];
    slabs.iter_mut().zip(&SLABS.slabs).for_each(|(slot, slab)| *slot = slab.packed(camera.view_from_world));
    Frame {
        offset: sketcher.piece.0,
        size: target.size().as_vec2(),
        centre: camera.size / 2.0,
        slant_per_pixel: Vec2::new(1.0, -1.0) * camera.convergence / camera.scale,
        background: Vec4::from(sketcher.background.to_array().map(f32::from)) / 255.0,
        slabs,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::assert_layout;

    #[test]
    fn structs_match_the_shader() {
        assert_layout!(SHADER, Frame { offset, size, centre, slant_per_pixel, background, slabs });
        assert_layout!(SHADER, Mark { start, end, size, style, color, nearness });
        assert!(SLABS.slabs.len() <= SLAB_ROOM);
    }
}
