//! The device, and short ways to make pipelines, textures and buffers on it.

mod adapter;
mod device;
mod readback;
mod refinement;
mod resources;
mod shader;
mod timer;

pub(crate) use adapter::WindowGpu;
pub(crate) use device::Gpu;
pub(crate) use readback::Image;
pub(crate) use refinement::{DrawMode, Drawn, FrameBudget, Refinement, Remaining};
pub(crate) use resources::{PICTURE_FORMAT, RenderSpec, SCREEN_FORMAT, Texture, color_pass};
pub(crate) use shader::{Shader, wgsl};
#[cfg(test)]
pub(crate) use shader::{assert_layout, wgsl_layout};
