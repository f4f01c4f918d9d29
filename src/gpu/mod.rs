//! The device, and short ways to make pipelines, textures and buffers on it.
//!
//! wgpu's faults become errors, which the next wait returns. Every submission goes through [`Gpu`], which counts the
//! bytes uploaded and the time taken. [`Refinement`] spreads a slow picture over several frames.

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
pub(crate) use resources::{DEPTH_FORMAT, PICTURE_FORMAT, RenderSpec, SCREEN_FORMAT, Texture, render_pass};
pub(crate) use shader::{Shader, wgsl};
#[cfg(test)]
pub(crate) use shader::{assert_layout, wgsl_layout};
