//! Everything that leaves the program without a window: pictures, videos, tables, view files and timings.
//!
//! A `Document` says what to show, and a `Figure` is its scene with the data loaded. Pictures are drawn off screen by
//! the code that draws the window, but wait for every analysis. A file gets its name only once it is whole.

mod benchmark;
mod caption;
mod command_line;
mod document;
mod figure;
#[cfg(test)]
mod graph_tests;
mod offscreen;
mod output;
mod poster;
mod scene_spec;
mod tour;
mod video;
mod view_file;
mod write;

pub(crate) use benchmark::benchmark;
pub(crate) use caption::Caption;
pub(crate) use command_line::command_line;
pub(crate) use document::Document;
pub use figure::Figure;
pub(crate) use offscreen::{OffscreenRenderer, Tile};
pub(crate) use output::{Output, OutputFormat};
pub(crate) use scene_spec::{Bookmark, PictureSettings, SceneSpec};
pub(crate) use tour::Tour;
pub(crate) use video::{Codec, Ffmpeg, VideoTiming};
pub(crate) use view_file::is_view_file;
