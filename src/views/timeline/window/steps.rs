//! Selects elements, and steps from one to another: along hits, flows and calls.

use super::input::POLL;
use crate::error::Result;
use crate::jobs::{Effort, Task};
use crate::trace::analysis::find::{TimeOrder, neighbour};
use crate::trace::analysis::relatives::Relatives;
use crate::trace::model::TraceKind;
use crate::views::timeline::details_state::Step;
use crate::views::timeline::state::Timeline;
use egui::Ui;
use std::sync::Arc;

/// Of the flows inside a span, the earliest is sought among so many.
const MOST_INNER_FLOWS: usize = 100_000;

impl Timeline {
    pub(super) fn select(&mut self, position: Option<usize>) {
        let id = position.and_then(|position| self.trace.with_element(position, |element| element.id().0).ok());
        self.settings.element = id;
        if let Some((id, position)) = id.zip(position) {
            self.analysis.know_position(id, position);
        }
    }

    /// Selects an element, and moves the camera if that is needed to see it.
    pub(super) fn go_to(&mut self, position: usize) {
        self.select(Some(position));
        if let Some(bounds) = self.bounds_at(position) {
            self.reveal(bounds);
        }
    }

    /// Of the selected element. None until they are found, and for elements that have none.
    pub(super) fn relatives(&mut self, ui: &Ui) -> Option<Arc<Relatives>> {
        let position = self.selected_element()?;
        if self.trace.info.kind != TraceKind::Spans {
            return Some(Arc::default());
        }
        let trace = self.trace.clone();
        let relatives = &mut self.screen.details.relatives;
        relatives.cancel_if(|&running| running != position);
        // A damaged chunk is reported where it is drawn.
        let work = move |progress: &_| Ok(Relatives::of(&trace, position, progress).unwrap_or_default());
        if relatives.poll_or_start(position, Effort::Background, work).unwrap_or(false) {
            return relatives.value().cloned();
        }
        ui.ctx().request_repaint_after_secs(POLL);
        None
    }

    /// Takes the step that the user asked for, as soon as what it needs is there.
    pub(super) fn follow_step(&mut self, ui: &Ui) {
        if let Some(step) = self.screen.details.step
            && self.try_step(ui, step).unwrap_or(true)
        {
            self.screen.details.step = None;
            ui.ctx().request_repaint();
        }
        if let Some(outcome) = self.screen.details.hit_finder.as_mut().and_then(Task::poll) {
            self.screen.details.hit_finder = None;
            outcome.into_iter().flatten().for_each(|position| self.go_to(position));
            ui.ctx().request_repaint();
        }
        if self.screen.details.step.is_some() || self.screen.details.hit_finder.is_some() {
            ui.ctx().request_repaint_after_secs(POLL);
        }
    }

    /// Returns whether it is done with, also if it leads nowhere.
    fn try_step(&mut self, ui: &Ui, step: Step) -> Result<bool> {
        if matches!(step, Step::NextHit | Step::PreviousHit) {
            let is_ready = self.screen.details.hit_finder.is_none() && self.recolor(Effort::Background)?;
            if is_ready && self.coloring.highlights() {
                self.seek_hit(step == Step::NextHit)?;
            }
            return Ok(is_ready);
        }
        let Some(position) = self.selected_element() else { return Ok(true) };
        let Some(relatives) = self.relatives(ui) else { return Ok(false) };
        let target = match step {
            Step::Parent => relatives.ancestors.first().copied(),
            Step::FirstChild => relatives.first_child,
            _ if self.trace.flows.is_empty() => None,
            _ => {
                let Some(flows) = self.analysis.flow_index(&self.trace, Effort::Background)? else { return Ok(false) };
                if step == Step::Cause {
                    // Of several causes, the last is the one that it had to wait for.
                    let mut outward = std::iter::once(&position).chain(&relatives.ancestors);
                    outward.find_map(|&span| flows.incoming(span).next_back()).map(|arrow| arrow.cause.position)
                } else {
                    let calls = self.box_of_calls(position);
                    let inner = || {
                        let mut arrows = self.arrows_within(&flows, position, MOST_INNER_FLOWS);
                        arrows.retain(|arrow| calls.is_some_and(|calls| calls.overlaps(arrow.cause.bounds())));
                        arrows.into_iter().min_by_key(|arrow| arrow.cause.time)
                    };
                    flows.outgoing(position).next().or_else(inner).map(|arrow| arrow.effect.position)
                }
            }
        };
        target.into_iter().for_each(|position| self.go_to(position));
        Ok(true)
    }

    /// From the selected element, or else from the edge of the view.
    fn seek_hit(&mut self, is_forward: bool) -> Result<()> {
        let in_view = self.camera().bounds();
        let from = match self.selected_element() {
            Some(position) => self.trace.with_element(position, TimeOrder::of)?,
            None => TimeOrder::at(if is_forward { in_view.start } else { in_view.end }),
        };
        let trace = self.trace.clone();
        let hits = self.hits();
        let seek = move |progress: &_| neighbour(&trace, from, is_forward, |element| hits.contains(element), progress);
        self.screen.details.hit_finder = Some(Task::spawn(seek));
        Ok(())
    }
}
