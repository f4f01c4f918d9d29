//! An index over a run's changes, by the vertex or the edge that they change.

use super::{Action, Change};
use rustc_hash::FxHashMap;

#[derive(Debug, Clone, Copy)]
pub(super) struct ChangeAtStep {
    pub step: u32,
    pub change: u32,
}

#[derive(Debug)]
pub(super) struct History {
    /// Where each vertex's entries begin.
    starts: Vec<u32>,
    entries: Vec<ChangeAtStep>,
    /// Kept edges and flows, each with the step that undoes it.
    pub marks: Vec<(ChangeAtStep, u32)>,
    pub restarts: Vec<u32>,
}

impl History {
    pub fn new(changes: &[Change], slots: usize) -> Self {
        let of_vertex = |change: &Change| matches!(change.action, Action::Visit | Action::Discover | Action::Replace);
        let mut starts = vec![0u32; slots + 1];
        changes.iter().filter(|change| of_vertex(change)).for_each(|change| starts[change.vertex as usize + 1] += 1);
        for vertex in 0..slots {
            starts[vertex + 1] += starts[vertex];
        }
        let mut next = starts.clone();
        let mut entries = vec![ChangeAtStep { step: 0, change: 0 }; starts[slots] as usize];
        let mut marks = Vec::<(ChangeAtStep, u32)>::new();
        let mut restarts = Vec::new();
        let mut mark_of_edge = FxHashMap::default();
        for (change, index) in changes.iter().zip(0..) {
            let entry = ChangeAtStep { step: change.step, change: index };
            if of_vertex(change) {
                entries[next[change.vertex as usize] as usize] = entry;
                next[change.vertex as usize] += 1;
            } else if let Some(half_edge) = change.half_edge {
                if let Some(earlier) = mark_of_edge.insert(half_edge.edge(), marks.len()) {
                    marks[earlier].1 = change.step;
                }
                let stands = change.action == Action::Keep || (change.action == Action::Flow && change.value != 0.0);
                marks.push((entry, if stands { u32::MAX } else { change.step }));
            } else {
                restarts.push(change.step);
            }
        }
        Self { starts, entries, marks, restarts }
    }

    pub fn of(&self, vertex: usize) -> &[ChangeAtStep] {
        &self.entries[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    pub fn bytes(&self) -> usize {
        let vertices = size_of_val(&self.starts[..]) + size_of_val(&self.entries[..]);
        vertices + size_of_val(&self.marks[..]) + size_of_val(&self.restarts[..])
    }
}
