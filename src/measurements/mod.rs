//! Benchmark results, apart from any picture of them.
//!
//! Each tool's importer reads runs with their parameters. Runs that differ only in size are grouped into a [`Series`],
//! and the analysis says to which class of growth each series belongs.

mod analysis;
pub(crate) mod import;
mod model;

pub(crate) use analysis::*;
pub(crate) use model::{FEWEST_SIZES, Series, Unit};
