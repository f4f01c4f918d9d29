//! What only the window has: the pointer, the keys, the panel and the details.

mod analysis_panel;
mod headers;
mod input;
mod keys;
mod navigation;
mod panel;
mod selecting;
mod tooltip;

pub(super) use keys::KEYS;
