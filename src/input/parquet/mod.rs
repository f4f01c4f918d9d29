//! Parquet as Spark, DuckDB and pandas write it: one file, or a folder of part files.
//!
//! The parquet crate decodes the pages, behind guards against damaged files. Each row group becomes a run of typed
//! batches, which importers read through `Table` as they would a CSV file.

mod arrow;
mod column;
mod dataset;
mod guards;
#[cfg(test)]
pub(crate) mod testing;
mod thrift;

pub(crate) use dataset::is_parquet;
pub(super) use dataset::open;
