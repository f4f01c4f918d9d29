//! The timeline view: millions of intervals as cushioned rectangles.

mod import;
mod model;
