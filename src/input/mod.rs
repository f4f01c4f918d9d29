//! Bytes to text and tables: sources, decompression, encodings, dialects, limits and progress.

mod blocks;
mod compression;
mod dates;
pub(crate) mod dot;
mod encoding;
mod importer;
pub(crate) mod json;
mod limit;
mod line_format;
mod lines;
mod numbers;
mod options;
mod pipes;
mod sample;
mod source;
mod stream;
mod strings;
mod table;
mod tally;
mod units;
pub(crate) mod xml;

pub(crate) use blocks::{Block, Blocks, map_blocks};
pub(crate) use dates::{date_of, names_month_or_day};
pub(crate) use importer::{Importer, unknown_format};
pub(crate) use limit::{Allowance, Expansion, Limit, clipped};
pub(crate) use line_format::{CUT_LINE, LineFormat};
pub(crate) use lines::{LineCounter, line_at};
pub(crate) use numbers::{Decimal, parse_scaled};
pub(crate) use options::{DateOrder, ReadOptions};
pub(crate) use sample::{Confidence, Sample};
pub(crate) use source::{Builtin, Source};
pub(crate) use stream::Stream;
pub(crate) use strings::Strings;
pub(crate) use table::{Columns, Preview, Row, Survey, Table, header_key, names_columns};
pub(crate) use tally::{Tally, warning_of};
pub(crate) use units::{UnitOrRate, WrittenUnit, multiplier};
