//! Series over time, apart from any picture of them.
//!
//! A table's columns, or a trace's totals for each value of an attribute, become [`Layers`] over one [`TimeAxis`]. Each
//! order in which the layers could be stacked has a cost to the reader, and a [`Method`] searches for a cheap one.

mod cost;
pub(crate) mod import;
mod layers;
mod order;
mod time;

pub(crate) use cost::{Costs, Criteria};
pub(crate) use layers::{Layers, Quantity};
pub(crate) use order::Method;
pub(crate) use time::{Scale, TimeAxis};
