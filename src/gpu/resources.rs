//! Pipelines, bind groups, buffers and textures, with the defaults that every view wants.

use super::{Gpu, Shader};
use glam::UVec2;
use wgpu::util::DeviceExt;
use wgpu::{TextureFormat, TextureUsages};

/// Finished pictures hold sRGB values in a plain format: shaders encode once, and nothing converts again.
pub(crate) const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
/// The same with blue first, which nearly every window's surface has. Exports are painted in it too.
pub(crate) const SCREEN_FORMAT: TextureFormat = TextureFormat::Bgra8Unorm;
/// A depth target starts at zero, and the greater depth wins.
pub(crate) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// Cheap to clone.
#[derive(Debug, Clone)]
pub(crate) struct Texture {
    pub view: wgpu::TextureView,
}

impl Texture {
    pub fn raw(&self) -> &wgpu::Texture {
        self.view.texture()
    }

    pub fn size(&self) -> UVec2 {
        UVec2::new(self.raw().width(), self.raw().height())
    }

    pub fn binding(&self) -> wgpu::BindingResource<'_> {
        wgpu::BindingResource::TextureView(&self.view)
    }
}

/// A render pipeline. Its bind group layouts follow from what its entry points use.
pub(crate) struct RenderSpec<'a> {
    pub vertex: &'a str,
    pub fragment: &'a str,
    pub constants: &'a [(&'a str, f64)],
    pub buffers: &'a [Option<wgpu::VertexBufferLayout<'a>>],
    pub primitive: wgpu::PrimitiveState,
    pub format: TextureFormat,
    pub blend: Option<wgpu::BlendState>,
    /// The test against a target in `DEPTH_FORMAT`, if there is one. What is not blended also writes its depth.
    pub depth_test: Option<wgpu::CompareFunction>,
}

impl Default for RenderSpec<'_> {
    fn default() -> Self {
        Self {
            vertex: "vertex",
            fragment: "fragment",
            constants: &[],
            buffers: &[],
            primitive: Default::default(),
            format: PICTURE_FORMAT,
            blend: None,
            depth_test: None,
        }
    }
}

impl Gpu {
    fn module(&self, shader: Shader) -> wgpu::ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(shader.source.into());
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(shader.name), source })
    }

    pub fn render_pipeline(&self, shader: Shader, spec: RenderSpec) -> wgpu::RenderPipeline {
        let module = &self.module(shader);
        let options = wgpu::PipelineCompilationOptions { constants: spec.constants, ..Default::default() };
        let target = wgpu::ColorTargetState { format: spec.format, blend: spec.blend, write_mask: Default::default() };
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(shader.name),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(spec.vertex),
                compilation_options: options.clone(),
                buffers: spec.buffers,
            },
            primitive: spec.primitive,
            depth_stencil: spec.depth_test.map(|compare| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(spec.blend.is_none()),
                depth_compare: Some(compare),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(spec.fragment),
                compilation_options: options,
                targets: &[Some(target)],
            }),
            multiview_mask: None,
            cache: None,
        })
    }

    /// `constants` set the shader's `override` declarations.
    pub fn compute_pipeline(&self, shader: Shader, entry: &str, constants: &[(&str, f64)]) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(shader.name),
            layout: None,
            module: &self.module(shader),
            entry_point: Some(entry),
            compilation_options: wgpu::PipelineCompilationOptions { constants, ..Default::default() },
            cache: None,
        })
    }

    /// Binds `resources` to bindings 0, 1, 2 and so on.
    pub fn bind(&self, layout: &wgpu::BindGroupLayout, resources: &[wgpu::BindingResource]) -> wgpu::BindGroup {
        let entry = |(resource, binding)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = resources.iter().cloned().zip(0..).map(entry).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    /// Submits one pass on `target`, with `pipeline` set and `resources` bound to it. `draw` makes the draw calls.
    pub fn draw(
        &self,
        pipeline: &wgpu::RenderPipeline,
        resources: &[wgpu::BindingResource],
        target: &wgpu::TextureView,
        clear: Option<wgpu::Color>,
        draw: impl FnOnce(&mut wgpu::RenderPass),
    ) {
        self.submit(|encoder| {
            let mut pass = render_pass(encoder, target, None, clear);
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &self.bind(&pipeline.get_bind_group_layout(0), resources), &[]);
            draw(&mut pass);
        });
    }

    /// A zeroed buffer that can be written and cleared.
    pub fn buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        let label = Some(label);
        self.device.create_buffer(&wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false })
    }

    pub fn buffer_of<T: bytemuck::Pod>(&self, label: &str, items: &[T], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let contents = bytemuck::cast_slice(items);
        self.count_upload(contents.len());
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: Some(label), contents, usage })
    }

    /// Sets a part of `buffer`, from `offset_bytes` on, before the next submission.
    pub fn write_buffer<T: bytemuck::Pod>(&self, buffer: &wgpu::Buffer, offset_bytes: u64, items: &[T]) {
        self.count_upload(size_of_val(items));
        self.queue.write_buffer(buffer, offset_bytes, bytemuck::cast_slice(items));
    }

    pub fn uniform<T: bytemuck::Pod>(&self, value: &T) -> wgpu::Buffer {
        self.buffer_of("uniform", std::slice::from_ref(value), wgpu::BufferUsages::UNIFORM)
    }

    /// Sets a rectangle of `size` texels, given row by row, before the next submission.
    pub fn write<T: bytemuck::Pod>(&self, texture: &Texture, corner: UVec2, size: UVec2, texels: &[T]) {
        self.count_upload(size_of_val(texels));
        self.write_uncounted(texture, corner, size, texels);
    }

    /// The same for fonts, which `--benchmark` leaves out of its uploads.
    pub fn write_uncounted<T: bytemuck::Pod>(&self, texture: &Texture, corner: UVec2, size: UVec2, texels: &[T]) {
        let origin = wgpu::Origin3d { x: corner.x, y: corner.y, z: 0 };
        let destination = wgpu::TexelCopyTextureInfo { origin, ..texture.raw().as_image_copy() };
        let bytes_per_row = Some(size.x * size_of::<T>() as u32);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        let extent = wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
        self.queue.write_texture(destination, bytemuck::cast_slice(texels), layout, extent);
    }

    /// A render target that shaders can read.
    pub fn target(&self, label: &str, size: UVec2, format: TextureFormat) -> Texture {
        let is_picture = [PICTURE_FORMAT, SCREEN_FORMAT].contains(&format);
        let copies = TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        self.texture(label, size, format, if is_picture { usage | copies } else { usage })
    }

    pub fn texture(&self, label: &str, size: UVec2, format: TextureFormat, usage: TextureUsages) -> Texture {
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        });
        Texture { view: texture.create_view(&Default::default()) }
    }
}

/// A render pass on a colour target and perhaps a depth target. Both are cleared first if `clear` is given.
pub(crate) fn render_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    depth: Option<&Texture>,
    clear: Option<wgpu::Color>,
) -> wgpu::RenderPass<'a> {
    let ops = wgpu::Operations { load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear), ..Default::default() };
    let color = wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
    let load = clear.map_or(wgpu::LoadOp::Load, |_| wgpu::LoadOp::Clear(0.0));
    let depth_ops = Some(wgpu::Operations { load, ..Default::default() });
    let attach = |view| wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(color)],
        depth_stencil_attachment: depth.map(|depth| attach(&depth.view)),
        ..Default::default()
    })
}
