//! Bytes to text and tables: sources, decompression, encodings, dialects, limits and progress.
//!
//! A `Source` can be opened any number of times. Its first bytes are a `Sample`, by which each `Importer` says whether
//! it knows the format. The chosen one then reads a `Stream`, which decompresses, decodes and counts progress, and
//! `map_blocks` lets every core parse a part of it.

mod blocks;
mod dates;
pub(crate) mod dot;
mod durations;
mod importer;
pub(crate) mod json;
mod limit;
mod lines;
mod numbers;
mod options;
pub(crate) mod parquet;
pub(crate) mod protobuf;
pub(crate) mod roles;
mod sample;
mod source;
mod stream;
mod strings;
mod table;
mod tally;
mod units;
pub(crate) mod xml;

pub(crate) use blocks::{Block, Blocks, CUT_LINE, LineFormat, map_blocks};
pub(crate) use dates::date_of;
pub(crate) use importer::{Importer, unknown_format};
pub(crate) use limit::{Expansion, ExpansionBudget, Limit, clipped};
pub(crate) use lines::{LineCounter, line_at};
pub(crate) use numbers::{Decimal, parse_scaled};
pub(crate) use options::{BuildChoice, DateOrder, DecimalMark, Delimiter, ReadOptions};
pub(crate) use sample::{Confidence, Sample};
pub(crate) use source::{Builtin, Source};
pub(crate) use stream::Stream;
pub(crate) use strings::{Strings, TextList, composed, lossy_text};
pub(crate) use table::{Cell, Columns, Preview, Row, Survey, Table, header_key, names_columns, typed};
pub(crate) use tally::{Tally, first_few, warning_of};
pub(crate) use units::{UnitOrRate, WrittenUnit, multiplier, unit_text};
