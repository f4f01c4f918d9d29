//! The timeline view: millions of intervals as cushioned rectangles.

mod analysis;
pub(crate) mod camera;
mod chart;
pub(crate) mod cluster;
pub(crate) mod coloring;
mod details;
pub(crate) mod import;
mod interact;
pub(crate) mod metrics;
pub(crate) mod model;
pub(crate) mod pack;
mod paint;
mod panel;
pub(crate) mod picking;
pub(crate) mod render;
pub(crate) mod settings;
mod table_export;
pub(crate) mod totals;
mod tour;
mod view;
mod window;

pub(crate) use view::Timeline;
