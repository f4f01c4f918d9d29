//! What the view holds.

use super::model::Model;
use super::render::Display;
use super::settings::Settings;
use crate::views::{Animation, BackgroundValue, Player, Stopwatch};

pub(crate) struct Infograph {
    pub(super) settings: Settings,
    pub(super) model: BackgroundValue<Model>,
    pub(super) display: Display,
    pub(super) controls: Controls,
}

impl Infograph {
    pub(super) fn of(model: BackgroundValue<Model>, settings: Settings) -> Self {
        Self { settings, model, display: Display::default(), controls: Controls::default() }
    }
}

#[derive(Default)]
pub(super) struct Controls {
    pub animation: Option<Animation<Settings>>,
    pub player: Player,
    /// Set while the camera rotates by itself.
    pub spin: Option<Stopwatch>,
    /// The solid under the pointer, and where the pointer was when that was found.
    pub hovered: Option<u32>,
    pub probed_at: Option<egui::Pos2>,
    /// The line of code under the pointer.
    pub hovered_line: Option<u32>,
}

impl Controls {
    pub fn is_moving(&self) -> bool {
        self.animation.is_some() || self.spin.is_some()
    }

    pub fn toggle_spin(&mut self) {
        self.spin = self.spin.is_none().then(Stopwatch::start);
    }
}
