//! What an element is tied to: its callers and calls, and the flows that come and go.

use super::state::State;
use crate::store::{Analysis, Store};
use crate::trace::analysis::flows::{Arrow, FlowIndex};
use crate::trace::analysis::relatives::Relatives;
use crate::trace::model::{Bounds, TraceKind, TrackKind};
use std::sync::Arc;
use std::task::Poll;

const FLOWS: Analysis = Analysis::new("index of flows").shared();
const RELATIVES: Analysis = Analysis::new("search for callers").shared();
/// Of the flows inside a span, the earliest is sought among so many.
const MOST_INNER_FLOWS: usize = 100_000;

/// From the selected element to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Cause,
    Effect,
    Parent,
    FirstChild,
}

/// It is built when it is first asked for. None if the trace has no flows, or if the index cannot be built.
pub(super) fn flow_index(state: &State, store: &Store) -> Poll<Option<Arc<FlowIndex>>> {
    if state.trace.flows.is_empty() {
        return Poll::Ready(None);
    }
    let trace = state.trace.clone();
    let index = store.analyses.ask(FLOWS, (), move |progress| FlowIndex::of(&trace, &trace.flows, progress));
    if index.is_current || index.has_failed { Poll::Ready(index.latest) } else { Poll::Pending }
}

/// Of the selected element. None until they are found.
pub(super) fn relatives(state: &State, store: &Store) -> Option<Arc<Relatives>> {
    let position = store.selected_position()?;
    if state.trace.info.kind != TraceKind::Spans {
        return Some(Arc::default());
    }
    let trace = state.trace.clone();
    // A damaged chunk is reported where it is drawn.
    let work = move |progress: &_| Ok(Relatives::of(&trace, position, progress).unwrap_or_default());
    store.analyses.ask(RELATIVES, position, work).current()
}

/// The position that `step` leads to from the selected element, if it leads anywhere.
pub(super) fn target(step: Step, state: &State, store: &Store) -> Poll<Option<usize>> {
    let Some(position) = store.selected_position() else { return Poll::Ready(None) };
    let Some(relatives) = relatives(state, store) else { return Poll::Pending };
    let along_flows = |flows: Arc<FlowIndex>| {
        if step == Step::Cause {
            // Of several causes, the last is the one that it had to wait for.
            let mut outward = std::iter::once(&position).chain(&relatives.ancestors);
            return outward.find_map(|&span| flows.incoming(span).next_back()).map(|arrow| arrow.cause.position);
        }
        let calls = box_of_calls(state, position);
        let inner = || {
            let mut arrows = arrows_within(state, &flows, position, MOST_INNER_FLOWS);
            arrows.retain(|arrow| calls.is_some_and(|calls| calls.overlaps(arrow.cause.bounds())));
            arrows.into_iter().min_by_key(|arrow| arrow.cause.time)
        };
        flows.outgoing(position).next().or_else(inner).map(|arrow| arrow.effect.position)
    };
    match step {
        Step::Parent => Poll::Ready(relatives.ancestors.first().copied()),
        Step::FirstChild => Poll::Ready(relatives.first_child),
        Step::Cause | Step::Effect => flow_index(state, store).map(|flows| flows.and_then(along_flows)),
    }
}

/// At most `most` of the arrows that touch the span at `position`, or the calls that it makes.
pub(super) fn arrows_within(state: &State, index: &FlowIndex, position: usize, most: usize) -> Vec<Arrow> {
    let Some(calls) = box_of_calls(state, position) else { return Vec::new() };
    index.sample(|bounds| bounds.overlaps(calls), most).arrows
}

/// Around a span and all that lies under it on its thread.
fn box_of_calls(state: &State, position: usize) -> Option<Bounds> {
    let span = state.bounds_at(position)?.drawn();
    let tracks = &state.trace.info.tracks;
    let track = &tracks[tracks.at(span.low)?.index()];
    Some(if track.kind == TrackKind::Thread { Bounds { high: track.high, ..span } } else { span })
}
