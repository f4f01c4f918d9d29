//! What goes on by itself in the window: glides, playback, auto-rotation and rebuilds in the background.

use super::model::{Fold, Member};
use super::settings::{Assignment, Opening, Projection, Settings};
use super::subject::{Recipe, Subject};
use super::{Infograph, motion};
use crate::error::Error;
use crate::input::Task;
use crate::scene::Aim;
use crate::view::Easing;

const GLIDE_SECONDS: f64 = 0.6;
const DEGREES_PER_SECOND: f64 = 18.0;
/// Playback takes about this long, unless a level would then last longer than the second figure.
const PLAYBACK_SECONDS: f64 = 12.0;
const LONGEST_LEVEL_SECONDS: f64 = 0.6;

#[derive(Default)]
pub(super) struct Controls {
    glide: Option<Glide>,
    /// How far playback has come within the current level.
    playback: Option<f64>,
    pub spinning: bool,
    pub rebuild: Option<(Recipe, Task<Subject>)>,
    /// Why the last rebuild failed.
    pub fault: Option<Error>,
    /// The solid under the pointer, and where the pointer was when that was found.
    pub hovered: Option<u32>,
    pub probed_at: Option<egui::Pos2>,
    pub viewpoint_name: String,
    last_time: Option<f64>,
}

/// The settings are already the new ones; only the picture is on its way.
struct Glide {
    from: Settings,
    done: f64,
}

impl Controls {
    pub fn stop(&mut self) {
        (self.glide, self.playback, self.spinning, self.rebuild) = (None, None, false, None);
        (self.hovered, self.probed_at) = (None, None);
    }

    pub fn is_playing(&self) -> bool {
        self.playback.is_some()
    }

    pub fn is_moving(&self) -> bool {
        self.glide.is_some() || self.spinning
    }
}

impl Infograph {
    pub(super) fn shown_settings(&self) -> Settings {
        let (subject, to) = (&self.subject, &self.settings);
        match &self.controls.glide {
            Some(glide) => motion::glide(subject, &glide.from, to, Easing::Smooth.apply(glide.done), to.clone()),
            None => to.clone(),
        }
    }

    /// Changes the settings, and lets the picture follow smoothly.
    pub(super) fn glide(&mut self, change: impl FnOnce(&mut Settings)) {
        self.controls.glide = Some(Glide { from: self.shown_settings(), done: 0.0 });
        change(&mut self.settings);
    }

    pub(super) fn aim(&self) -> Aim {
        self.subject.aim(&self.settings)
    }

    /// Turns the camera about its target, at an unchanged scale.
    pub(super) fn orbit(&mut self, yaw: f64, pitch: f64) {
        let aim = self.display.loosened(self.aim());
        let yaw = (aim.yaw + yaw + 180.0).rem_euclid(360.0) - 180.0;
        self.settings.set_aim(Aim { yaw, pitch: aim.pitch + pitch, ..aim });
    }

    pub(super) fn project(&mut self, projection: Projection) {
        self.controls.spinning = false;
        self.glide(|settings| {
            settings.frame_all();
            settings.projection = Some(projection);
        });
    }

    pub(super) fn fit(&mut self) {
        let aim = self.aim();
        self.glide(|settings| {
            if settings.viewpoint.is_some() {
                settings.set_aim(aim);
            }
            settings.frame_all();
        });
    }

    pub(super) fn toggle_perspective(&mut self) {
        let aim = self.aim();
        self.glide(|settings| settings.set_aim(Aim { perspective: f64::from(aim.perspective < 0.5), ..aim }));
    }

    pub(super) fn toggle_by_level(&mut self) {
        self.glide(|settings| {
            settings.go_home();
            settings.by_level = f64::from(settings.by_level < 0.5);
        });
    }

    pub(super) fn toggle_playback(&mut self) {
        self.controls.playback = self.controls.playback.xor(Some(0.0));
        let levels = self.subject.graph.summary.levels();
        if self.controls.is_playing() && self.settings.level.is_none_or(|level| level >= levels) {
            self.settings.level = Some(1);
        }
    }

    pub(super) fn go_to_level(&mut self, level: Option<u32>) {
        self.controls.playback = None;
        self.settings.level = level.map(|level| level.min(self.subject.graph.summary.levels()).max(1));
    }

    pub(super) fn step_level(&mut self, step: i32) {
        self.go_to_level(Some(self.settings.level.map_or(1, |level| level.saturating_add_signed(step))));
    }

    pub(super) fn name_of(&self, member: Member) -> String {
        self.subject.groups.name(&self.subject.graph, member)
    }

    /// The macro vertex that `member` is, or else the one around it.
    pub(super) fn macro_at(&self, member: Member) -> Option<u32> {
        let groups = &self.subject.groups;
        let own = if let Member::Group(group) = member { Some(group) } else { None };
        own.into_iter().chain(groups.around(member)).find(|&group| groups.get(group).nesting.is_some())
    }

    pub(super) fn is_open(&self, group: u32) -> bool {
        self.subject.openness_of(&self.name_of(Member::Group(group)), &self.settings) >= 0.5
    }

    pub(super) fn toggle_open(&mut self, group: u32) {
        let (name, amount) = (self.name_of(Member::Group(group)), f64::from(!self.is_open(group)));
        self.glide(|settings| settings.open.retain(|opening| opening.name != name));
        if self.subject.openness_of(&name, &self.settings) != amount {
            self.settings.open.push(Opening { name, amount });
        }
    }

    pub(super) fn open_to_depth(&mut self, depth: u32) {
        let of_file = self.subject.document.presentation.open.iter().filter(|_| depth == 0);
        let closed = of_file.map(|name| Opening { name: name.clone(), amount: 0.0 }).collect();
        self.glide(|settings| (settings.depth, settings.open) = (depth.into(), closed));
    }

    pub(super) fn set_fold(&mut self, fold: Fold) {
        let settings = &mut self.settings;
        (settings.fold, settings.depth, settings.select) = (Some(fold), 0.0, None);
        settings.open.clear();
        settings.hide.clear();
    }

    pub(super) fn set_parameter(&mut self, name: &str, value: i64) {
        // The best angles differ from size to size, and the picture should not jump.
        let aim = self.aim();
        (self.settings.yaw, self.settings.pitch) =
            (self.settings.yaw.or(Some(aim.yaw)), self.settings.pitch.or(Some(aim.pitch)));
        self.settings.param.retain(|given| given.name != name);
        self.settings.param.push(Assignment { name: name.to_owned(), value });
    }

    /// Moves everything on by one frame.
    pub(super) fn advance(&mut self, ui: &egui::Ui) {
        let now = ui.input(|input| input.time);
        let seconds = self.controls.last_time.map_or(0.0, |last| (now - last).min(0.25));
        self.controls.glide.iter_mut().for_each(|glide| glide.done += seconds / GLIDE_SECONDS);
        self.controls.glide.take_if(|glide| glide.done >= 1.0);
        if self.controls.spinning {
            self.orbit(-DEGREES_PER_SECOND * seconds, 0.0);
        }
        self.play(seconds);
        self.rebuild();
        let is_busy = self.controls.is_moving() || self.controls.is_playing();
        self.controls.last_time = is_busy.then_some(now);
        if is_busy {
            ui.ctx().request_repaint();
        } else if self.controls.rebuild.is_some() {
            ui.ctx().request_repaint_after_secs(0.02);
        }
    }

    fn play(&mut self, seconds: f64) {
        let (Some(within), Some(level)) = (self.controls.playback, self.settings.level) else { return };
        let levels = self.subject.graph.summary.levels();
        let ahead = within + seconds / (PLAYBACK_SECONDS / f64::from(levels)).min(LONGEST_LEVEL_SECONDS);
        let level = (level + ahead as u32).min(levels);
        (self.settings.level, self.controls.playback) = (Some(level), (level < levels).then_some(ahead.fract()));
    }

    /// Keeps the subject in step with the settings. If they cannot be built, they go back to what is shown.
    fn rebuild(&mut self) {
        let Ok(wanted) = Recipe::new(&self.subject.document, &self.settings) else { return };
        self.controls.rebuild.take_if(|(building, _)| *building != wanted);
        if wanted == self.subject.recipe {
            return;
        }
        let (_, task) = self.controls.rebuild.get_or_insert_with(|| {
            let (earlier, recipe) = (self.subject.clone(), wanted.clone());
            (
                wanted,
                Task::spawn(move |progress| Subject::new(earlier.document.clone(), recipe, Some(&earlier), progress)),
            )
        });
        let Some(outcome) = task.poll() else { return };
        (self.controls.rebuild, self.controls.hovered, self.controls.probed_at) = (None, None, None);
        match outcome {
            Ok(subject) => (self.subject, self.controls.fault) = (subject, None),
            Err(error) => {
                self.controls.fault = Some(error).filter(|error| !error.is_cancelled());
                let Recipe { values, inputs, axes, fold } = self.subject.recipe.clone();
                let given = self.subject.document.parameters().iter().zip(values);
                self.settings.param = given.map(|(it, value)| Assignment { name: it.name.clone(), value }).collect();
                (self.settings.inputs, self.settings.axes, self.settings.fold) = (inputs, axes, Some(fold));
            }
        }
    }
}
