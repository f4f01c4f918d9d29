//! The GPU renderer. Chunks and their summaries stay in GPU buffers, and shaders project, cull, colour, sub-sample and
//! shade them. For a picture, the CPU sends the camera and a list of pages.
//!
//! A picture is made in bands of rows. For each band:
//!
//! 1. project.wgsl runs one thread for each listed element or summary. It adds thin ones into cells of differences,
//!    and appends the others to a list of blocks.
//! 2. blocks.wgsl draws that list as cushioned quads.
//! 3. scan.wgsl turns the differences into sums, and resolve.wgsl mixes those with the blocks and the background.

mod cache;
mod job;
mod layout;
mod pages;
mod passes;

pub(super) use job::GpuJob;
pub(super) use passes::GpuRenderer;
