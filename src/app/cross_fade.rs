//! The picture that is fading out while a tour plays in the window.
//!
//! The camera moves on during a cross-fade, so a still of the old picture would not do. A fork of the figure keeps the
//! old settings, and is drawn off screen in every frame.

use crate::canvas::{Canvas, Picture};
use crate::error::Result;
use crate::export::{Caption, Figure, OffscreenRenderer, PictureSettings, Tile};
use crate::gpu::{DrawMode, Drawn, Gpu, RenderSpec, SCREEN_FORMAT, Texture, render_pass, wgsl};
use crate::views::{OutputStyle, PixelSize};

#[derive(Default)]
pub(super) struct CrossFade {
    leaving: Option<Leaving>,
    /// Made for the first cross-fade.
    renderer: Option<FadeRenderer>,
}

struct Leaving {
    figure: Figure,
    /// The keyframe that the tour is moving to.
    keyframe: usize,
    opacity: f32,
}

struct FadeRenderer {
    offscreen: OffscreenRenderer,
    fade: wgpu::RenderPipeline,
}

impl CrossFade {
    /// `fading` is that of a `TourFrame` on the way to `keyframe`. Call this before `figure` goes to that frame, so that
    /// its fork takes along the work that was done for the old settings.
    pub fn follow(&mut self, figure: &Figure, keyframe: usize, fading: Option<&(PictureSettings, f32)>) -> Result<()> {
        let kept = self.leaving.take().filter(|leaving| leaving.keyframe == keyframe);
        let Some((picture, opacity)) = fading else { return Ok(()) };
        let mut figure = kept.map_or_else(|| figure.fork(), |leaving| leaving.figure);
        figure.go_to(picture)?;
        self.leaving = Some(Leaving { figure, keyframe, opacity: *opacity });
        Ok(())
    }

    /// Lays the old picture over what is on `canvas`. Both have the same `caption`.
    pub fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, caption: Option<&Caption>) -> Result<Drawn> {
        let Some((leaving, raster)) = self.leaving.as_mut().zip(canvas.raster(canvas.area)) else {
            return Ok(Drawn::Exact);
        };
        let renderer = self.renderer.get_or_insert_with(|| FadeRenderer::new(gpu));
        let scale = Some(canvas.pixels_per_point().into());
        let style = OutputStyle { size: PixelSize(raster.size), scale, ..leaving.figure.document.scene.style.clone() };
        let whole = Tile { offset: glam::UVec2::ZERO, size: raster.size };
        let (texture, drawn) =
            renderer.offscreen.tile(&mut leaving.figure.panes, &style, whole, caption, DrawMode::Live)?;
        renderer.make_translucent(&texture, leaving.opacity);
        canvas.picture(Picture { texture, rect: raster.rect, opaque: false });
        Ok(drawn)
    }
}

impl FadeRenderer {
    fn new(gpu: &Gpu) -> Self {
        let scaled = wgpu::BlendComponent { dst_factor: wgpu::BlendFactor::Constant, ..wgpu::BlendComponent::REPLACE };
        let blend = Some(wgpu::BlendState { color: scaled, alpha: scaled });
        let spec = RenderSpec { format: SCREEN_FORMAT, blend, ..Default::default() };
        Self {
            offscreen: OffscreenRenderer::new(gpu),
            fade: gpu.render_pipeline(wgsl!("app/fade", "shared/screen"), spec),
        }
    }

    /// Multiplies all four channels, as a picture's alpha is premultiplied.
    fn make_translucent(&self, texture: &Texture, opacity: f32) {
        let opacity = opacity.into();
        self.offscreen.gpu.submit(|encoder| {
            let mut pass = render_pass(encoder, &texture.view, None, None);
            pass.set_pipeline(&self.fade);
            pass.set_blend_constant(wgpu::Color { r: opacity, g: opacity, b: opacity, a: opacity });
            pass.draw(0..3, 0..1);
        });
    }
}
