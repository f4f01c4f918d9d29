//! An index over a run's changes, by the vertex or the edge that they change.

use super::{Action, Change};
use crate::buckets::Buckets;
use rustc_hash::FxHashMap;

#[derive(Debug, Clone, Copy)]
pub(super) struct ChangeAtStep {
    pub step: u32,
    pub change: u32,
}

#[derive(Debug)]
pub(super) struct History {
    /// The steps that visit or reach each vertex.
    pub by_vertex: Buckets<ChangeAtStep>,
    /// Kept edges and flows, each with the step that undoes it.
    pub marks: Vec<(ChangeAtStep, u32)>,
    pub restarts: Vec<u32>,
}

impl History {
    pub fn new(changes: &[Change], slots: usize) -> Self {
        let of_vertex = |change: &Change| matches!(change.action, Action::Visit | Action::Discover | Action::Replace);
        let indexed =
            changes.iter().zip(0..).map(|(change, index)| (change, ChangeAtStep { step: change.step, change: index }));
        let of_vertices = indexed.clone().filter(|(change, _)| of_vertex(change));
        let by_vertex = Buckets::new(slots, of_vertices.map(|(change, entry)| (change.vertex as usize, entry)));
        let mut marks = Vec::<(ChangeAtStep, u32)>::new();
        let mut restarts = Vec::new();
        let mut mark_of_edge = FxHashMap::default();
        for (change, entry) in indexed.filter(|(change, _)| !of_vertex(change)) {
            if let Some(half_edge) = change.half_edge {
                if let Some(earlier) = mark_of_edge.insert(half_edge.edge(), marks.len()) {
                    marks[earlier].1 = change.step;
                }
                let stands = change.action == Action::Keep || (change.action == Action::Flow && change.value != 0.0);
                marks.push((entry, if stands { u32::MAX } else { change.step }));
            } else {
                restarts.push(change.step);
            }
        }
        Self { by_vertex, marks, restarts }
    }

    pub fn bytes(&self) -> usize {
        self.by_vertex.bytes() + size_of_val(&self.marks[..]) + size_of_val(&self.restarts[..])
    }
}
