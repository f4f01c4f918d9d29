//! Series over time, apart from any picture of them.
//!
//! A table's columns, or a trace's totals for each value of an attribute, become [`Layers`] over one [`TimeAxis`]. The
//! analysis puts a cost on each order in which the layers could be stacked, and searches for a cheap one.

mod analysis;
pub(crate) mod import;
mod layers;
mod time;

pub(crate) use analysis::{Costs, Criteria, Method};
pub(crate) use layers::{Layers, Quantity};
pub(crate) use time::{Scale, TimeAxis};
