//! The picture, and the notes that float over it.

use super::command::Command;
use super::preview::TourPreview;
use super::shell::App;
use super::surface::Screen;
use super::{notices, style};
use crate::canvas::Canvas;
use crate::export::Caption;
use crate::jobs::Task;
use crate::views::{DrawMode, Drawn, Status, widgets};
use egui::{Align2, Rect, RichText, Sense, Ui, Vec2, emath::GuiRounding};

/// Below this size, in points, no view has room for its axes.
const SMALLEST_PICTURE: f32 = 48.0;
const CARD_WIDTH: f32 = 460.0;

impl App {
    pub fn picture_area(&mut self, ui: &mut Ui, screen: &Screen) {
        let area = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
        if area.size().min_elem() < SMALLEST_PICTURE {
            return;
        }
        if self.figure.is_some() {
            self.picture(ui, area, screen);
        } else if self.loading.is_none() {
            float(ui, "welcome", area, Align2::CENTER_CENTER, |ui| self.welcome(ui));
        }
        if self.frame_times.shown {
            note(ui, "frame times", area, Align2::RIGHT_TOP, |ui| self.frame_times.show(ui));
        }
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            note(ui, "drop", area, Align2::CENTER_CENTER, |ui| _ = ui.heading("Drop to open"));
        }
        let Status { job, refusal } = self.figure.as_mut().map(|figure| figure.view.status()).unwrap_or_default();
        refusal.into_iter().for_each(|error| self.notices.refuse(error));
        let place =
            if self.figure.is_none() && self.loading.is_some() { Align2::CENTER_CENTER } else { Align2::CENTER_BOTTOM };
        float(ui, "notices", area, place, |ui| {
            if let Some(retry) = self.notices.show(ui) {
                self.retry(retry);
            }
            if let Some((_, question)) = &mut self.question {
                question.offer_typing(ui);
            }
            let loading = self.loading.iter().map(|loading| loading.task.progress());
            for progress in loading.chain(&job).chain(self.exports.iter().map(Task::progress)) {
                style::card(ui).show(ui, |ui| widgets::progress(ui, progress));
            }
        });
    }

    fn picture(&mut self, ui: &mut Ui, area: Rect, screen: &Screen) {
        let Some(figure) = &mut self.figure else { return };
        let response = ui.allocate_rect(area, Sense::click_and_drag());
        let layer = ui.painter_at(area);
        if ui.memory(|memory| memory.top_modal_layer().is_none()) {
            figure.view.interact(ui, &response);
        }
        self.picture_size = area.size();
        let style = &figure.document.style;
        let caption = self.preview.as_ref().and_then(TourPreview::caption);
        let mut canvas = Canvas::new(ui.ctx(), area, style.colors(), style.bare);
        match Caption::under(caption.as_ref(), &mut canvas, |canvas| {
            figure.view.draw(canvas, &screen.gpu, DrawMode::Live)
        }) {
            Ok(drawn) => {
                screen.painter.place(canvas, &layer);
                if drawn == Drawn::Refining {
                    note(ui, "refining", area, Align2::RIGHT_BOTTOM, |ui| _ = ui.weak("Refining…"));
                    ui.ctx().request_repaint();
                }
            }
            Err(error) => float(ui, "cannot draw", area, Align2::CENTER_CENTER, |ui| notices::describe(ui, &error)),
        }
    }

    fn welcome(&mut self, ui: &mut Ui) {
        ui.label(RichText::new("Nothing is open").size(22.0).strong());
        ui.add_space(6.0);
        if let Some(failure) = self.first_failure.as_ref().filter(|failure| !failure.error.is_cancelled()) {
            notices::describe(ui, &failure.error);
            if let Some(retry) = notices::offer_retries(ui, failure) {
                self.retry(retry);
            }
            ui.add_space(6.0);
        }
        ui.weak("Drop a file here, or pick one of the demos above.");
        ui.add_space(6.0);
        if ui.horizontal(|ui| ui.add(style::main_button(ui, "Open…"))).inner.clicked() {
            self.run(Command::Open);
        }
    }
}

fn anchored(id: &str, area: Rect, place: Align2) -> egui::Area {
    let at = place.pos_in_rect(&area.shrink2(Vec2::splat(12.0)));
    egui::Area::new(egui::Id::unique(id)).pivot(place).fixed_pos(at).fade_in(false)
}

fn float(ui: &Ui, id: &str, area: Rect, place: Align2, content: impl FnOnce(&mut Ui)) {
    anchored(id, area, place).show(ui.ctx(), |ui| {
        ui.set_max_width(CARD_WIDTH.min(area.width() - 24.0));
        content(ui);
    });
}

/// A card that the pointer passes through.
fn note(ui: &Ui, id: &str, area: Rect, place: Align2, content: impl FnOnce(&mut Ui)) {
    anchored(id, area, place).interactable(false).show(ui.ctx(), |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        ui.style_mut().interaction.selectable_labels = false;
        style::card(ui).inner_margin(egui::Margin::symmetric(10, 5)).show(ui, content);
    });
}
