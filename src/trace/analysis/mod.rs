//! Results that are computed from a trace.
//!
//! A trace may hold far more elements than fit in memory, so most analyses ask the index for the chunks in a window and
//! go through those with a `scan::Scan`. They take a `Progress`, through which the window cancels them.

pub(crate) mod call_tree;
pub(crate) mod cluster;
pub(crate) mod find;
pub(crate) mod findings;
pub(crate) mod flows;
pub(crate) mod instants;
pub(crate) mod metrics;
pub(crate) mod relatives;
mod scan;
mod self_time;
pub(crate) mod span_tree;
pub(crate) mod totals;
