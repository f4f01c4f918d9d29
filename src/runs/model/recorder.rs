//! Writes down what an algorithm does, at a few nanoseconds a step.

use super::run::History;
use super::{Action, Change, StepSeries, Steps};
use crate::error::{Error, Result};
use crate::format;
use crate::graph::{Graph, HalfEdge, Log, LoggedAction, STEP_LIMIT, Vertex};
use crate::jobs::Progress;
use crate::platform::Instant;

/// Reading the clock costs more than most steps, so a large graph's steps are timed in about this many groups.
const CLOCK_READINGS: usize = 1 << 14;

pub(crate) struct Recorder<'a> {
    graph: &'a Graph,
    progress: &'a Progress,
    actions: Vec<Action>,
    operands: Vec<u32>,
    changes: Vec<Change>,
    operations: Vec<f32>,
    bytes_held: Vec<f32>,
    nanoseconds: Vec<f32>,
    /// For each vertex, the index of its latest change plus one.
    latest: Vec<u32>,
    /// Changes before this one belong to an earlier search.
    search_start: u32,
    operations_now: u32,
    bytes_now: f32,
    clock: Instant,
    steps_per_reading: usize,
    next_reading: usize,
}

impl<'a> Recorder<'a> {
    pub fn new(graph: &'a Graph, progress: &'a Progress) -> Self {
        let expected = graph.ends.len() * if graph.directed { 1 } else { 2 } + graph.slots();
        let steps_per_reading = expected / CLOCK_READINGS + 1;
        Self {
            graph,
            progress,
            actions: Vec::with_capacity(expected),
            operands: Vec::with_capacity(expected),
            changes: Vec::with_capacity(2 * graph.slots()),
            operations: Vec::with_capacity(expected),
            bytes_held: Vec::with_capacity(expected),
            nanoseconds: Vec::new(),
            latest: vec![0; graph.slots()],
            search_start: 0,
            operations_now: 0,
            bytes_now: 0.0,
            clock: Instant::now(),
            steps_per_reading,
            next_reading: steps_per_reading,
        }
    }

    /// Charges operations to the next step.
    #[inline]
    pub fn count(&mut self, operations: u32) {
        self.operations_now += operations;
    }

    /// Says how many bytes the algorithm's own structures now hold.
    #[inline]
    pub fn hold(&mut self, bytes: usize) {
        self.bytes_now = bytes as f32;
    }

    /// Fails if the run has grown too long or was cancelled. `visit` checks this itself.
    pub fn check(&self) -> Result<()> {
        if self.actions.len() > STEP_LIMIT {
            let cause = format!("the run is over the limit of {} steps", format::count(STEP_LIMIT as u64));
            return Err(Error::new(cause).remedy("Run it on a part of the graph."));
        }
        self.progress.check()
    }

    pub fn visit(&mut self, vertex: Vertex, value: f64) -> Result<()> {
        let reached = self.latest(vertex);
        let half_edge = reached.and_then(|change| change.half_edge);
        let value = if value.is_nan() { reached.map_or(value, |change| change.value) } else { value };
        self.latest[vertex as usize] = self.changes.len() as u32 + 1;
        self.change(Change { step: 0, action: Action::Visit, vertex, half_edge, replaced: None, value });
        self.check()
    }

    #[inline]
    pub fn examine(&mut self, half_edge: HalfEdge) {
        self.step(Action::Examine, half_edge.to_bits());
    }

    /// `half_edge` is now the best way to its end: it discovers that vertex, or replaces the way before.
    pub fn reach(&mut self, half_edge: HalfEdge, value: f64) {
        let vertex = self.graph.walk(half_edge)[1];
        let replaced = self.latest(vertex).and_then(|change| change.half_edge).map(|old| self.graph.walk(old)[0]);
        let action = if replaced.is_some() { Action::Replace } else { Action::Discover };
        self.latest[vertex as usize] = self.changes.len() as u32 + 1;
        self.change(Change { step: 0, action, vertex, half_edge: Some(half_edge), replaced, value });
    }

    pub fn keep(&mut self, half_edge: HalfEdge) {
        self.mark(Action::Keep, half_edge, f64::NAN);
    }

    /// `amount` is all that now flows in the direction of `half_edge`; below zero, it flows the other way.
    pub fn flow(&mut self, half_edge: HalfEdge, amount: f64) {
        self.mark(Action::Flow, half_edge, amount);
    }

    pub fn restart(&mut self) {
        let value = f64::NAN;
        self.change(Change { step: 0, action: Action::Restart, vertex: 0, half_edge: None, replaced: None, value });
        self.search_start = self.changes.len() as u32;
    }

    fn latest(&self, vertex: Vertex) -> Option<Change> {
        let number = self.latest[vertex as usize];
        (number > self.search_start).then(|| self.changes[number as usize - 1])
    }

    fn mark(&mut self, action: Action, half_edge: HalfEdge, value: f64) {
        let vertex = self.graph.walk(half_edge)[1];
        self.change(Change { step: 0, action, vertex, half_edge: Some(half_edge), replaced: None, value });
    }

    fn change(&mut self, change: Change) {
        self.changes.push(Change { step: self.actions.len() as u32, ..change });
        let walked = change.half_edge.filter(|_| change.action.walks_an_edge());
        self.step(change.action, walked.map_or(change.vertex, HalfEdge::to_bits));
    }

    #[inline]
    fn step(&mut self, action: Action, operand: u32) {
        self.actions.push(action);
        self.operands.push(operand);
        self.operations.push(std::mem::take(&mut self.operations_now) as f32);
        self.bytes_held.push(self.bytes_now);
        if self.actions.len() == self.next_reading {
            self.read_clock(self.steps_per_reading);
        }
    }

    #[cold]
    fn read_clock(&mut self, steps: usize) {
        let began = std::mem::replace(&mut self.clock, Instant::now());
        self.nanoseconds.push((self.clock - began).as_nanos() as f32 / steps as f32);
        self.next_reading += self.steps_per_reading;
        // `check` reports a cancelled run.
        _ = self.progress.advance(steps as u64);
    }

    pub fn finish(mut self) -> Steps {
        if let untimed @ 1.. = self.actions.len() % self.steps_per_reading {
            self.read_clock(untimed);
        }
        // Work after the last step, such as emptying a queue, still counts.
        if let Some(last) = self.operations.last_mut() {
            *last += self.operations_now as f32;
        }
        Steps {
            history: History::new(&self.changes, self.graph.slots()),
            actions: self.actions,
            operands: self.operands,
            changes: self.changes,
            operations: StepSeries::new(self.operations, 1),
            bytes_held: StepSeries::new(self.bytes_held, 1),
            nanoseconds: StepSeries::new(self.nanoseconds, self.steps_per_reading),
        }
    }

    /// Records the steps of a log, with the log's own measures.
    pub fn replay(mut self, log: &Log) -> Result<Steps> {
        for step in &log.steps {
            self.operations_now = step.operations;
            self.bytes_now = step.bytes;
            match step.action {
                LoggedAction::Visit(vertex) => self.visit(vertex, step.value)?,
                LoggedAction::Examine(half_edge) => self.examine(half_edge),
                LoggedAction::Reach(half_edge) => self.reach(half_edge, step.value),
                LoggedAction::Keep(half_edge) => self.keep(half_edge),
                LoggedAction::Drop(half_edge) => self.mark(Action::Drop, half_edge, f64::NAN),
                LoggedAction::Flow(half_edge) => self.flow(half_edge, step.value),
                LoggedAction::Restart => self.restart(),
            }
        }
        let nanoseconds = StepSeries::new(log.steps.iter().map(|step| step.nanoseconds).collect(), 1);
        Ok(Steps { nanoseconds, ..self.finish() })
    }
}
