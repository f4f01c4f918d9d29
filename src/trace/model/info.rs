//! What is known of a trace as a whole.

use super::{Bounds, Clock, MOST_PLACES, Offsets, TrackId, Tracks, Unit};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Everything about a trace that is small beside its elements.
#[derive(Debug, Clone, Default)]
pub(crate) struct TraceInfo {
    pub kind: TraceKind,
    pub clock: Clock,
    /// Added to every time, it gives the clock that the inputs of one run share. PyTorch writes it.
    pub clock_base: i64,
    pub offsets: Offsets,
    pub tracks: Tracks,
    /// The attribute that colours the picture unless the user picks another.
    pub default_color: String,
    /// The attribute that names an element, inside its rectangle and on hover.
    pub label: Option<String>,
    /// The `counts` of `--json`.
    pub counts: BTreeMap<String, u64>,
    /// Whether some elements are instants.
    pub has_instants: bool,
    /// In a memory trace, the most bytes that were live at once.
    pub peak_bytes: Option<u64>,
    pub marks: Vec<Mark>,
    pub counters: Vec<Counter>,
    /// Drawn behind the elements: memory that the allocator has reserved.
    pub backdrops: Vec<Bounds>,
    /// Elements at most this far apart in offset count as touching: an allocator's header and rounding.
    pub touching_gap: i64,
    /// How many elements lie on another. Only instants at one time, and tables with `low` and `high`, make any.
    pub overlaps: u64,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum TraceKind {
    #[default]
    Spans,
    Memory,
    History,
    Intervals,
}

/// A moment that stands out across the whole picture.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub time: i64,
    pub label: String,
    pub kind: MarkKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum MarkKind {
    Tag,
    OutOfMemory,
}

/// A recorded quantity that keeps each value until the next sample.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Counter {
    pub name: String,
    pub unit: Unit,
    /// The process that it belongs to, if that has a track.
    pub track: Option<TrackId>,
    /// In order of time.
    pub samples: Vec<CounterSample>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct CounterSample {
    pub time: i64,
    pub value: f64,
}

impl TraceInfo {
    pub fn new(kind: TraceKind, clock: Clock, offsets: Offsets, default_color: &str) -> Self {
        Self { kind, clock, offsets, default_color: default_color.to_owned(), ..Self::default() }
    }

    pub fn count(&mut self, name: &str, value: u64) {
        self.counts.insert(name.to_owned(), value);
    }

    /// Warns that `count` records were left out or mended, if any were.
    pub fn warn_of(&mut self, count: u64, what: &str) {
        if count > 0 {
            self.warnings.push(format!("{what}: {count}"));
        }
    }

    /// Whether this keeps the promises that importers make. What comes from a pack may not.
    pub fn is_sound(&self) -> bool {
        let is_range = |low, high| Bounds { start: 0, end: 0, low, high }.is_valid();
        let stretches_are_sound = match &self.offsets {
            Offsets::Addresses(stretches) => {
                stretches.iter().all(|s| is_range(s.low, s.high)) && stretches.is_sorted_by(|a, b| a.high <= b.low)
            }
            _ => true,
        };
        let sample_times = self.counters.iter().flat_map(|counter| &counter.samples).map(|sample| sample.time);
        let mut times = self.marks.iter().map(|mark| mark.time).chain(sample_times);
        let mut counter_tracks = self.counters.iter().filter_map(|counter| counter.track);
        stretches_are_sound
            && self.clock.places().max(self.offsets.places()) <= MOST_PLACES
            && self.tracks.iter().all(|track| is_range(track.low, track.high))
            && counter_tracks.all(|track| track.index() < self.tracks.len())
            && self.backdrops.iter().all(|backdrop| backdrop.is_valid())
            && times.all(|time| is_range(time, time))
            && is_range(self.clock_base, self.clock_base)
            && is_range(0, self.touching_gap)
    }
}

impl TraceKind {
    /// What one element is called.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Spans => "span",
            Self::Memory => "block",
            Self::History => "file version",
            Self::Intervals => "interval",
        }
    }
}
