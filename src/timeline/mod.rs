//! The timeline view: millions of intervals as cushioned rectangles.

pub(crate) mod cluster;
pub(crate) mod import;
pub(crate) mod model;
