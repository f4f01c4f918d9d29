//! Playing, pausing and stepping in the window.

use super::Dynamics;
use super::render::whole_steps;
use super::settings::Bookmark;
use crate::runs::model::Change;
use crate::views::{Direction, PlaybackCommand};
use std::ops::Range;

/// How long a run plays unless the user sets the speed.
const USUAL_SECONDS: f64 = 25.0;
/// Slow enough to follow each step of a small graph.
const LEAST_USUAL_SPEED: f64 = 2.0;

impl Dynamics {
    pub(super) fn step(&self) -> usize {
        self.settings.shown_step(self.run_set.steps())
    }

    fn unsampled_step(&self) -> usize {
        self.settings.step.map_or(self.run_set.steps(), |step| step as usize)
    }

    /// The selected steps, or else all.
    pub(super) fn played_steps(&self) -> Range<usize> {
        let selected = self.settings.select_steps.map(|selected| whole_steps(selected, self.run_set.steps()));
        selected.filter(|steps| !steps.is_empty()).unwrap_or(0..self.run_set.steps())
    }

    pub(super) fn speed(&self) -> f64 {
        let usual = (self.played_steps().len() as f64 / USUAL_SECONDS).round();
        self.settings.speed.unwrap_or(usual.max(LEAST_USUAL_SPEED * f64::from(self.settings.sampling)))
    }

    /// The end is kept as "all steps", so that it stays the end when an edit lengthens the run.
    pub(super) fn seek(&mut self, step: usize) {
        self.settings.step = (step < self.run_set.steps()).then_some(step as u32);
    }

    pub(super) fn control_playback(&mut self, command: PlaybackCommand) {
        match command {
            PlaybackCommand::PlayOrPause => {
                self.player.toggle();
                if self.player.is_playing() && !self.played_steps().contains(&self.unsampled_step()) {
                    self.seek(self.played_steps().start);
                }
            }
            PlaybackCommand::Step(Direction::Back) => self.pause_at(self.step().saturating_sub(1)),
            PlaybackCommand::Step(Direction::Forward) => self.pause_at(self.step() + self.settings.sampling as usize),
            PlaybackCommand::Skip(direction) => self.pause_at(self.next_step_note(direction)),
        }
    }

    fn pause_at(&mut self, step: usize) {
        self.player.pause();
        self.seek(step);
    }

    /// To the nearest step that changes something in any run.
    pub(super) fn skip_to_change(&mut self, direction: Direction) {
        let now = self.step();
        let end = self.run_set.steps();
        let runs = self.run_set.runs.iter();
        let after = |change: &Change| change.step as usize + 1;
        self.pause_at(match direction {
            Direction::Forward => {
                let next = runs.filter_map(|run| run.steps.changes_in(now..end).first()).map(after).min();
                next.unwrap_or(end).next_multiple_of(self.settings.sampling as usize)
            }
            Direction::Back => {
                let before = runs.filter_map(|run| run.steps.changes_in(0..now.saturating_sub(1)).last());
                before.map(after).max().unwrap_or(0)
            }
        });
    }

    fn next_step_note(&self, direction: Direction) -> usize {
        let now = self.step();
        let sampling = self.settings.sampling as usize;
        let mut steps = self.step_notes().into_iter().map(|step_note| step_note.step - step_note.step % sampling);
        match direction {
            Direction::Forward => steps.find(|&step| step > now).unwrap_or(usize::MAX),
            Direction::Back => steps.rfind(|&step| step < now).unwrap_or(0),
        }
    }

    pub(super) fn mark_step(&mut self) {
        let step = self.step() as u32;
        let marks = &mut self.settings.bookmark;
        if marks.iter().all(|mark| mark.step != step) {
            marks.push(Bookmark { step, note: String::new() });
            crate::sort::by_key(marks, |mark| mark.step.into());
        }
    }

    /// Moves on by the time since the last frame.
    pub(super) fn play(&mut self, ui: &egui::Ui) {
        let now = self.unsampled_step();
        let last = self.played_steps().end;
        let speed = self.speed();
        if let Some(step) = self.player.advance(ui, now, last, speed) {
            self.seek(step);
        }
    }
}
