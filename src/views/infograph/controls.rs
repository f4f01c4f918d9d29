//! What goes on by itself in the window: animations, playback and auto-rotation, and the commands that start them.

use super::settings::{Assignment, MacroOpenness, Projection, Settings};
use super::{Infograph, motion};
use crate::graph::Fold;
use crate::graph::layout::Member;
use crate::scene::OrbitCamera;
use crate::views::{Animation, Direction, PlaybackCommand, Stopwatch};

const ANIMATION_SECONDS: f64 = 0.6;
const DEGREES_PER_SECOND: f64 = 18.0;
/// Playback takes about this long, unless a level would then last longer than the second figure.
const PLAYBACK_SECONDS: f64 = 12.0;
const LONGEST_LEVEL_SECONDS: f64 = 0.6;

impl Infograph {
    pub(super) fn shown_settings(&self) -> Settings {
        let to = &self.settings;
        let Some(animation) = &self.controls.animation else { return to.clone() };
        motion::between(&self.model, &animation.from, to, animation.progress(), to.clone())
    }

    /// Changes the settings, and lets the picture follow smoothly.
    pub(super) fn animate(&mut self, change: impl FnOnce(&mut Settings)) {
        self.controls.animation = Some(Animation::new(self.shown_settings(), ANIMATION_SECONDS));
        change(&mut self.settings);
    }

    pub(super) fn orbit(&self) -> OrbitCamera {
        self.model.orbit(&self.settings)
    }

    /// Turns the camera about its target, at an unchanged scale.
    pub(super) fn orbit_by(&mut self, yaw: f64, pitch: f64) {
        let orbit = self.display.loosened(self.orbit());
        let yaw = (orbit.yaw + yaw + 180.0).rem_euclid(360.0) - 180.0;
        self.settings.set_orbit(OrbitCamera { yaw, pitch: orbit.pitch + pitch, ..orbit });
    }

    pub(super) fn project(&mut self, projection: Projection) {
        self.controls.spin = None;
        self.animate(|settings| {
            settings.frame_all();
            settings.projection = Some(projection);
        });
    }

    pub(super) fn fit(&mut self) {
        let orbit = self.orbit();
        self.animate(|settings| {
            if settings.viewpoint.is_some() {
                settings.set_orbit(orbit);
            }
            settings.frame_all();
        });
    }

    pub(super) fn toggle_spin(&mut self) {
        self.controls.spin = self.controls.spin.is_none().then(Stopwatch::start);
    }

    pub(super) fn toggle_perspective(&mut self) {
        let orbit = self.orbit();
        let perspective = f64::from(orbit.perspective < 0.5);
        self.animate(|settings| settings.set_orbit(OrbitCamera { perspective, ..orbit }));
    }

    pub(super) fn toggle_by_level(&mut self) {
        self.animate(|settings| {
            settings.go_home();
            settings.by_level = f64::from(settings.by_level < 0.5);
        });
    }

    pub(super) fn control_playback(&mut self, command: PlaybackCommand) {
        let level = self.settings.level;
        let last = self.model.graph.summary.levels();
        match command {
            PlaybackCommand::PlayOrPause => {
                self.controls.player.toggle();
                if self.controls.player.is_playing() && level.is_none_or(|level| level >= last) {
                    self.settings.level = Some(1);
                }
            }
            PlaybackCommand::Step(Direction::Back) => self.go_to_level(Some(level.unwrap_or(0).saturating_sub(1))),
            PlaybackCommand::Step(Direction::Forward) => self.go_to_level(Some(level.unwrap_or(0).saturating_add(1))),
            PlaybackCommand::Skip(Direction::Back) => self.go_to_level(Some(1)),
            PlaybackCommand::Skip(Direction::Forward) => self.go_to_level(Some(last)),
        }
    }

    pub(super) fn go_to_level(&mut self, level: Option<u32>) {
        self.controls.player.pause();
        self.settings.level = level.map(|level| level.min(self.model.graph.summary.levels()).max(1));
    }

    pub(super) fn name_of(&self, member: Member) -> String {
        self.model.groups.name(&self.model.graph, member)
    }

    /// The macro vertex that `member` is, or else the one around it.
    pub(super) fn macro_at(&self, member: Member) -> Option<u32> {
        let groups = &self.model.groups;
        let own = if let Member::Group(group) = member { Some(group) } else { None };
        own.into_iter().chain(groups.around(member)).find(|&group| groups.get(group).nesting.is_some())
    }

    pub(super) fn is_open(&self, group: u32) -> bool {
        self.model.openness_of(&self.name_of(Member::Group(group)), &self.settings) >= 0.5
    }

    pub(super) fn toggle_open(&mut self, group: u32) {
        let name = self.name_of(Member::Group(group));
        let amount = f64::from(!self.is_open(group));
        self.animate(|settings| settings.open.retain(|opening| opening.name != name));
        if self.model.openness_of(&name, &self.settings) != amount {
            self.settings.open.push(MacroOpenness { name, amount });
        }
    }

    pub(super) fn open_to_depth(&mut self, depth: u32) {
        let of_file = self.model.graph.presentation.open.iter().filter(|_| depth == 0);
        let closed = of_file.map(|name| MacroOpenness { name: name.clone(), amount: 0.0 }).collect();
        self.animate(|settings| (settings.depth, settings.open) = (depth.into(), closed));
    }

    pub(super) fn set_fold(&mut self, fold: Fold) {
        let settings = &mut self.settings;
        settings.fold = Some(fold);
        settings.depth = 0.0;
        settings.open.clear();
        settings.hide.clear();
    }

    pub(super) fn set_parameter(&mut self, name: &str, value: i64) {
        // The best angles differ from size to size, and the picture should not jump.
        let orbit = self.orbit();
        self.settings.yaw = self.settings.yaw.or(Some(orbit.yaw));
        self.settings.pitch = self.settings.pitch.or(Some(orbit.pitch));
        self.settings.param.retain(|given| given.name != name);
        self.settings.param.push(Assignment { name: name.to_owned(), value });
    }

    /// Moves everything on by one frame.
    pub(super) fn advance(&mut self, ui: &egui::Ui) {
        self.controls.animation.take_if(|animation| animation.advance(ui));
        if let Some(seconds) = self.controls.spin.as_mut().map(Stopwatch::lap) {
            self.orbit_by(-DEGREES_PER_SECOND * seconds, 0.0);
            ui.ctx().request_repaint();
        }
        let level = self.settings.level.unwrap_or(1);
        let last = self.model.graph.summary.levels();
        let speed = (f64::from(last) / PLAYBACK_SECONDS).max(LONGEST_LEVEL_SECONDS.recip());
        if let Some(level) = self.controls.player.advance(ui, level as usize, last as usize, speed) {
            self.settings.level = Some(level as u32);
        }
    }
}
