//! What an input turns out to hold.

use super::{Profile, Trace};
use std::collections::BTreeMap;

pub(crate) enum Recording {
    /// Elements in time. If they come from samples, the trace carries those as its profile.
    Trace(Box<Trace>),
    Untimed(UntimedProfile),
}

/// Stacks without times, which make a flame graph but no timeline.
pub(crate) struct UntimedProfile {
    pub profile: Profile,
    /// The `counts` of `--json`.
    pub counts: BTreeMap<String, u64>,
    pub warnings: Vec<String>,
}

impl From<Trace> for Recording {
    fn from(trace: Trace) -> Self {
        Self::Trace(Box::new(trace))
    }
}
