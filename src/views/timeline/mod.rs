//! The timeline view: millions of intervals as cushioned rectangles.

mod analysis;

mod callout;
pub(crate) mod camera;
mod chart;
mod cluster_veil;
pub(crate) mod coloring;
mod details_state;
mod findings;
mod flows;
mod legend_state;
mod notes;
mod overlay;
mod paint;
pub(crate) mod panes;
pub(crate) mod picking;
mod pointing;
mod range_tree;
pub(crate) mod render;
mod selection;
pub(crate) mod settings;
mod side_by_side;
mod state;
mod table_export;
mod tour;
pub(crate) mod track_layout;
mod tracks;
mod view;
mod window;

pub(crate) use state::Timeline;
