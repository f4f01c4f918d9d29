//! Places a view's picture in egui's pass. Texels are fetched, not filtered, so an exact picture stays exact.

use super::Picture;
use crate::gpu::{Gpu, RenderSpec, Shader, Texture, wgsl};
use egui::Rect;
use glam::{UVec2, Vec2, vec2};

const SHADER: Shader = wgsl!("canvas/blit", "shared/screen", "shared/color");

/// Mirrors `Placement` in blit.wgsl.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Placement {
    texel_at_origin: Vec2,
    texels_per_pixel: Vec2,
    last_texel: Vec2,
}

/// Copying a smaller picture saves less than it costs to end a pass and begin another.
const FEWEST_COPIED_PIXELS: u32 = 1 << 15;

/// A picture that can be copied texel for texel. A software adapter does that ten times faster than it draws one.
pub(super) struct TextureCopy {
    texture: Texture,
    from: UVec2,
    to: UVec2,
    size: UVec2,
}

impl TextureCopy {
    pub fn fits(&self, target: &wgpu::Texture) -> bool {
        target.format() == self.texture.raw().format()
            && target.usage().contains(wgpu::TextureUsages::COPY_DST)
            && (self.to + self.size).cmple(UVec2::new(target.width(), target.height())).all()
    }

    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, target: &wgpu::Texture) {
        let origin = |corner: UVec2| wgpu::Origin3d { x: corner.x, y: corner.y, z: 0 };
        encoder.copy_texture_to_texture(
            wgpu::TexelCopyTextureInfo { origin: origin(self.from), ..self.texture.raw().as_image_copy() },
            wgpu::TexelCopyTextureInfo { origin: origin(self.to), ..target.as_image_copy() },
            wgpu::Extent3d { width: self.size.x, height: self.size.y, depth_or_array_layers: 1 },
        );
    }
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
        let rect = picture.rect.intersect(clip);

        let [to, end] = [rect.min, rect.max].map(|corner| (vec2(corner.x, corner.y) * pixels_per_point).round());
        let from = (to + texel_at_origin).round();
        let size = (end - to).as_uvec2();
        let is_copyable = gpu.is_software()
            && picture.opaque
            && picture.texture.raw().usage().contains(wgpu::TextureUsages::COPY_SRC)
            && (texels_per_pixel * texels).abs_diff_eq(texels, 0.01)
            && (to + texel_at_origin).abs_diff_eq(from, 0.1)
            && to.min(from).min_element() >= 0.0
            && (from + size.as_vec2()).cmple(texels).all()
            && size.element_product() >= FEWEST_COPIED_PIXELS;
        let [from, to] = [from, to].map(|corner| corner.as_uvec2());
        let copy = is_copyable.then(|| TextureCopy { texture: picture.texture.clone(), from, to, size });
        egui::PaintCallback { rect, callback: std::sync::Arc::new(Blit { pipeline, bindings, copy }) }.into()
    }
}

/// Draws a finished picture into a texture of any 8-bit format, so that both hold the same sRGB bytes.
pub(crate) struct Transfer(wgpu::RenderPipeline);

impl Transfer {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let fragment = if format.is_srgb() { "decoded" } else { "fragment" };
        Self(gpu.render_pipeline(SHADER, RenderSpec { fragment, format, ..Default::default() }))
    }

    /// Puts the top left of `picture` at `corner` of `target`, which must have room for it.
    pub fn submit(&self, gpu: &Gpu, picture: &Texture, target: &wgpu::TextureView, corner: UVec2) {
        let size = picture.size();
        let texel_at_origin = -corner.as_vec2();
        let last_texel = size.as_vec2() - 1.0;
        let placement = gpu.uniform(&Placement { texel_at_origin, texels_per_pixel: Vec2::ONE, last_texel });
        gpu.draw(&self.0, &[placement.as_entire_binding(), picture.binding()], target, None, |pass| {
            pass.set_scissor_rect(corner.x, corner.y, size.x, size.y);
            pass.draw(0..3, 0..1);
        });
    }
}

/// A picture among egui's shapes.
pub(super) struct Blit {
    pipeline: wgpu::RenderPipeline,
    bindings: wgpu::BindGroup,
    /// A quicker way than drawing it, if the target allows.
    pub copy: Option<TextureCopy>,
}

impl Blit {
    /// It covers the pass's whole scissor rectangle.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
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
