//! Everything that leaves the program without a window: pictures, tables and timings.

mod benchmark;
mod document;
mod figure;
mod studio;
mod whole_file;

pub(crate) use benchmark::benchmark;
pub(crate) use document::Document;
pub use figure::Figure;
pub(crate) use studio::Studio;
pub(crate) use whole_file::write_whole;
