//! Results that are computed from a trace.

pub(crate) mod call_tree;
pub(crate) mod cluster;
pub(crate) mod find;
pub(crate) mod findings;
pub(crate) mod flows;
pub(crate) mod instants;
pub(crate) mod metrics;
pub(crate) mod relatives;
pub(crate) mod span_tree;
pub(crate) mod totals;
