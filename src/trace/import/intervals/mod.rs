//! Tables of intervals, as delimited text or as Parquet.

mod cells;
mod overlaps;
mod precision;
mod read;
mod rows;
mod runs;
mod schema;
mod table;
#[cfg(test)]
mod tests;
mod units;

pub(crate) use read::holds_intervals;
pub(super) use read::{read, recognises_parquet};
