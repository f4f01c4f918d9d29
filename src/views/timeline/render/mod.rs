//! Draws a trace by the sub-sampling and cushion formulas.
//!
//! A picture is made band by band. The CPU walks the index and streams what it finds to the GPU in batches. Thin
//! segments go to a compute pass that adds them into fixed-point cells, or are summed up beforehand where they crowd.
//! The others go to a pass of cushioned quads. A last pass turns both into pixels.

mod band;
mod job;
mod layout;
mod live;
mod passes;
mod pipelines;
mod plan;
mod planes;
#[cfg(test)]
mod reference;
mod scene;
mod segments;
mod sums;
mod thin;
mod tint;
mod worker;

pub(crate) use job::{Frame, Job, RenderedFrame};
pub(crate) use live::Live;
pub(crate) use passes::Renderer;
#[allow(unused_imports, reason = "tests and benchmarks compare the routes")]
pub(crate) use plan::Route;
pub(crate) use scene::{ClusterOutlines, Scene, Style};
