//! The timeline view: millions of intervals as cushioned rectangles.

mod analysis;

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
pub(crate) mod track_layout;
mod view;

pub(crate) use view::Timeline;
