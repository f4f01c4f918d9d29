//! The tracks as the user has arranged them, and the headers with which they do that.
//!
//! The settings name tracks to hide, collapse, pin and put first. The result is a `TrackLayout`, which is all that
//! drawing needs.

mod arrangement;
mod headers;
mod layout;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use arrangement::{Arrangement, EVERY_TRACK, arrange};
pub(super) use headers::Tracks;
pub(crate) use layout::{Shape, Slot, TrackLayout};
pub(crate) use tree::TrackTree;
