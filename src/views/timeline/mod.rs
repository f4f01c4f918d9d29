//! The timeline view: millions of intervals as cushioned rectangles.

mod analysis;
pub(crate) mod axis_range;
pub(crate) mod camera;
mod chart;
pub(crate) mod coloring;
mod details;
mod interact;
mod paint;
mod panel;
pub(crate) mod picking;
pub(crate) mod render;
pub(crate) mod settings;
mod table_export;
mod tour;
mod view;

pub(crate) use view::Timeline;
