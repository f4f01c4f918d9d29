//! The picture, and the notes that float over it.

use super::command::Command;
use super::preview::TourPreview;
use super::shell::App;
use super::surface::Screen;
use super::{notices, style};
use crate::canvas::Canvas;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::interactive::{self, CanvasTarget, SMALLEST_PICTURE};
use crate::jobs::Task;
use crate::store::Analyses;
use crate::views::{Drawn, OutputStyle, cards, widgets};
use egui::{Align2, Rect, RichText, Sense, Ui, emath::GuiRounding};

impl App {
    pub fn picture_area(&mut self, ui: &mut Ui, screen: &Screen) {
        let area = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
        if area.size().min_elem() < SMALLEST_PICTURE {
            return;
        }
        if self.figure.is_some() {
            self.picture(ui, area, screen);
        } else if self.loading.is_none() {
            cards::float(ui, "welcome", area, Align2::CENTER_CENTER, |ui| self.welcome(ui));
        }
        if self.frame_times.shown {
            cards::note(ui, "frame times", area, Align2::RIGHT_TOP, |ui| self.frame_times.show(ui));
        }
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            cards::note(ui, "drop", area, Align2::CENTER_CENTER, |ui| _ = ui.heading("Drop to open"));
        }
        let analyses = self.figure.as_ref().map(|figure| &figure.panes.store.analyses);
        for failure in analyses.map(Analyses::take_failures).unwrap_or_default() {
            self.notices.report(failure);
        }
        let jobs = analyses.map(|analyses| analyses.status().refusable).unwrap_or_default();
        let place =
            if self.figure.is_none() && self.loading.is_some() { Align2::CENTER_CENTER } else { Align2::CENTER_BOTTOM };
        cards::float(ui, "notices", area, place, |ui| {
            if let Some(retry) = self.notices.show(ui) {
                self.retry(retry);
            }
            if let Some((_, question)) = &mut self.question {
                question.offer_typing(ui);
            }
            let loading = self.loading.iter().map(|loading| loading.task.progress());
            let opening = self.opening_pane.iter().map(|pane| pane.task.progress());
            for progress in loading.chain(opening).chain(&jobs).chain(self.exports.iter().map(Task::progress)) {
                cards::frame(ui).show(ui, |ui| widgets::progress(ui, progress));
            }
        });
    }

    fn picture(&mut self, ui: &mut Ui, area: Rect, screen: &Screen) {
        let Some(figure) = &mut self.figure else { return };
        let response = ui.allocate_rect(area, Sense::click_and_drag());
        self.picture_size = area.size();
        let caption = self.preview.as_ref().and_then(TourPreview::caption);
        let mut target = WindowTarget { screen, preview: self.preview.as_mut() };
        interactive::show(ui, &response, figure, caption.as_ref(), &mut target);
        self.pane_marks(ui, area);
    }

    fn welcome(&mut self, ui: &mut Ui) {
        ui.label(RichText::new("Nothing is open").size(22.0).strong());
        ui.add_space(6.0);
        if let Some(failure) = self.first_failure.as_ref().filter(|failure| !failure.error.is_cancelled()) {
            cards::describe(ui, &failure.error);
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

struct WindowTarget<'a> {
    screen: &'a Screen,
    preview: Option<&'a mut TourPreview>,
}

impl CanvasTarget for WindowTarget<'_> {
    fn paint(
        &mut self,
        ui: &Ui,
        area: Rect,
        style: &OutputStyle,
        draw: impl FnOnce(&mut Canvas, &Gpu) -> Result<Drawn>,
    ) -> Result<Drawn> {
        let mut canvas = Canvas::new(ui.ctx(), area, style.colors(), style.bare);
        let mut drawn = draw(&mut canvas, &self.screen.gpu)?;
        if let Some(preview) = &mut self.preview {
            let caption = preview.caption();
            drawn = drawn.and(preview.cross_fade.draw(&mut canvas, &self.screen.gpu, caption.as_ref())?);
        }
        self.screen.painter.place(canvas, &ui.painter_at(area));
        Ok(drawn)
    }
}
