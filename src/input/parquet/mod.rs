//! Parquet as Spark, DuckDB and pandas write it: one file, or a folder of part files.
//!
//! Every view reads it as the CSV that holds the same cells, so that the two formats cannot be understood differently.
//! An importer for which that is too slow can read the typed cells of a `Dataset` instead.

mod arrow;
mod cell;
mod column;
mod csv;
mod dataset;
mod guards;
mod thrift;

pub(crate) use cell::Cell;
pub(super) use csv::open_as_csv;
pub(crate) use dataset::{Cells, Dataset, Group, is_parquet};
pub(crate) use guards::without_panics;
#[cfg(test)]
pub(crate) mod testing;
