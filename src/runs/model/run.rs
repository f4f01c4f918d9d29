//! One run of one algorithm: every step in a few bytes, and the steps that changed something in full.

use super::StepSeries;
use crate::buckets::Buckets;
use crate::format;
use crate::graph::{Graph, HalfEdge, Vertex, Vertices};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// What one step does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Action {
    /// A vertex becomes the current one.
    Visit,
    /// An edge is looked at, and nothing changes.
    Examine,
    /// An edge is the first to reach its end.
    Discover,
    /// An edge reaches its end better than the one before.
    Replace,
    /// An edge becomes part of the result.
    Keep,
    /// An edge leaves the result.
    Drop,
    /// The flow through an edge changes.
    Flow,
    /// A new search begins. Kept edges and flows stay.
    Restart,
}

impl Action {
    pub fn walks_an_edge(self) -> bool {
        !matches!(self, Self::Visit | Self::Restart)
    }
}

/// Any step but `Examine`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Change {
    pub step: u32,
    pub action: Action,
    /// The visited vertex, or the end of the edge.
    pub vertex: Vertex,
    /// For a visit, the way by which the vertex was reached.
    pub half_edge: Option<HalfEdge>,
    /// The start of the edge that this one replaces.
    pub replaced: Option<Vertex>,
    /// A distance, a key or a flow; NaN if there is none.
    pub value: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct ChangeAtStep {
    pub step: u32,
    pub change: u32,
}

/// An index over a run's changes, by the vertex or the edge that they change.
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

/// Steps are counted from 0 here. "At step N" means that N of them are done.
#[derive(Debug)]
pub(crate) struct Steps {
    pub(super) actions: Vec<Action>,
    /// A vertex or the bits of a `HalfEdge`, as the action demands.
    pub(super) operands: Vec<u32>,
    pub(super) history: History,
    pub changes: Vec<Change>,
    pub operations: StepSeries,
    pub bytes_held: StepSeries,
    pub nanoseconds: StepSeries,
}

impl Steps {
    pub fn len(&self) -> usize {
        self.actions.len()
    }

    pub fn action(&self, step: usize) -> Action {
        self.actions[step]
    }

    /// The edge that a step walks, if it walks one.
    pub fn half_edge(&self, step: usize) -> Option<HalfEdge> {
        self.actions[step].walks_an_edge().then(|| HalfEdge::from_bits(self.operands[step]))
    }

    pub fn changes_in(&self, steps: Range<usize>) -> &[Change] {
        let before = |step: usize| self.changes.partition_point(|change| (change.step as usize) < step);
        &self.changes[before(steps.start)..before(steps.end.max(steps.start))]
    }

    pub fn change(&self, step: usize) -> Option<&Change> {
        self.changes_in(step..step + 1).first()
    }

    /// What the record itself takes.
    pub fn bytes(&self) -> usize {
        let series = self.operations.bytes() + self.bytes_held.bytes() + self.nanoseconds.bytes();
        let steps = size_of_val(&self.actions[..]) + size_of_val(&self.operands[..]);
        series + steps + size_of_val(&self.changes[..]) + self.history.bytes()
    }
}

/// What an algorithm found.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Answer {
    /// For each vertex; infinite where there is no path.
    Distances(Vec<f64>),
    TreeWeight(f64),
    MaxFlow(f64),
    /// A step log does not say.
    Unknown,
}

#[derive(Debug)]
pub(crate) struct Run {
    pub algorithm: String,
    /// Which of the data's files it ran on.
    pub file: usize,
    pub graph: Arc<Graph>,
    /// The attribute that gave the weights.
    pub weight: Option<String>,
    /// Whether the algorithm heeds the edges' directions.
    pub directed: bool,
    pub source: Option<Vertex>,
    /// Where a flow ends, or the vertex to which the user wants the shortest path.
    pub target: Option<Vertex>,
    /// Whether there are edits that it does not heed.
    pub is_before_edits: bool,
    pub steps: Steps,
    pub vertex_count: usize,
    pub reached: usize,
    pub answer: Answer,
}

impl Run {
    pub fn title(&self, vertices: &Vertices) -> String {
        let end = |word, end: Option<Vertex>| end.map(|v| format!(" {word} {}", vertices.label(v))).unwrap_or_default();
        let before = if self.is_before_edits { ", before the edits" } else { "" };
        format!("{}{}{}{before}", self.algorithm, end("from", self.source), end("to", self.target))
    }

    /// What it came to, as a few short facts.
    pub fn outcome(&self) -> Vec<String> {
        let mut facts = vec![format::counted(self.steps.len() as u64, "step")];
        facts.extend(self.source.map(|_| format!("{} reached", format::count(self.reached as u64))));
        facts.extend(match self.answer {
            Answer::TreeWeight(weight) => Some(format!("tree weight {}", self.exact(weight))),
            Answer::MaxFlow(flow) => Some(format!("maximum flow {}", self.exact(flow))),
            Answer::Distances(ref distances) => self.target.map(|target| match distances[target as usize] {
                distance if distance.is_finite() => format!("distance {}", self.exact(distance)),
                _ => "no path".to_owned(),
            }),
            Answer::Unknown => None,
        });
        facts
    }

    /// A distance, weight or flow of this run, in full.
    pub fn exact(&self, value: f64) -> String {
        format::exact(self.without_noise(value))
    }

    /// The same for a label in the diagram, where an endless fraction has no room.
    pub fn label(&self, value: f64) -> String {
        format::legible(self.without_noise(value))
    }

    /// A log's values need not be sums of its weights.
    fn without_noise(&self, value: f64) -> f64 {
        if self.is_logged() { value } else { self.graph.without_noise(value) }
    }

    pub fn finds_distances(&self) -> bool {
        matches!(self.answer, Answer::Distances(_))
    }

    pub fn is_flow(&self) -> bool {
        self.target.is_some() && !self.finds_distances()
    }

    pub fn is_logged(&self) -> bool {
        matches!(self.answer, Answer::Unknown)
    }

    /// What the number is that a vertex is reached at.
    pub fn value_name(&self) -> &'static str {
        match self.answer {
            Answer::Distances(_) => "distance",
            Answer::TreeWeight(_) => "cheapest edge",
            _ => "value",
        }
    }

    /// One step in words.
    pub fn describe(&self, step: usize, vertices: &Vertices) -> String {
        let change = self.steps.change(step);
        let value = change.map(|change| change.value).filter(|value| value.is_finite()).map(|value| self.exact(value));
        let at = value.as_ref().map(|value| format!(" at {value}")).unwrap_or_default();
        let Some(half_edge) = self.steps.half_edge(step) else {
            let visited = change.filter(|change| change.action == Action::Visit);
            return visited
                .map_or("start a new search".to_owned(), |c| format!("visit {}{at}", vertices.label(c.vertex)));
        };
        let [from, to] = self.graph.walk(half_edge).map(|end| vertices.label(end));
        match (self.steps.action(step), change.and_then(|change| change.replaced)) {
            (_, Some(old)) => format!("{from} → {to} replaces {} → {to}{at}", vertices.label(old)),
            (Action::Discover, _) => format!("{from} discovers {to}{at}"),
            (Action::Keep, _) => format!("keep {from} → {to}"),
            (Action::Drop, _) => format!("drop {from} → {to}"),
            (Action::Flow, _) => format!("the flow on {from} → {to} becomes {}", value.unwrap_or_default()),
            _ => format!("examine {from} → {to}"),
        }
    }
}
