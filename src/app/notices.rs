//! Messages over the foot of the picture. News and failed analyses fade; an error stays until dismissed.

use super::load_state::{LoadFailure, Retry};
use super::style;
use crate::error::Error;
use crate::store;
use crate::views::cards;
use egui::Ui;
use std::time::{Duration, Instant};

const NEWS_LASTS: Duration = Duration::from_secs(6);
const FAILED_ANALYSIS_LASTS: Duration = Duration::from_secs(15);

#[derive(Default)]
pub(super) struct Notices {
    error: Option<Error>,
    failed_load: Option<LoadFailure>,
    failed_analysis: Option<(store::Failure, Instant)>,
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
            self.failed_load = None;
        }
    }

    pub fn fail_to_load(&mut self, failure: LoadFailure) {
        if !failure.error.is_cancelled() {
            self.error = None;
            self.failed_load = Some(failure);
        }
    }

    pub fn report(&mut self, failure: store::Failure) {
        self.failed_analysis = Some((failure, Instant::now() + FAILED_ANALYSIS_LASTS));
    }

    pub fn clear_error(&mut self) {
        self.error = None;
        self.failed_load = None;
        self.failed_analysis = None;
    }

    pub fn show(&mut self, ui: &mut Ui) -> Option<Retry> {
        self.news.take_if(|(_, until)| has_passed(ui, *until));
        if let Some((news, _)) = &self.news {
            cards::frame(ui).show(ui, |ui| ui.add(egui::Label::new(news).wrap()));
        }
        self.failed_analysis.take_if(|(failure, until)| {
            has_passed(ui, *until) || show_error(ui, &failure.title, &failure.error, |_| {})
        });
        self.error.take_if(|error| show_error(ui, "", error, |_| {}));
        let mut retry = None;
        self.failed_load.take_if(|failure| {
            show_error(ui, "", &failure.error, |ui| retry = offer_retries(ui, failure)) || retry.is_some()
        });
        retry
    }
}

/// Otherwise it asks for a frame at that time.
fn has_passed(ui: &Ui, time: Instant) -> bool {
    let left = time.checked_duration_since(Instant::now());
    left.inspect(|&left| ui.ctx().request_repaint_after(left)).is_none()
}

/// Returns whether it was dismissed.
fn show_error(ui: &mut Ui, title: &str, error: &Error, remedies: impl FnOnce(&mut Ui)) -> bool {
    let card = cards::frame(ui).stroke((1.0, ui.visuals().error_fg_color)).show(ui, |ui| {
        if !title.is_empty() {
            ui.strong(title);
        }
        cards::describe(ui, error);
        remedies(ui);
        style::answers(ui, |ui| {
            let dismissed = ui.button("Dismiss").clicked() || ui.input(|input| input.key_pressed(egui::Key::Escape));
            if ui.button("Copy").clicked() {
                ui.ctx().copy_text(error.to_string());
            }
            dismissed
        })
    });
    if card.inner {
        ui.ctx().request_repaint();
    }
    card.inner
}

/// A row of buttons for each kind of correction.
pub(super) fn offer_retries(ui: &mut Ui, failure: &LoadFailure) -> Option<Retry> {
    let mut retry = None;
    for offer in &failure.offers {
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| {
            ui.weak(offer.title);
            for &(label, correction) in &offer.choices {
                if ui.button(label).clicked() {
                    retry = Some(failure.retry(correction));
                }
            }
        });
    }
    retry
}
