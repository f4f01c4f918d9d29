//! Which part of a trace a call tree is made of, and what it weighs.

use crate::trace::model::{Bounds, Trace, TraceKind, Track, TrackKind, Tracks};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The default asks for all of a trace.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Query {
    /// In the clock's stored units. Spans are cut to it.
    pub time: Option<Range<i64>>,
    /// The rows or addresses that count. A span in them brings along its callees, and the names of its callers.
    pub offsets: Option<Vec<Range<i64>>>,
    /// None for the trace's usual one.
    pub weight: Option<Weight>,
    /// Whether async spans and CPU scheduling count too.
    pub with_async: bool,
    /// Whether each stack begins with the names of its tracks, such as a process and a thread.
    pub by_track: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Weight {
    /// The self time of spans
    Time,
    /// What a profile's samples weigh
    Samples,
    /// The bytes that are live at the first moment of the peak
    Peak,
    /// All bytes that were ever allocated
    Allocated,
    /// The bytes that were allocated and never freed
    NeverFreed,
    /// How many blocks, calls or samples there are
    Count,
}

impl Weight {
    pub const OF_MEMORY: &[Self] = &[Self::Peak, Self::Allocated, Self::NeverFreed, Self::Count];
    pub const OF_PROFILE: &[Self] = &[Self::Samples, Self::Count];

    /// Those that `trace` can be weighed by. The first is the usual one.
    pub fn choices(trace: &Trace) -> &'static [Self] {
        match trace.info.kind {
            TraceKind::Memory => Self::OF_MEMORY,
            TraceKind::History => &[Self::Count],
            _ if trace.profile.is_none() => &[Self::Time, Self::Count],
            _ if Query::default().is_about_samples(&trace.info.tracks) => Self::OF_PROFILE,
            _ => &[Self::Time, Self::Samples, Self::Count],
        }
    }

    /// As the flag spells it.
    pub(super) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

impl Query {
    /// For a trace that has samples. Where it has recorded spans too, those are exact and come first.
    pub(super) fn is_about_samples(&self, tracks: &Tracks) -> bool {
        let shows = |kind: TrackKind| {
            let has_rows = |id: usize, track: &Track| tracks.at(track.low).is_some_and(|owner| owner.index() == id);
            let mut of_kind = tracks.iter().enumerate().filter(|(_, track)| track.kind == kind);
            of_kind.any(|(id, track)| has_rows(id, track) && self.takes_offsets(track.low..track.high))
        };
        match self.weight {
            Some(Weight::Samples) => true,
            Some(Weight::Time) => false,
            _ => !shows(TrackKind::Thread) && (self.offsets.is_none() || shows(TrackKind::Samples)),
        }
    }

    /// The box around all that is asked for.
    pub(super) fn window(&self, trace: &Trace) -> Bounds {
        let mut window = trace.extent();
        if let Some(time) = &self.time {
            window.start = time.start;
            window.end = time.end;
        }
        if let Some(ranges) = &self.offsets {
            window.low = ranges.iter().map(|range| range.start).min().unwrap_or(0);
            window.high = ranges.iter().map(|range| range.end).max().unwrap_or(0);
        }
        window
    }

    #[inline]
    pub(super) fn takes_offsets_of(&self, bounds: Bounds) -> bool {
        self.takes_offsets(bounds.low..bounds.drawn().high)
    }

    #[inline]
    pub(super) fn takes_offsets(&self, offsets: Range<i64>) -> bool {
        let overlaps = |range: &Range<i64>| range.start < offsets.end && offsets.start < range.end;
        self.offsets.as_ref().is_none_or(|ranges| ranges.iter().any(overlaps))
    }
}
