//! Playing, pausing and stepping in the window.

use super::Dynamics;
use super::render::whole_steps;
use super::settings::Bookmark;
use std::ops::Range;

/// How long a run plays unless the user sets the speed.
const USUAL_SECONDS: f64 = 25.0;
/// Slow enough to follow each step of a small graph.
const LEAST_USUAL_SPEED: f64 = 2.0;

#[derive(Default)]
pub(super) struct Player {
    /// When the last frame was, while playing.
    clock: Option<f64>,
    pub playing: bool,
    /// The part of a step that has passed.
    carry: f64,
}

impl Dynamics {
    pub(super) fn step(&self) -> usize {
        self.settings.shown_step(self.study.steps())
    }

    fn unsampled_step(&self) -> usize {
        self.settings.step.map_or(self.study.steps(), |step| step as usize)
    }

    /// The selected steps, or else all.
    pub(super) fn played_steps(&self) -> Range<usize> {
        let selected = self.settings.select_steps.map(|selected| whole_steps(selected, self.study.steps()));
        selected.filter(|steps| !steps.is_empty()).unwrap_or(0..self.study.steps())
    }

    pub(super) fn speed(&self) -> f64 {
        let usual = (self.played_steps().len() as f64 / USUAL_SECONDS).round();
        self.settings.speed.unwrap_or(usual.max(LEAST_USUAL_SPEED * f64::from(self.settings.sampling)))
    }

    /// The end is kept as "all steps", so that it stays the end when an edit lengthens the run.
    pub(super) fn seek(&mut self, step: usize) {
        self.settings.step = (step < self.study.steps()).then_some(step as u32);
    }

    pub(super) fn toggle_play(&mut self) {
        self.player = Player { playing: !self.player.playing, ..Default::default() };
        if self.player.playing && !self.played_steps().contains(&self.unsampled_step()) {
            self.seek(self.played_steps().start);
        }
    }

    /// One sample forward or back.
    pub(super) fn nudge(&mut self, forward: bool) {
        self.player.playing = false;
        self.seek(if forward { self.step() + self.settings.sampling as usize } else { self.step().saturating_sub(1) });
    }

    /// To the nearest step that changes something in any run.
    pub(super) fn skip_to_change(&mut self, forward: bool) {
        let (now, end, sampling) = (self.step(), self.study.steps(), self.settings.sampling as usize);
        let nearest = self.study.runs.iter().filter_map(|run| match forward {
            true => run.steps.changes_in(now..end).first(),
            false => run.steps.changes_in(0..now.saturating_sub(1)).last(),
        });
        let after = nearest.map(|change| change.step as usize + 1);
        let step =
            if forward { after.min().unwrap_or(end).next_multiple_of(sampling) } else { after.max().unwrap_or(0) };
        self.player.playing = false;
        self.seek(step);
    }

    pub(super) fn skip_to_landmark(&mut self, forward: bool) {
        let (now, sampling) = (self.step(), self.settings.sampling as usize);
        let mut steps = self.landmarks().into_iter().map(|landmark| landmark.step - landmark.step % sampling);
        let step = if forward { steps.find(|&step| step > now) } else { steps.rfind(|&step| step < now) };

        self.player.playing = false;
        self.seek(step.unwrap_or(if forward { usize::MAX } else { 0 }));
    }

    pub(super) fn add_bookmark(&mut self) {
        let (step, bookmarks) = (self.step() as u32, &mut self.settings.bookmark);
        if bookmarks.iter().all(|bookmark| bookmark.step != step) {
            bookmarks.push(Bookmark { step, note: String::new() });
            bookmarks.sort_by_key(|bookmark| bookmark.step);
        }
    }

    /// Moves on by the time since the last frame.
    pub(super) fn play(&mut self, ui: &egui::Ui) {
        const LONGEST_FRAME: f64 = 0.5;
        if !self.player.playing {
            return;
        }
        let now = ui.input(|input| input.time);
        let elapsed = self.player.clock.replace(now).map_or(0.0, |before| (now - before).min(LONGEST_FRAME));
        let passed = self.player.carry + elapsed * self.speed();
        let (step, end) = (self.unsampled_step(), self.played_steps().end);
        self.seek((step + passed as usize).min(end));
        (self.player.carry, self.player.playing) = (passed.fract(), step + (passed as usize) < end);
        ui.ctx().request_repaint_after_secs(((1.0 - self.player.carry) / self.speed()) as f32);
    }
}
