//! Tables of intervals, as delimited text or as Parquet.

mod cells;
mod layout;
mod overlaps;
pub(super) mod parquet;
mod precision;
mod rows;
mod runs;
mod table;
#[cfg(test)]
mod tests;
pub(super) mod text;
mod units;
