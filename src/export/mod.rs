//! Everything that leaves the program without a window: pictures, videos, tables, view files and timings.

mod benchmark;
mod command_line;
mod document;
mod figure;
mod offscreen;
mod output;
mod poster;
mod tour;
mod video;
mod view_file;
mod whole_file;

pub(crate) use benchmark::benchmark;
pub(crate) use command_line::command_line;
pub(crate) use document::{Bookmark, Document, Shot};
pub use figure::Figure;
pub(crate) use offscreen::OffscreenRenderer;
pub(crate) use output::{Format, Output};
pub(crate) use tour::{Caption, Tour};
pub(crate) use video::{Clock, Codec, Ffmpeg};
pub(crate) use view_file::is_view_file;
pub(crate) use whole_file::{remove_drafts, write_whole};
