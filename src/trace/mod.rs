//! What a trace is, how it is read, and what can be computed from it. Nothing here draws.
//!
//! An importer decodes a format, `build` places its elements, and `storage` keeps them in the chunks that `model`
//! reads.

pub(crate) mod analysis;
pub(crate) mod build;
pub(crate) mod import;
pub(crate) mod merge;
pub(crate) mod model;
pub(crate) mod pack;
pub(crate) mod parquet_export;
pub(crate) mod storage;
