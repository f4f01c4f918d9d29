//! Bytes to text and tables: sources, decompression, encodings, dialects and progress.

mod blocks;
mod compression;
mod dates;
mod dialect;
pub(crate) mod dot;
mod encoding;
mod heading;
mod numbers;
mod options;
mod progress;
mod source;
mod stream;
mod strings;
mod survey;
mod table;
mod task;

pub(crate) use blocks::{Block, Blocks, last_line_end, map_blocks};
pub(crate) use heading::names_columns;
pub(crate) use numbers::{Decimal, parse_scaled};
pub(crate) use options::{DateOrder, ReadOptions};
pub(crate) use progress::Progress;
pub(crate) use source::{Builtin, Sample, Source};
pub(crate) use stream::Stream;
pub(crate) use strings::Strings;
pub(crate) use survey::Survey;
pub(crate) use table::{Columns, Row, Table, header_key};
pub(crate) use task::Task;
