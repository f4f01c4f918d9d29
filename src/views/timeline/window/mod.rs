//! What only the window has: the pointer, the keys, the panel and the details.

mod analysis_panel;
mod description;
mod details;
mod headers;
mod input;
mod keys;
mod legend;
mod navigation;
mod panel;
mod search;
mod selecting;
mod steps;
mod story;

pub(super) use keys::KEYS;
