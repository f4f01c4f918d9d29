//! The tracks as the user has arranged them. The result is a `TrackLayout`, which is all that drawing needs.

mod arrange;
mod arrangement;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use arrange::arrange;
pub(crate) use arrangement::{Arrangement, EVERY_TRACK};
pub(crate) use tree::TrackTree;
