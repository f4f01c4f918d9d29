//! The window's pixels, through every state that a surface can be in.

use crate::canvas::Painter;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, WindowGpu};
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;
use wgpu::{CurrentSurfaceTexture as Acquired, TextureFormat};
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

/// With two, the CPU prepares a frame while the GPU draws the one before. More would let the picture lag behind the
/// pointer on a slow GPU, and let its queue eat memory.
const FRAMES_IN_FLIGHT: usize = 2;

pub(super) struct Screen {
    pub gpu: Gpu,
    pub painter: Painter,
    /// None between losing a surface and making the next: a window can have only one.
    surface: Option<Rc<wgpu::Surface<'static>>>,
    format: TextureFormat,
    /// The size that the surface is set up for.
    configured: Option<[u32; 2]>,
    /// Frames that the GPU may still be drawing, oldest first.
    in_flight: VecDeque<wgpu::SubmissionIndex>,
    instance: wgpu::Instance,
    window: Arc<Window>,
}

impl Screen {
    pub fn new(window: &Arc<Window>, display: OwnedDisplayHandle) -> Result<Self> {
        let WindowGpu { gpu, instance, surface } = WindowGpu::open(
            || wgpu::InstanceDescriptor::new_with_display_handle(Box::new(display.clone())),
            |instance| instance.create_surface(window.clone()),
        )?;
        log::info!("the window offers {:?}", surface.get_capabilities(&gpu.adapter));
        let format = plain_format(&surface.get_capabilities(&gpu.adapter).formats).ok_or_else(|| {
            Error::system(format!("{} offers the window no 8-bit colour format", gpu.name()))
                .remedy("Try another WGPU_BACKEND, or draw without a window: add `-o picture.png`.")
        })?;
        let painter = Painter::new(&gpu, format.remove_srgb_suffix());
        Ok(Self {
            gpu,
            painter,
            surface: Some(surface),
            format,
            configured: None,
            in_flight: VecDeque::new(),
            instance,
            window: window.clone(),
        })
    }

    /// None when there is nothing to draw on for now.
    pub fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        const TRIES: usize = 3;
        for _ in 0..TRIES {
            let Some(size) = drawable_size(self.window.inner_size().into(), self.gpu.largest_texture_side()) else {
                return Ok(None);
            };
            match self.prepared(size)?.get_current_texture() {
                Acquired::Success(target) | Acquired::Suboptimal(target) => return Ok(Some(target)),
                Acquired::Occluded => return Ok(None),
                Acquired::Timeout => break,
                Acquired::Outdated => self.configured = None,
                Acquired::Lost | Acquired::Validation => (self.surface, self.configured) = (None, None),
            }
            self.gpu.check()?;
        }
        self.window.request_redraw();
        Ok(None)
    }

    fn prepared(&mut self, size: [u32; 2]) -> Result<&wgpu::Surface<'static>> {
        let surface =
            self.surface.take().map_or_else(|| self.instance.create_surface(self.window.clone()).map(Rc::new), Ok);
        let surface = surface.map_err(|error| Error::system(format!("the window's surface was lost: {error}")))?;
        if self.configured.replace(size) != Some(size) {
            let usual = surface.get_default_config(&self.gpu.adapter, size[0], size[1]);
            // With `COPY_DST`, pictures can be copied into the window.
            let copies = surface.get_capabilities(&self.gpu.adapter).usages & wgpu::TextureUsages::COPY_DST;
            let configuration = wgpu::SurfaceConfiguration {
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT
                    | if self.gpu.is_software() { copies } else { wgpu::TextureUsages::empty() },
                format: self.format,
                view_formats: self.format.is_srgb().then(|| self.format.remove_srgb_suffix()).into_iter().collect(),
                present_mode: wgpu::PresentMode::AutoVsync,
                ..usual.ok_or_else(|| Error::system("the adapter can no longer draw in the window"))?
            };
            log::debug!("{configuration:?}");
            surface.configure(&self.gpu.device, &configuration);
            self.gpu.check()?;
        }
        Ok(self.surface.insert(surface))
    }

    pub fn present(
        &mut self,
        target: wgpu::SurfaceTexture,
        context: &egui::Context,
        output: &mut egui::FullOutput,
        background: egui::Color32,
    ) -> Result<()> {
        let plain =
            wgpu::TextureViewDescriptor { format: Some(self.format.remove_srgb_suffix()), ..Default::default() };
        let frame = self.painter.paint(context, output, &target.texture.create_view(&plain), background);
        self.window.pre_present_notify();
        self.gpu.queue.present(target);
        self.in_flight.push_back(frame);
        if self.in_flight.len() >= FRAMES_IN_FLIGHT {
            self.gpu.wait_for(self.in_flight.pop_front())?;
        }
        self.gpu.check()
    }
}

/// Colours arrive encoded, and an sRGB format would wash them out (wgpu#2326), so it is the last resort and is
/// then drawn through a plain view.
fn plain_format(offered: &[TextureFormat]) -> Option<TextureFormat> {
    let eight_bit = |format: &TextureFormat| {
        matches!(format.remove_srgb_suffix(), TextureFormat::Bgra8Unorm | TextureFormat::Rgba8Unorm)
    };
    offered.iter().copied().filter(eight_bit).min_by_key(TextureFormat::is_srgb)
}

/// A minimised window is 0x0 (wgpu#3781), and one across several monitors can pass the texture limit (egui#8361).
fn drawable_size(window: [u32; 2], largest_side: u32) -> Option<[u32; 2]> {
    (!window.contains(&0)).then(|| window.map(|side| side.min(largest_side)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use TextureFormat::*;

    #[test]
    fn a_format_that_encodes_nothing_is_preferred() {
        assert_eq!(plain_format(&[Rgba16Float, Bgra8UnormSrgb, Bgra8Unorm]), Some(Bgra8Unorm));
        assert_eq!(plain_format(&[Rgba16Float, Rgba8UnormSrgb]), Some(Rgba8UnormSrgb));
        assert_eq!(plain_format(&[Rgba16Float]), None);
    }

    #[test]
    fn a_minimised_window_is_skipped_and_a_huge_one_cut() {
        assert_eq!(drawable_size([0, 600], 2048), None);
        assert_eq!(drawable_size([5000, 600], 2048), Some([2048, 600]));
    }
}
