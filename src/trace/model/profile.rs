//! Weighted call stacks, as a sampling profiler records them.

use super::{StackId, StackTable, TrackId};
use crate::trace::storage::PodSlice;
use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const NO_TIME: i64 = i64::MIN;
const NO_TRACK: u32 = u32::MAX;

/// A trace may carry one. Formats without time, such as pprof, hold nothing else.
pub(crate) struct Profile {
    pub stacks: Arc<StackTable>,
    /// A stack may occur any number of times.
    pub samples: PodSlice<StackSample>,
    pub unit: WeightUnit,
}

#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
pub(crate) struct StackSample {
    /// Finite. It is negative only in a profile that is itself a difference.
    pub weight: f64,
    time: i64,
    pub stack: StackId,
    track: u32,
}

/// What the weights of a profile measure.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WeightUnit {
    #[default]
    Nanoseconds,
    Bytes,
    /// The profile's own word, such as `samples` or `cycles`.
    Other(String),
}

impl StackSample {
    /// A sample without a time or a track.
    pub fn new(stack: StackId, weight: f64) -> Self {
        Self { weight, time: NO_TIME, stack, track: NO_TRACK }
    }

    pub fn taken_at(self, time: i64, track: TrackId) -> Self {
        Self { time, track: track.0, ..self }
    }

    /// On the clock of the trace that carries the profile.
    pub fn time(&self) -> Option<i64> {
        (self.time != NO_TIME).then_some(self.time)
    }

    /// The track that shows this sample, in the trace that carries the profile.
    pub fn track(&self) -> Option<TrackId> {
        (self.track != NO_TRACK).then_some(TrackId(self.track))
    }
}

impl Profile {
    /// Whether it keeps the promises that importers make, in a trace with `track_count` tracks. A pack's may not.
    pub fn is_sound(&self, track_count: usize) -> bool {
        self.samples.iter().all(|sample| {
            sample.weight.is_finite()
                && sample.stack.index() < self.stacks.len()
                && sample.track().is_none_or(|track| track.index() < track_count)
        })
    }
}

impl WeightUnit {
    /// The unit that a profile means by `word`, and the factor that its weights need to have that unit.
    pub fn from_word(word: &str) -> (Self, f64) {
        match word {
            "nanoseconds" | "nanosecond" | "ns" => (Self::Nanoseconds, 1.0),
            "microseconds" | "microsecond" | "us" => (Self::Nanoseconds, 1e3),
            "milliseconds" | "millisecond" | "ms" => (Self::Nanoseconds, 1e6),
            "seconds" | "second" | "s" => (Self::Nanoseconds, 1e9),
            "bytes" | "byte" => (Self::Bytes, 1.0),
            "kilobytes" => (Self::Bytes, 1024.0),
            "" | "none" => (Self::Other("samples".to_owned()), 1.0),
            _ => (Self::Other(crate::input::clipped(word).to_owned()), 1.0),
        }
    }

    /// As `--json` gives it.
    pub fn word(&self) -> &str {
        match self {
            Self::Nanoseconds => "ns",
            Self::Bytes => "bytes",
            Self::Other(word) => word,
        }
    }
}
