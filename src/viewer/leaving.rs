//! Asks before work is lost: unsaved keyframes and bookmarks, or an export that still runs.

use super::app::App;
use super::style;
use crate::export::Document;
use egui::Ui;
use std::path::PathBuf;

/// What the user wants that ends the view on screen.
pub(super) enum Leave {
    Close,
    Back,
    Open(Vec<PathBuf>),
    Show(Box<Document>),
}

impl App {
    pub fn leave(&mut self, leave: Leave) {
        self.leaving = Some(leave);
        self.context.request_repaint();
    }

    /// Carries out the wish to leave as soon as nothing would be lost.
    pub fn settle_leaving(&mut self, ui: &Ui) {
        let Some(leave) = self.leaving.as_ref().filter(|_| self.question.is_none()) else { return };
        let unsaved = self.figure.as_ref().is_some_and(|figure| figure.document.unsaved);
        let unsaved_earlier =
            !matches!(leave, Leave::Back) && self.earlier.iter().any(|figure| figure.document.unsaved);
        let exporting = matches!(leave, Leave::Close) && !self.exports.is_empty();
        let (title, loss) = if unsaved {
            ("Save the tour?", "This view has keyframes or bookmarks that are in no view file.")
        } else if unsaved_earlier {
            ("Leave the earlier view too?", "The view that you came from has unsaved keyframes or bookmarks.")
        } else if exporting {
            ("An export is still running", "The window will close when it is done.")
        } else {
            return self.go_on();
        };
        let ((), dismissed) = style::dialog(ui, title, 400.0, |ui| {
            ui.label(loss);
            style::answers(ui, |ui| {
                if unsaved && ui.add(style::main_button(ui, "Save…")).clicked() {
                    self.save_view();
                }
                if ui.button("Cancel").clicked() {
                    self.leaving = None;
                }
                if ui.button("Discard").clicked() {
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
            Some(Leave::Close) => self.close(),
            Some(Leave::Back) => self.go_back(),
            Some(Leave::Open(paths)) => self.open_paths(paths),
            Some(Leave::Show(document)) => self.open_document(*document),
            None => {}
        }
        self.context.request_repaint();
    }
}
