//! A device of the test's own, whose handler of errors panics as wgpu's usual one does.

use crate::harness::Picture;
use tracescape::{FigureRenderer, wgpu};
use wgpu::{TextureFormat, TextureUsages};

pub struct Device {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

impl Device {
    pub fn with(required_limits: wgpu::Limits) -> Self {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle().with_env());
        // `Figure::save` asks for the same, and the two must draw alike.
        let power_preference = wgpu::PowerPreference::HighPerformance;
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        let adapter = pollster::block_on(instance.request_adapter(&options)).expect("GPU tests need an adapter");
        let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
        Self { instance, adapter, device, queue }
    }

    pub fn new() -> Self {
        Self::with(wgpu::Limits::default())
    }

    pub fn renderer(&self) -> tracescape::Result<FigureRenderer> {
        FigureRenderer::new(&self.adapter, &self.device, &self.queue)
    }

    /// A texture that can be drawn into and read.
    pub fn target(&self, size: [u32; 2], format: TextureFormat) -> wgpu::Texture {
        self.device.create_texture(&describe_target(size, format))
    }

    pub fn read(&self, texture: &wgpu::Texture) -> Picture {
        let stride = (4 * texture.width()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = &self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (stride * texture.height()).into(),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();

        let width = texture.width() as usize;
        let is_blue_first = texture.format().remove_srgb_suffix() == TextureFormat::Bgra8Unorm;
        let bytes = buffer.get_mapped_range(..).unwrap();
        let texels = bytes.chunks(stride as usize).flat_map(|row| &row.as_chunks().0[..width]);
        let color = |&[first, green, third, _]: &[u8; 4]| {
            if is_blue_first { [third, green, first] } else { [first, green, third] }
        };
        Picture { width, pixels: texels.map(color).collect() }
    }
}

pub fn describe_target([width, height]: [u32; 2], format: TextureFormat) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
        view_formats: &[],
    }
}
