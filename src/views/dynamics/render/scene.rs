//! Everything that one picture shows.

use super::Palette;
use crate::format;
use crate::graph::{GraphFiles, Vertex};
use crate::runs::model::{Phase, Run};
use crate::runs::run_set::RunSet;
use crate::views::Interval;
use crate::views::dynamics::arrangement::{Arranged, PickedVertices};
use crate::views::dynamics::settings::Settings;
use std::ops::Range;

pub(in crate::views::dynamics) struct RunScene<'a> {
    pub settings: &'a Settings,
    pub data: &'a GraphFiles,
    pub run_set: &'a RunSet,
    pub picks: &'a PickedVertices,
    pub arranged: Arranged<'a>,
    pub hovered: Option<Vertex>,
    pub palette: Palette,
}

/// A bookmark, or a note in a step log.
pub(in crate::views::dynamics) struct StepNote<'a> {
    pub step: usize,
    pub note: &'a str,
}

pub(in crate::views::dynamics) fn step_notes<'a>(
    settings: &'a Settings,
    data: &'a GraphFiles,
    runs: &[Run],
) -> Vec<StepNote<'a>> {
    let bookmarks = settings.bookmark.iter().map(|mark| StepNote { step: mark.step as usize, note: &mark.note });
    let logs = runs.iter().filter(|run| run.is_logged()).filter_map(|run| data.files[run.file].log.as_ref());
    let notes = logs.flat_map(|log| &log.notes).map(|(step, note)| StepNote { step: *step, note });
    let mut all: Vec<_> = bookmarks.chain(notes).collect();
    crate::sort::by_key(&mut all, |note| note.step as i64);
    all
}

/// The steps that `interval` touches in a run of `length`.
pub(in crate::views::dynamics) fn whole_steps(interval: Interval, length: usize) -> Range<usize> {
    (interval.from.floor() as usize).min(length)..(interval.to.ceil() as usize).min(length)
}

impl RunScene<'_> {
    pub fn step(&self) -> usize {
        self.settings.shown_step(self.run_set.steps())
    }

    pub fn selected_steps(&self) -> Option<Range<usize>> {
        self.settings.select_steps.map(|steps| whole_steps(steps, self.run_set.steps()))
    }

    /// The hovered vertex and the selected ones.
    pub fn highlighted(&self) -> impl Iterator<Item = Vertex> {
        const MOST: usize = 200;
        let hovered = self.hovered.filter(|vertex| !self.picks.selected.contains(vertex));
        hovered.into_iter().chain(self.picks.selected.iter().copied().take(MOST))
    }

    pub fn vertex_details(&self, index: usize, vertex: Vertex) -> Vec<(&'static str, String)> {
        let run = &self.run_set.runs[index];
        let vertices = &self.run_set.vertices;
        let vertex_state = self.arranged.states[index].vertices[vertex as usize];
        let phase = match vertex_state.phase {
            Phase::Unseen => "not reached",
            Phase::Waiting => "waiting",
            Phase::Considered => "considered",
            Phase::Current => "current",
            Phase::Visited => "visited",
        };
        let name = vertices.name(vertex);
        let parent = vertex_state.parent.map(|half_edge| run.graph.walk(half_edge)[0]);
        let rows = [
            (name != vertices.label(vertex)).then(|| ("name", name.into())),
            Some(("state", phase.to_owned())),
            vertex_state.value.is_finite().then(|| (run.value_name(), run.exact(vertex_state.value))),
            parent.map(|parent| ("reached from", vertices.label(parent).to_owned())),
            run.steps_of(vertex).next().map(|step| ("first step", format::count(step as u64 + 1))),
            Some(("edges", format::count(run.graph.degree(vertex) as u64))),
        ];
        rows.into_iter().flatten().collect()
    }
}
