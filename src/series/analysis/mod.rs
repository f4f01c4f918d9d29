//! What an order of layers costs a reader, and the search for a good one.

mod cost;
mod order;

pub(crate) use cost::{Costs, Criteria};
pub(crate) use order::Method;
