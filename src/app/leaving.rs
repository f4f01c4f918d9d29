//! Asks before work is lost: unsaved keyframes, bookmarks and edits, or an export that still runs.

use super::command::Command;
use super::shell::{App, LeaveRequest};
use super::style;
use crate::export::Figure;
use egui::Ui;

#[derive(Clone, Copy, PartialEq)]
enum Loss {
    Work,
    EarlierWork,
    Export,
}

impl App {
    pub fn leave(&mut self, leave: LeaveRequest) {
        self.stop_preview();
        let harmless = self.loss(&leave).is_none();
        self.leaving = Some(leave);
        if harmless { self.go_on() } else { self.context.request_repaint() }
    }

    fn loss(&self, leave: &LeaveRequest) -> Option<Loss> {
        let unsaved = Figure::has_unsaved_work;
        if self.figure.as_ref().is_some_and(unsaved) {
            Some(Loss::Work)
        } else if !matches!(leave, LeaveRequest::Back | LeaveRequest::ClosePane(_)) && self.earlier.iter().any(unsaved)
        {
            Some(Loss::EarlierWork)
        } else {
            (matches!(leave, LeaveRequest::Close) && !self.exports.is_empty()).then_some(Loss::Export)
        }
    }

    /// Shows the question, and carries out the wish to leave as soon as nothing would be lost.
    pub fn settle_leaving(&mut self, ui: &Ui) {
        let Some(leave) = self.leaving.as_ref().filter(|_| self.question.is_none()) else { return };
        let Some(loss) = self.loss(leave) else { return self.go_on() };
        let (title, detail) = match loss {
            Loss::Work => ("Save the view?", "It has edits, bookmarks or keyframes that are in no view file."),
            Loss::EarlierWork => (
                "Leave the earlier view too?",
                "The view that you came from has unsaved edits, bookmarks or keyframes.",
            ),
            Loss::Export => ("An export is still running", "The window will close when it is done."),
        };
        let ((), dismissed) = style::dialog(ui, title, 400.0, |ui| {
            ui.label(detail);
            style::answers(ui, |ui| {
                if loss == Loss::Work && ui.add(style::main_button(ui, "Save")).clicked() {
                    self.run(Command::SaveView);
                }
                if ui.button("Stay").clicked() {
                    self.leaving = None;
                }
                if ui.button(if loss == Loss::Export { "Stop it and close" } else { "Discard" }).clicked() {
                    self.go_on();
                }
            });
        });
        if dismissed {
            self.leaving = None;
        }
    }

    fn go_on(&mut self) {
        match self.leaving.take() {
            Some(LeaveRequest::Close) => self.close(),
            Some(LeaveRequest::ClosePane(index)) => {
                self.forget_panes();
                let figure = self.figure.as_mut().filter(|figure| figure.panes.areas.len() > index.max(1));
                figure.into_iter().for_each(|figure| figure.close_pane(index));
            }
            Some(LeaveRequest::Back) => self.go_back(),
            Some(LeaveRequest::Open(paths)) => self.open_paths(paths),
            Some(LeaveRequest::Show(open_request)) => self.open(*open_request),
            None => {}
        }
        self.context.request_repaint();
    }
}
