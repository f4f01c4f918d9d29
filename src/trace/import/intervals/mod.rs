//! Tables of intervals, as delimited text or as Parquet.
//!
//! The first rows give an `IntervalSchema`. Every core then reads rows as exact decimals, and turns them into integers
//! with as many places as the table needs. Rows that outgrow memory are sorted in runs on disk, and merged at the end.

mod cells;
mod overlaps;
mod read;
mod rows;
mod runs;
mod schema;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use read::holds_intervals;
pub(super) use read::{read, recognises_parquet};
