//! The state of the graph at any step. Nothing is replayed: each vertex looks up its own latest change,
//! so seeking costs the same wherever it goes.

use super::{Action, Change, Run};
use crate::graph::{HalfEdge, Vertex};
use std::ops::Range;

/// How far ahead a visit is searched for the neighbours that it considers.
const LONGEST_VISIT: usize = 20_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Unseen,
    /// Reached, and waiting for its visit.
    Waiting,
    /// Waiting or unseen, and a neighbour that the current vertex considers.
    Considered,
    Current,
    Visited,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct VertexState {
    pub phase: Phase,
    /// The best way here so far.
    pub parent: Option<HalfEdge>,
    /// NaN if there is none.
    pub value: f64,
}

#[derive(Debug)]
pub(crate) struct State {
    /// How many steps are done.
    pub step: usize,
    pub vertices: Vec<VertexState>,
    /// The changes that made the present kept edges and flows.
    pub marks: Vec<Change>,
    pub current: Option<Vertex>,
    /// The steps of the current visit so far, or else just the latest step. Empty once the run is over.
    pub recent: Range<usize>,
}

impl Run {
    pub fn state(&self, step: usize) -> State {
        let steps = &self.steps;
        let history = &self.steps.history;
        let step = step.min(steps.len());
        let done = |at: u32| (at as usize) < step;
        let search_start = history.restarts[..history.restarts.partition_point(|&at| done(at))].last().copied();
        let mut latest_visit = None;
        let vertex_state = |vertex| {
            let entries = history.by_vertex.of(vertex);
            let latest = entries[..entries.partition_point(|entry| done(entry.step))].last();
            let Some(entry) = latest.filter(|entry| Some(entry.step) > search_start) else {
                return VertexState { phase: Phase::Unseen, parent: None, value: f64::NAN };
            };
            let change = &steps.changes[entry.change as usize];
            if change.action == Action::Visit {
                latest_visit = latest_visit.max(Some((entry.step as usize, change.vertex)));
            }
            let phase = if change.action == Action::Visit { Phase::Visited } else { Phase::Waiting };
            VertexState { phase, parent: change.half_edge, value: change.value }
        };
        let vertices = (0..self.graph.slots()).map(vertex_state).collect();
        let marks = history.marks.iter().take_while(|(entry, _)| done(entry.step)).filter(|&&(_, end)| !done(end));
        let marks = marks.map(|(entry, _)| steps.changes[entry.change as usize]).collect();
        let mut state = State { step, vertices, marks, current: None, recent: step..step };
        for mark in state.marks.iter().filter(|mark| mark.action == Action::Keep) {
            for end in mark.half_edge.into_iter().flat_map(|half_edge| self.graph.walk(half_edge)) {
                let phase = &mut state.vertices[end as usize].phase;
                *phase = if *phase == Phase::Unseen { Phase::Visited } else { *phase };
            }
        }
        if (1..steps.len()).contains(&step) {
            self.mark_activity(&mut state, latest_visit.filter(|_| steps.action(step - 1) != Action::Flow));
        }
        state
    }

    fn mark_activity(&self, state: &mut State, visit: Option<(usize, Vertex)>) {
        let Some((began, current)) = visit else {
            state.recent.start -= 1;
            return;
        };
        let this_visit = (began + 1..self.steps.len()).take(LONGEST_VISIT).map_while(|step| self.steps.half_edge(step));
        for [_, to] in this_visit.map(|half_edge| self.graph.walk(half_edge)).filter(|&[from, _]| from == current) {
            let phase = &mut state.vertices[to as usize].phase;
            *phase = if *phase == Phase::Visited { *phase } else { Phase::Considered };
        }
        state.vertices[current as usize].phase = Phase::Current;
        state.current = Some(current);
        state.recent.start = began;
    }

    /// The steps that visit or reach a vertex.
    pub fn steps_of(&self, vertex: Vertex) -> impl ExactSizeIterator<Item = usize> {
        self.steps.history.by_vertex.of(vertex as usize).iter().map(|entry| entry.step as usize)
    }

    /// How many vertices any step visits, reaches or joins to a kept edge.
    pub fn count_reached(&self) -> usize {
        let mut reached: Vec<bool> =
            (0..self.graph.slots()).map(|v| !self.steps.history.by_vertex.of(v).is_empty()).collect();
        let kept = self.steps.changes.iter().filter(|change| change.action == Action::Keep);
        let ends = kept.filter_map(|change| change.half_edge).flat_map(|half_edge| self.graph.walk(half_edge));
        ends.chain(self.source).for_each(|end| reached[end as usize] = true);
        reached.into_iter().filter(|&reached| reached).count()
    }
}

impl State {
    /// The half-edges from the source to `vertex`, last first. A log's parents may form a loop, so bound this.
    pub fn path_to(&self, vertex: Vertex, run: &Run) -> impl Iterator<Item = HalfEdge> {
        let parent = |vertex: Vertex| self.vertices[vertex as usize].parent;
        std::iter::successors(parent(vertex), move |&half_edge| parent(run.graph.walk(half_edge)[0]))
    }
}
