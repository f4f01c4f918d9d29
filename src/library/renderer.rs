//! Draws a figure into a texture of the caller's.
//!
//! The picture is made as for a PNG, in a texture of our own, and is then drawn into theirs. Painting theirs directly
//! would blend text and lines differently in an sRGB format.

use crate::canvas::Transfer;
use crate::error::{Error, Result};
use crate::export::{Figure, OffscreenRenderer};
use crate::gpu::Gpu;
use crate::views::{DrawMode, OutputStyle, PixelSize};
use glam::UVec2;
use std::collections::HashMap;
use std::fmt;
use wgpu::{TextureFormat, TextureUsages};

/// Draws figures into your own textures, on your own wgpu device.
///
/// Keep one for as long as the device lives. A figure keeps its buffers on the device from one draw to the next, and
/// uploads them again whenever another renderer or widget has drawn it in between.
///
/// The device's handlers for errors and loss stay as you set them. A fault during a call comes back as an
/// [`Error`](crate::Error).
///
/// ```no_run
/// use tracescape::{Figure, FigureRenderer, wgpu};
///
/// # fn example(adapter: wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> tracescape::Result<()> {
/// let texture = device.create_texture(&wgpu::TextureDescriptor {
///     label: Some("figure"),
///     size: wgpu::Extent3d { width: 1280, height: 720, depth_or_array_layers: 1 },
///     mip_level_count: 1,
///     sample_count: 1,
///     dimension: wgpu::TextureDimension::D2,
///     format: wgpu::TextureFormat::Rgba8UnormSrgb,
///     usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
///     view_formats: &[],
/// });
/// let mut renderer = FigureRenderer::new(&adapter, &device, &queue)?;
/// renderer.draw(&mut Figure::open("trace.json")?, &texture)?;
/// # Ok(()) }
/// ```
pub struct FigureRenderer {
    offscreen: OffscreenRenderer,
    transfers: HashMap<TextureFormat, Transfer>,
}

impl FigureRenderer {
    /// A renderer for `device` and `queue`, which `adapter` must have given.
    ///
    /// It fails unless the device has compute shaders and at least [`wgpu::Limits::downlevel_defaults`]. It needs no
    /// optional features.
    ///
    /// ```no_run
    /// # use tracescape::wgpu;
    /// # async fn example(adapter: wgpu::Adapter) -> Result<(), Box<dyn std::error::Error>> {
    /// let (device, queue) = adapter.request_device(&wgpu::DeviceDescriptor::default()).await?;
    /// let renderer = tracescape::FigureRenderer::new(&adapter, &device, &queue)?;
    /// # Ok(()) }
    /// ```
    pub fn new(adapter: &wgpu::Adapter, device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self> {
        let gpu = Gpu::borrow(adapter, device, queue)?;
        gpu.catching_faults(|| Ok(Self { offscreen: OffscreenRenderer::new(&gpu), transfers: HashMap::new() }))
    }

    /// Fills `texture` with the picture that [`Figure::save`] would write at the texture's size. The setting `size` is
    /// not used.
    ///
    /// The texture must be of this renderer's device, 2D, of one layer and one sample, and have the usage
    /// `RENDER_ATTACHMENT`. Its format may be `Rgba8Unorm`, `Bgra8Unorm`, or the sRGB form of either, and it gets the
    /// same sRGB bytes in each. Only its first mip level is drawn.
    ///
    /// The work has been submitted to the queue when this returns, so whatever you submit next sees the picture. The
    /// picture is exact, however long that takes. A [`FigureWidget`](crate::FigureWidget) bounds its work in each frame.
    ///
    /// ```no_run
    /// # use tracescape::{Figure, FigureRenderer, wgpu};
    /// # fn example(mut renderer: FigureRenderer, mut figure: Figure, frame: wgpu::SurfaceTexture) -> tracescape::Result<()> {
    /// figure.set("yaw", "30")?;
    /// renderer.draw(&mut figure, &frame.texture)?;
    /// # Ok(()) }
    /// ```
    pub fn draw(&mut self, figure: &mut Figure, texture: &wgpu::Texture) -> Result<()> {
        check_target(texture)?;
        let gpu = self.offscreen.gpu.clone();
        figure.move_to(&gpu);
        figure.settle()?;
        let size = UVec2::new(texture.width(), texture.height());
        let style = OutputStyle { size: PixelSize(size), ..figure.document.scene.style.clone() };
        gpu.catching_faults(|| {
            let format = texture.format();
            let transfer = self.transfers.entry(format).or_insert_with(|| Transfer::new(&gpu, format));
            let target = texture.create_view(&wgpu::TextureViewDescriptor {
                mip_level_count: Some(1),
                usage: Some(TextureUsages::RENDER_ATTACHMENT),
                ..Default::default()
            });
            for tile in self.offscreen.bands(size).into_iter().flatten() {
                let (piece, _) = self.offscreen.tile(&mut figure.panes, &style, tile, None, DrawMode::Exact)?;
                transfer.submit(&gpu, &piece, &target, tile.offset);
            }
            Ok(())
        })
    }
}

impl fmt::Debug for FigureRenderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FigureRenderer").field("adapter", &self.offscreen.gpu.name()).finish_non_exhaustive()
    }
}

fn check_target(texture: &wgpu::Texture) -> Result<()> {
    let format = texture.format();
    if !matches!(format.remove_srgb_suffix(), TextureFormat::Rgba8Unorm | TextureFormat::Bgra8Unorm) {
        return Err(Error::usage(format!("a texture of the format {format:?} cannot be drawn into"))
            .remedy("Use Rgba8Unorm, Rgba8UnormSrgb, Bgra8Unorm or Bgra8UnormSrgb."));
    }
    if !texture.usage().contains(TextureUsages::RENDER_ATTACHMENT) {
        return Err(Error::usage("the texture cannot be rendered to").remedy("Add RENDER_ATTACHMENT to its usage."));
    }
    let is_flat = texture.dimension() == wgpu::TextureDimension::D2 && texture.depth_or_array_layers() == 1;
    if !is_flat || texture.sample_count() != 1 {
        return Err(
            Error::usage("the texture is not a single image").remedy("Make it 2D, with one layer and one sample.")
        );
    }
    Ok(())
}
