//! Quantities along time or along the rows, and sums over a set of elements. No GPU and no UI.
//!
//! Nothing here keeps memory in proportion to the elements. A quantity is measured over one window at a bounded
//! resolution, and measured again from the index when a closer look needs more.

mod bins;
mod commits;
mod memory;
mod quantity;
mod statistics;
mod steps;
mod summary;
mod sums;
#[cfg(test)]
mod tests;

pub(crate) use bins::Bins;
pub(crate) use commits::{Commits, Period};
pub(crate) use memory::Sizes;
pub(crate) use quantity::{Quantity, Source};
pub(crate) use statistics::{Histogram, NameStatistics, Statistics};
pub(crate) use steps::{Step, Steps};
pub(crate) use summary::{Share, Summary, owner};
pub(crate) use sums::Sums;
