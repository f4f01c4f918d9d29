//! One input of the flame view.

use super::settings::Settings;
use crate::error::{Error, Result, quoted, suggest};
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::analysis::call_tree::{CallTree, Query, Weight};
use crate::trace::import;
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
}

impl Run {
    pub fn read(source: &Source, settings: &Settings, progress: &Progress) -> Result<Self> {
        let request = import::Request { layout: settings.layout.clone() };
        let content = match import::read_recording(source, &request, progress)? {
            Recording::Trace(trace) => Content::Trace(trace.into()),
            Recording::Untimed(untimed) => Content::Untimed(untimed),
        };
        Ok(Self { source: source.clone(), content })
    }

    pub fn trace(&self) -> Option<&Arc<Trace>> {
        if let Content::Trace(trace) = &self.content { Some(trace) } else { None }
    }

    pub fn counts(&self) -> &BTreeMap<String, u64> {
        match &self.content {
            Content::Trace(trace) => &trace.info.counts,
            Content::Untimed(untimed) => &untimed.counts,
        }
    }

    pub fn warnings(&self) -> &[String] {
        match &self.content {
            Content::Trace(trace) => &trace.info.warnings,
            Content::Untimed(untimed) => &untimed.warnings,
        }
    }

    /// The first is the usual one.
    pub fn weights(&self) -> &'static [Weight] {
        self.trace().map_or(Weight::OF_PROFILE, |trace| Weight::choices(trace))
    }

    pub fn call_tree(&self, settings: &Settings, progress: &Progress) -> Result<CallTree> {
        let tree = self.query(settings).and_then(|query| match &self.content {
            Content::Trace(trace) => CallTree::of(trace, &query, progress),
            Content::Untimed(untimed) => CallTree::of_profile(&untimed.profile, &query, progress),
        });
        tree.map_err(|error| error.in_file(&self.source))
    }

    fn query(&self, settings: &Settings) -> Result<Query> {
        let Settings { weight, with_async, by_track, .. } = *settings;
        let mut query = Query { weight, with_async, by_track, ..Query::default() };
        let Some(trace) = self.trace() else {
            if settings.time.is_some() || settings.region.is_some() {
                let error = Error::usage("the profile has neither times nor threads");
                return Err(error.remedy("Leave out --time and --region."));
            }
            return Ok(query);
        };
        query.time = settings.time.map(|time| time.touched(trace.info.clock.places())).map(|[start, end]| start..end);
        query.offsets = settings.region.as_deref().map(|name| offsets_of(trace, name)).transpose()?;
        Ok(query)
    }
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
