//! Draws a trace by the sub-sampling and cushion formulas.
//!
//! A picture is made band by band. The CPU walks the index and streams what it finds to the GPU in batches:
//! thin segments to a compute pass that adds them into fixed-point cells, the others to a pass of cushioned quads.
//! A last compute pass turns both into pixels.

mod job;
mod layout;
mod live;
mod passes;
mod pipelines;
#[cfg(test)]
mod reference;
mod scene;
mod segments;

pub(crate) use job::{Frame, Job, Shot};
pub(crate) use live::Live;
pub(crate) use passes::Renderer;
pub(crate) use scene::{ClusterOutlines, Scene, Style};
