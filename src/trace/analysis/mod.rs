//! Results that are computed from a trace.

pub(crate) mod cluster;
pub(crate) mod metrics;
pub(crate) mod totals;
