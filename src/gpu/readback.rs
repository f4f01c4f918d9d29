//! Brings finished pictures, buffers and timestamps back to main memory.

use super::timer::Timer;
use super::{Gpu, Texture};
use crate::error::{Error, Result};
use glam::UVec2;
use std::io::Write;
use std::time::Duration;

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
        let mut writer = encoder.write_header().map_err(Error::system)?;
        writer.write_image_data(&bytes).and_then(|()| writer.finish()).map_err(Error::system)
    }
}

impl Gpu {
    /// `texture` is in `PICTURE_FORMAT` or in `SCREEN_FORMAT`.
    pub fn read(&self, texture: &Texture) -> Result<Image> {
        let size = texture.size();
        let stride = (size.x * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = self.buffer("readback", u64::from(stride) * u64::from(size.y), wgpu::BufferUsages::MAP_READ);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride), rows_per_image: None };
        self.submit(|encoder| {
            let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
            encoder.copy_texture_to_buffer(texture.raw().as_image_copy(), destination, texture.raw().size());
        });
        let bytes = self.map(&buffer)?;
        let mut pixels = Vec::with_capacity(size.element_product() as usize);
        for row in bytes.chunks(stride as usize) {
            pixels.extend_from_slice(&row.as_chunks().0[..size.x as usize]);
        }
        if texture.raw().format() == super::SCREEN_FORMAT {
            pixels.iter_mut().for_each(|pixel: &mut [u8; 4]| pixel.swap(0, 2));
        }
        Ok(Image { size, pixels })
    }

    /// Waits for all that was submitted, and gives the content of a buffer with the usage `MAP_READ`.
    pub fn map(&self, buffer: &wgpu::Buffer) -> Result<wgpu::BufferView> {
        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| _ = sender.send(result));
        self.wait()?;
        // Another thread's poll may be the one that runs the callback.
        mapped.recv().map_err(Error::system)?.map_err(Error::system)?;
        buffer.get_mapped_range(..).map_err(Error::system)
    }

    /// Runs `work`, and also returns how long the GPU took over what was submitted meanwhile, if the adapter can tell.
    pub fn time<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<(T, Option<Duration>)> {
        *self.timer() = Timer::new(&self.device);
        let outcome = work();
        let timer = self.timer().take();
        let outcome = outcome?;
        let Some(timer) = timer else { return Ok((outcome, None)) };
        let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
        let resolved = self.buffer("timestamps", Timer::BUFFER_BYTES, usage);
        let readable = self.buffer("readback", Timer::BUFFER_BYTES, wgpu::BufferUsages::MAP_READ);
        self.submit(|encoder| {
            timer.resolve(encoder, &resolved);
            encoder.copy_buffer_to_buffer(&resolved, 0, &readable, 0, None);
        });
        Ok((outcome, timer.total(&self.map(&readable)?, self.queue.get_timestamp_period())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{PICTURE_FORMAT, render_pass};

    #[test]
    fn uploads_are_counted_and_submissions_timed() {
        // Other tests upload to the shared device.
        let gpu = Gpu::open().unwrap();
        let texture = gpu.target("test", UVec2::splat(512), PICTURE_FORMAT);
        gpu.write(&texture, UVec2::ZERO, UVec2::new(2, 1), &[0u32; 2]);
        gpu.uniform(&[0u32; 4]);
        let buffer = gpu.buffer("test", 8, wgpu::BufferUsages::MAP_READ);
        gpu.write_buffer(&buffer, 4, &[7u8; 4]);
        assert_eq!(gpu.uploaded_bytes(), 8 + 16 + 4);

        let clear =
            || Ok(gpu.submit(|encoder| drop(render_pass(encoder, &texture.view, None, Some(wgpu::Color::RED)))));
        let (_, time) = gpu.time(clear).unwrap();
        assert_eq!(time.is_some(), gpu.adapter.features().contains(wgpu::Features::TIMESTAMP_QUERY));
        assert_eq!(*gpu.map(&buffer).unwrap(), [0, 0, 0, 0, 7, 7, 7, 7]);
    }
}
