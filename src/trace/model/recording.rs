//! What an input turns out to hold.

use super::{Profile, StackSample, StackTable, Trace, WeightUnit};
use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::sync::Arc;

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

impl UntimedProfile {
    pub fn new(stacks: StackTable, samples: Vec<StackSample>, unit: WeightUnit, warnings: Vec<String>) -> Result<Self> {
        if samples.is_empty() {
            return Err(
                Error::new("the profile holds no samples").remedy("Profile for longer, while the program is busy.")
            );
        }
        let counts = [("samples".to_owned(), samples.len() as u64)].into();
        Ok(Self { profile: Profile { stacks: Arc::new(stacks), samples: samples.into(), unit }, counts, warnings })
    }
}

impl From<Trace> for Recording {
    fn from(trace: Trace) -> Self {
        Self::Trace(Box::new(trace))
    }
}
