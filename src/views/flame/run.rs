//! What the flame view reads: a trace, which may be merged from several inputs, or one input without times.

use super::settings::Settings;
use crate::error::{Error, Result, quoted, suggest};
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::analysis::call_tree::{CallTree, Query, Weight};
use crate::trace::import::{self, LiveBytes};
use crate::trace::merge;
use crate::trace::model::{Recording, Trace, UntimedProfile};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

pub(super) struct Run {
    pub source: Source,
    content: Content,
}

enum Content {
    Trace(Arc<Trace>),
    Untimed(UntimedProfile),
    Heaptrack(LiveBytes),
}

impl Run {
    /// Traces become one run. If some input is no trace, each is a run of its own.
    pub fn read_all(inputs: &[Source], settings: &Settings, progress: &Progress) -> Result<Vec<Self>> {
        let is_trace = |source: &Source| !import::is_untimed(source) && !is_ordinary_heaptrack(source);
        if inputs.len() > 1 && inputs.iter().all(is_trace) {
            let trace = merge::read(inputs, &request(settings), progress)?;
            return Ok(vec![Self::of_trace(&inputs[0], Arc::new(trace))]);
        }
        inputs.iter().map(|source| Self::read(source, settings, progress)).collect()
    }

    pub fn read(source: &Source, settings: &Settings, progress: &Progress) -> Result<Self> {
        let content = if is_ordinary_heaptrack(source) {
            Content::Heaptrack(LiveBytes::read(source, progress).map_err(|error| error.in_file(source))?)
        } else {
            match import::read_recording(source, &request(settings), progress)? {
                Recording::Trace(trace) => Content::Trace(trace.into()),
                Recording::Untimed(untimed) => Content::Untimed(untimed),
            }
        };
        Ok(Self { source: source.clone(), content })
    }

    pub fn of_trace(source: &Source, trace: Arc<Trace>) -> Self {
        Self { source: source.clone(), content: Content::Trace(trace) }
    }

    pub fn trace(&self) -> Option<&Arc<Trace>> {
        if let Content::Trace(trace) = &self.content { Some(trace) } else { None }
    }

    pub fn counts(&self) -> &BTreeMap<String, u64> {
        match &self.content {
            Content::Trace(trace) => &trace.info.counts,
            Content::Untimed(untimed) => &untimed.counts,
            Content::Heaptrack(_) => const { &BTreeMap::new() },
        }
    }

    pub fn warnings(&self) -> &[String] {
        match &self.content {
            Content::Trace(trace) => &trace.info.warnings,
            Content::Untimed(untimed) => &untimed.warnings,
            Content::Heaptrack(heap) => &heap.warnings,
        }
    }

    /// The first is the usual one.
    pub fn weights(&self) -> &'static [Weight] {
        match &self.content {
            Content::Trace(trace) => Weight::choices(trace),
            Content::Untimed(_) => Weight::OF_PROFILE,
            Content::Heaptrack(_) => Weight::OF_MEMORY,
        }
    }

    pub fn call_tree(&self, settings: &Settings, progress: &Progress) -> Result<CallTree> {
        let tree = self.query(settings).and_then(|query| match &self.content {
            Content::Trace(trace) => CallTree::of(trace, &query, progress),
            Content::Untimed(untimed) => CallTree::of_profile(&untimed.profile, &query, progress),
            Content::Heaptrack(heap) => CallTree::of_live_bytes(heap, &query),
        });
        tree.map_err(|error| error.in_file(&self.source))
    }

    fn query(&self, settings: &Settings) -> Result<Query> {
        let Settings { weight, with_async, by_track, .. } = *settings;
        let places = self.trace().map_or(0, |trace| trace.info.clock.places());
        let time = settings.time.map(|time| time.touched(places)).map(|[start, end]| start..end);
        if time.is_some() && matches!(self.content, Content::Untimed(_)) {
            return Err(Error::usage("the profile has no times").remedy("Leave out --time."));
        }
        let offsets = match (&settings.region, self.trace()) {
            (None, _) => None,
            (Some(region), Some(trace)) => Some(offsets_of(trace, region)?),
            (Some(_), None) => return Err(Error::usage("the input has no regions").remedy("Leave out --region.")),
        };
        Ok(Query { time, offsets, weight, with_async, by_track })
    }
}

fn request(settings: &Settings) -> import::Request {
    import::Request { layout: settings.layout.clone() }
}

fn is_ordinary_heaptrack(source: &Source) -> bool {
    source.sample().is_ok_and(|sample| import::lacks_addresses(&sample))
}

fn offsets_of(trace: &Trace, region: &str) -> Result<Vec<Range<i64>>> {
    let tracks = &trace.info.tracks;
    let offsets: Vec<_> =
        tracks.iter().filter(|track| track.name == region).map(|track| track.low..track.high).collect();
    if offsets.is_empty() {
        let known = tracks.iter().map(|track| track.name.as_str());
        return Err(Error::new(format!("there is no region {}", quoted(region))).remedy(suggest(region, known)));
    }
    Ok(offsets)
}
