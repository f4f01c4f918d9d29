//! Tables of intervals, as delimited text or as Parquet.

mod builder;
mod cells;
mod overlaps;
pub(super) mod parquet;
mod precision;
mod roles;
#[cfg(test)]
mod tests;
pub(super) mod text;
mod units;
