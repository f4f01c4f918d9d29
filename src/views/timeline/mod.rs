//! The timeline view: millions of intervals as cushioned rectangles.
//!
//! `State` holds the settings and what follows from them: the arrangement of tracks, the cameras and the colouring. Four
//! parts draw it and answer the user, and each keeps its own state to itself: the `plot`, the `tracks` with their
//! headers, the `search` and the `details`. They change the settings and the store's selection, and never each other.
//! `render` makes the pixels of the elements, and `chart` and `bars` what stands around them.

mod bars;
mod callout;
pub(crate) mod camera;
mod chart;
mod clusters;
pub(crate) mod coloring;
mod description;
mod details;
mod export;
mod findings;
mod keys;
mod navigation;
mod paint;
mod panel;
pub(crate) mod picking;
mod plot;
mod range_tree;
mod relations;
pub(crate) mod render;
mod scope;
mod search;
pub(crate) mod settings;
mod state;
pub(crate) mod subplots;
mod tour;
pub(crate) mod tracks;
mod view;

pub(crate) use export::write_pack;
pub(crate) use view::Timeline;
