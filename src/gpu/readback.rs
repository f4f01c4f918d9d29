//! Brings a finished picture back to main memory.

use super::{Gpu, Texture};
use crate::error::{Error, Result};
use glam::UVec2;
use std::io::Write;

/// sRGB pixels with premultiplied alpha, top row first.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Image {
    pub size: UVec2,
    pub pixels: Vec<[u8; 4]>,
}

impl Image {
    pub fn write_png(&self, out: impl Write) -> Result<()> {
        let mut encoder = png::Encoder::new(out, self.size.x, self.size.y);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        let bytes: Vec<u8> = if self.pixels.iter().all(|pixel| pixel[3] == u8::MAX) {
            encoder.set_color(png::ColorType::Rgb);
            self.pixels.iter().map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>().into_flattened()
        } else {
            encoder.set_color(png::ColorType::Rgba);
            let straight =
                |&[r, g, b, a]: &[u8; 4]| egui::Color32::from_rgba_premultiplied(r, g, b, a).to_srgba_unmultiplied();
            self.pixels.iter().flat_map(straight).collect()
        };
        let mut writer = encoder.write_header().map_err(Error::new)?;
        writer.write_image_data(&bytes).and_then(|()| writer.finish()).map_err(Error::new)
    }
}

impl Gpu {
    /// `texture` is in `PICTURE_FORMAT`.
    pub fn read(&self, texture: &Texture) -> Result<Image> {
        let size = texture.size();
        let stride = (size.x * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = self.buffer("readback", u64::from(stride) * u64::from(size.y), wgpu::BufferUsages::MAP_READ);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride), rows_per_image: None };
        self.submit(|encoder| {
            let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
            encoder.copy_texture_to_buffer(texture.raw().as_image_copy(), destination, texture.raw().size());
        });
        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| _ = sender.send(result));
        self.wait()?;
        // Another thread's poll may be the one that runs the callback.
        mapped.recv().map_err(Error::new)?.map_err(Error::new)?;
        let bytes = buffer.get_mapped_range(..).map_err(Error::new)?;
        let mut pixels = Vec::with_capacity(size.element_product() as usize);
        for row in bytes.chunks(stride as usize) {
            pixels.extend_from_slice(&row.as_chunks().0[..size.x as usize]);
        }
        Ok(Image { size, pixels })
    }
}
