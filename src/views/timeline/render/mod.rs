//! Draws a trace by the sub-sampling and cushion formulas.
//!
//! A `Plan` lists what a picture needs: the summaries of runs of elements that lie within one pixel, and the other
//! elements themselves. One of two renderers then draws that list. `gpu` keeps chunks in GPU buffers and does all the
//! rest in shaders. `cpu` serves software adapters, where shaders would run on the same cores, only more slowly.

mod cpu;
mod gpu;
mod live_picture;
mod plan;
mod powers;
mod reference;
mod renderer;
mod samples;
mod scene;
mod self_test;
mod summaries;
#[cfg(test)]
mod tests;
mod tile;

pub(crate) use live_picture::LivePicture;
pub(crate) use renderer::RendererKind;
pub(crate) use scene::{Frame, Scene, Style};
pub(crate) use self_test::self_test;
pub(crate) use summaries::{Summaries, SummaryInput};
pub(crate) use tile::cushion_fade;
