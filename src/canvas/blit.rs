//! Places a view's picture in egui's pass. Texels are fetched, not filtered, so an exact picture stays exact.

use super::Picture;
use crate::gpu::{Gpu, RenderSpec, Shader, wgsl};
use egui::Rect;
use glam::{Vec2, vec2};

const SHADER: Shader = wgsl!("canvas/blit", "shared/screen");

/// Mirrors `Placement` in blit.wgsl.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Placement {
    texel_at_origin: Vec2,
    texels_per_pixel: Vec2,
    last_texel: Vec2,
}

pub(super) struct Blitter {
    opaque: wgpu::RenderPipeline,
    blended: wgpu::RenderPipeline,
}

impl Blitter {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let pipeline =
            |fragment, blend| gpu.render_pipeline(SHADER, RenderSpec { fragment, format, blend, ..Default::default() });
        Self {
            opaque: pipeline("fragment", None),
            blended: pipeline("translucent", Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING)),
        }
    }

    pub fn shape(&self, gpu: &Gpu, picture: &Picture, clip: Rect, pixels_per_point: f32) -> egui::Shape {
        let texels = picture.texture.size().as_vec2();
        let pixels = picture.rect * pixels_per_point;
        let texels_per_pixel = texels / vec2(pixels.width(), pixels.height());
        let texel_at_origin = -vec2(pixels.left(), pixels.top()) * texels_per_pixel;
        let placement = gpu.uniform(&Placement { texel_at_origin, texels_per_pixel, last_texel: texels - 1.0 });
        let pipeline = if picture.opaque { &self.opaque } else { &self.blended }.clone();
        let bindings =
            gpu.bind(&pipeline.get_bind_group_layout(0), &[placement.as_entire_binding(), picture.texture.binding()]);
        egui_wgpu::Callback::new_paint_callback(picture.rect.intersect(clip), Blit { pipeline, bindings }).into()
    }
}

struct Blit {
    pipeline: wgpu::RenderPipeline,
    bindings: wgpu::BindGroup,
}

impl egui_wgpu::CallbackTrait for Blit {
    fn paint(
        &self,
        _: egui::PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        _: &egui_wgpu::CallbackResources,
    ) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
        pass.draw(0..3, 0..1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn placement_matches_the_shader() {
        crate::gpu::assert_layout!(SHADER, Placement { texel_at_origin, texels_per_pixel, last_texel });
    }
}
