//! The elements that a sum or a search goes over: the selection as this timeline shows it, less what it hides.

use super::coloring::Coloring;
use super::tracks::TrackLayout;
use crate::error::Result;
use crate::jobs::Progress;
use crate::store::{Analysis, Answer, Same, Store};
use crate::trace::model::{Bounds, Element, Trace, TrackId, Tracks};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub(super) struct Scope {
    /// In the trace's own offsets.
    pub window: Bounds,
    /// A box, in the heights of `layout`.
    pub heights: Option<Range<i64>>,
    /// What it hides is not selected.
    pub layout: Same<TrackLayout>,
    /// Only what this highlights is selected.
    pub highlighted_by: Option<Arc<Coloring>>,
}

impl Scope {
    /// Asks the store for something about these elements. `detail` is whatever else the answer depends on.
    pub fn ask<D: PartialEq + Send + Sync + 'static, A: Send + Sync + 'static>(
        self,
        analysis: Analysis,
        detail: D,
        trace: &Arc<Trace>,
        store: &Store,
        work: impl FnOnce(&Trace, &Self, &Progress) -> Result<A> + Send + 'static,
    ) -> Answer<A> {
        let trace = trace.clone();
        store.analyses.ask(analysis, (self.clone(), detail), move |progress| work(&trace, &self, progress))
    }

    /// For an element that lies in `window`.
    pub fn contains(&self, element: &Element) -> bool {
        self.takes_in(element.bounds.drawn())
            && self.highlighted_by.as_ref().is_none_or(|coloring| coloring.filter.passes(element))
    }

    /// The trace's offsets that it takes in. Empty rows between tracks part no two ranges.
    pub fn offsets(&self, tracks: &Tracks) -> Vec<Range<i64>> {
        let Bounds { low, high, .. } = self.window;
        if self.layout.0.table().is_none() {
            let boxed = self.heights.clone().unwrap_or(low..high);
            return std::iter::once(boxed.start.max(low)..boxed.end.min(high)).collect();
        }
        let is_parent =
            |track: TrackId| tracks.get(track.index() + 1).is_some_and(|next| next.depth > tracks[track.index()].depth);
        let mut ranges: Vec<Range<i64>> = Vec::new();
        let mut is_open = false;
        for row in low..high {
            if self.takes_in(Bounds { low: row, high: row + 1, ..self.window }) {
                let start = ranges.pop_if(|_| is_open).map_or(row, |range| range.start);
                ranges.push(start..row + 1);
                is_open = true;
            } else if tracks.at(row).is_some_and(|track| !is_parent(track)) {
                is_open = false;
            }
        }
        ranges
    }

    fn takes_in(&self, drawn: Bounds) -> bool {
        let is_boxed = |placed: Bounds| {
            self.heights.as_ref().is_none_or(|boxed| boxed.start < placed.high && placed.low < boxed.end)
        };
        self.layout.0.place(drawn).is_some_and(is_boxed)
    }
}
