//! What moves by itself in the window: steps that play, and pictures that ease to new settings.

use super::Easing;
use crate::platform::Instant;
use egui::{Button, Key, Ui};

/// The time from frame to frame.
pub(crate) struct Stopwatch(Instant);

impl Stopwatch {
    pub fn start() -> Self {
        Self(Instant::now())
    }

    /// Seconds since the last lap. A stall counts as one slow frame, so that nothing is skipped unseen.
    pub fn lap(&mut self) -> f64 {
        const LONGEST_FRAME: f64 = 0.3;
        std::mem::replace(&mut self.0, Instant::now()).elapsed().as_secs_f64().min(LONGEST_FRAME)
    }
}

/// The settings are already the new ones; only the picture is on its way from `from`.
pub(crate) struct Animation<T> {
    pub from: T,
    seconds: f64,
    passed: f64,
    stopwatch: Stopwatch,
}

impl<T> Animation<T> {
    pub fn new(from: T, seconds: f64) -> Self {
        Self { from, seconds, passed: 0.0, stopwatch: Stopwatch::start() }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        Easing::Smooth.apply(self.passed / self.seconds)
    }

    /// Moves it on by a frame. Returns whether it has arrived.
    pub fn advance(&mut self, ui: &Ui) -> bool {
        ui.ctx().request_repaint();
        self.passed += self.stopwatch.lap();
        self.passed >= self.seconds
    }
}

/// Turns time into whole steps.
#[derive(Default)]
pub(crate) struct Player {
    /// None while paused.
    stopwatch: Option<Stopwatch>,
    /// The part of a step that has passed.
    carry: f64,
}

impl Player {
    pub fn is_playing(&self) -> bool {
        self.stopwatch.is_some()
    }

    pub fn toggle(&mut self) {
        *self = Self { stopwatch: (!self.is_playing()).then(Stopwatch::start), carry: 0.0 };
    }

    pub fn pause(&mut self) {
        self.stopwatch = None;
    }

    /// The step that `now` has become at `speed` steps a second, while playing. It pauses at `last`.
    pub fn advance(&mut self, ui: &Ui, now: usize, last: usize, speed: f64) -> Option<usize> {
        let passed = self.carry + self.stopwatch.as_mut()?.lap() * speed;
        let step = (now + passed as usize).min(last);
        self.carry = passed.fract();
        if step == last {
            self.pause();
        }
        // Often enough that no lap is taken for a stall.
        ui.ctx().request_repaint_after_secs(((1.0 - self.carry) / speed).min(0.1) as f32);
        Some(step)
    }
}

/// What the user asks of a player.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PlaybackCommand {
    PlayOrPause,
    Step(Direction),
    Skip(Direction),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Back,
    Forward,
}

impl PlaybackCommand {
    pub fn of_key(key: Key) -> Option<Self> {
        match key {
            Key::Space => Some(Self::PlayOrPause),
            Key::ArrowLeft => Some(Self::Step(Direction::Back)),
            Key::ArrowRight => Some(Self::Step(Direction::Forward)),
            Key::OpenBracket => Some(Self::Skip(Direction::Back)),
            Key::CloseBracket => Some(Self::Skip(Direction::Forward)),
            _ => None,
        }
    }

    /// A row of buttons. `skips` says where skipping back and forward leads.
    pub fn buttons(ui: &mut Ui, player: &Player, skips: [&str; 2]) -> Option<Self> {
        let buttons = [
            (Self::Skip(Direction::Back), "⏮", skips[0], "["),
            (Self::Step(Direction::Back), "−1", "One back", "←"),
            (Self::PlayOrPause, if player.is_playing() { "⏸" } else { "⏵" }, "Play or pause", "Space"),
            (Self::Step(Direction::Forward), "+1", "One on", "→"),
            (Self::Skip(Direction::Forward), "⏭", skips[1], "]"),
        ];
        let size = [(ui.available_width() - 4.0 * ui.spacing().item_spacing.x) / 5.0, 24.0];
        let mut pressed = None;
        ui.horizontal(|ui| {
            for (wish, icon, help, key) in buttons {
                if ui.add_sized(size, Button::new(icon)).on_hover_text(format!("{help}   {key}")).clicked() {
                    pressed = Some(wish);
                }
            }
        });
        pressed
    }
}
