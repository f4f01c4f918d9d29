//! All that a call tree can be made of: a trace, which may be merged from several inputs, or inputs without times.

use crate::axis_range::AxisRange;
use crate::error::{Error, Result, quoted, suggest};
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::analysis::call_tree::{CallTree, Query, Weight};
use crate::trace::import::{self, LiveBytes};
use crate::trace::model::{Recording, Trace, UntimedProfile};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// Runs of a program whose call trees add up.
pub(crate) struct Recordings {
    /// There is at least one.
    pub runs: Vec<RecordedRun>,
}

pub(crate) struct RecordedRun {
    pub source: Source,
    content: RunContent,
}

enum RunContent {
    Trace(Arc<Trace>),
    Untimed(UntimedProfile),
    Heaptrack(LiveBytes),
}

impl Recordings {
    /// Whether the inputs can be merged into one trace.
    pub fn are_traces(inputs: &[Source]) -> bool {
        inputs.iter().all(|source| !import::is_untimed(source) && !is_ordinary_heaptrack(source))
    }

    pub fn of_trace(source: &Source, trace: Arc<Trace>) -> Self {
        Self { runs: vec![RecordedRun { source: source.clone(), content: RunContent::Trace(trace) }] }
    }

    pub fn read_each(inputs: &[Source], progress: &Progress) -> Result<Self> {
        let runs = inputs.iter().map(|source| RecordedRun::read(source, progress));
        Ok(Self { runs: runs.collect::<Result<_>>()? })
    }
}

impl RecordedRun {
    pub fn read(source: &Source, progress: &Progress) -> Result<Self> {
        let content = if is_ordinary_heaptrack(source) {
            RunContent::Heaptrack(LiveBytes::read(source, progress).map_err(|error| error.in_file(source))?)
        } else {
            match import::read_recording(source, progress)? {
                Recording::Trace(trace) => RunContent::Trace(trace.into()),
                Recording::Untimed(untimed) => RunContent::Untimed(untimed),
            }
        };
        Ok(Self { source: source.clone(), content })
    }

    pub fn trace(&self) -> Option<&Arc<Trace>> {
        if let RunContent::Trace(trace) = &self.content { Some(trace) } else { None }
    }

    pub fn counts(&self) -> &BTreeMap<String, u64> {
        match &self.content {
            RunContent::Trace(trace) => &trace.info.counts,
            RunContent::Untimed(untimed) => &untimed.counts,
            RunContent::Heaptrack(_) => const { &BTreeMap::new() },
        }
    }

    pub fn warnings(&self) -> &[String] {
        match &self.content {
            RunContent::Trace(trace) => &trace.info.warnings,
            RunContent::Untimed(untimed) => &untimed.warnings,
            RunContent::Heaptrack(heap) => &heap.warnings,
        }
    }

    /// The first is the usual one.
    pub fn weights(&self) -> &'static [Weight] {
        match &self.content {
            RunContent::Trace(trace) => Weight::choices(trace),
            RunContent::Untimed(_) => Weight::OF_PROFILE,
            RunContent::Heaptrack(_) => Weight::OF_MEMORY,
        }
    }

    pub fn call_tree(&self, query: &Query, progress: &Progress) -> Result<CallTree> {
        match &self.content {
            RunContent::Trace(trace) => CallTree::of(trace, query, progress),
            RunContent::Untimed(untimed) => CallTree::of_profile(&untimed.profile, query, progress),
            RunContent::Heaptrack(heap) => CallTree::of_live_bytes(heap, query),
        }
    }

    /// `time` in this run's stored units.
    pub fn stored_time(&self, time: AxisRange) -> Result<Range<i64>> {
        if matches!(self.content, RunContent::Untimed(_)) {
            return Err(Error::usage("the profile has no times").remedy("Leave out --time."));
        }
        let [start, end] = time.touched(self.trace().map_or(0, |trace| trace.info.clock.places()));
        Ok(start..end)
    }

    /// Those of all tracks that are called `region`.
    pub fn offsets_of(&self, region: &str) -> Result<Vec<Range<i64>>> {
        let no_regions = || Error::usage("the input has no regions").remedy("Leave out --region.");
        let tracks = &self.trace().ok_or_else(no_regions)?.info.tracks;
        let offsets: Vec<_> =
            tracks.iter().filter(|track| track.name == region).map(|track| track.low..track.high).collect();
        if offsets.is_empty() {
            let known = tracks.iter().map(|track| track.name.as_str());
            return Err(Error::new(format!("there is no region {}", quoted(region))).remedy(suggest(region, known)));
        }
        Ok(offsets)
    }
}

fn is_ordinary_heaptrack(source: &Source) -> bool {
    source.sample().is_ok_and(|sample| import::lacks_addresses(&sample))
}
