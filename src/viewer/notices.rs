//! Messages over the foot of the picture. Good news fades; an error stays until it is dismissed.

use super::style;
use crate::error::Error;
use egui::Ui;
use std::time::{Duration, Instant};

const NEWS_LASTS: Duration = Duration::from_secs(6);

#[derive(Default)]
pub(super) struct Notices {
    error: Option<Error>,
    news: Option<(String, Instant)>,
}

impl Notices {
    pub fn tell(&mut self, news: impl Into<String>) {
        self.news = Some((news.into(), Instant::now() + NEWS_LASTS));
    }

    /// What the user cancelled is no news to them.
    pub fn fail(&mut self, error: Error) {
        if !error.is_cancelled() {
            self.error = Some(error);
        }
    }

    pub fn clear_error(&mut self) {
        self.error = None;
    }

    pub fn show(&mut self, ui: &mut Ui) {
        self.news.take_if(|(_, until)| *until <= Instant::now());
        if let Some((news, until)) = &self.news {
            style::card(ui).show(ui, |ui| ui.add(egui::Label::new(news).wrap()));
            ui.ctx().request_repaint_after(until.saturating_duration_since(Instant::now()));
        }
        if let Some(error) = &self.error {
            let card = style::card(ui).stroke((1.0, ui.visuals().error_fg_color));
            if card.show(ui, |ui| show_error(ui, error)).inner {
                self.error = None;
            }
        }
    }
}

/// Returns whether it was dismissed.
fn show_error(ui: &mut Ui, error: &Error) -> bool {
    describe(ui, error);
    style::answers(ui, |ui| {
        let dismissed = ui.button("Dismiss").clicked() || ui.input(|input| input.key_pressed(egui::Key::Escape));
        if ui.button("Copy").clicked() {
            ui.ctx().copy_text(error.to_string());
        }
        dismissed
    })
}

pub(super) fn describe(ui: &mut Ui, error: &Error) {
    let text = error.to_string();
    let (cause, remedy) = text.split_once('\n').unwrap_or((&text, ""));
    ui.add(egui::Label::new(egui::RichText::new(cause).color(ui.visuals().error_fg_color)).wrap());
    for line in remedy.lines() {
        ui.add(egui::Label::new(line.trim_start()).wrap());
    }
}
