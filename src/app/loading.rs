//! Opens inputs in the background. The view on screen stays until the next one is ready.

use super::attempt::Attempt;
use super::column_dialog::{ColumnDialog, Outcome};
use super::load_state::{Failure, Loading, Purpose, Retry};
use super::recent;
use super::shell::{App, Leave};
use super::watch::Watch;
use crate::catalog::{self, Recipe};
use crate::export::{Document, Figure};
use crate::jobs::Task;
use crate::views::{Request, SharedTrace};
use std::path::PathBuf;

impl App {
    pub fn open_paths(&mut self, paths: Vec<PathBuf>) {
        self.open(Attempt::at_paths(paths, self.look().clone()));
    }

    pub fn open(&mut self, attempt: Attempt) {
        self.load(Purpose::Open, attempt);
    }

    pub fn retry(&mut self, Retry { attempt, purpose, asks_for_columns }: Retry) {
        match purpose {
            _ if asks_for_columns => self.column_dialog = Some(ColumnDialog::after_failure(attempt)),
            Purpose::Open => self.leave(Leave::Show(Box::new(attempt))),
            Purpose::Branch => self.load(purpose, attempt),
            // The view may have been changed since the failure.
            Purpose::Reload => self.reload_as(|document| attempt.moved_to(document)),
        }
    }

    pub fn show_column_dialog(&mut self, ui: &egui::Ui) {
        let Some(outcome) = self.column_dialog.as_mut().and_then(|dialog| dialog.show(ui).transpose()) else { return };
        let failed = self.column_dialog.take().and_then(|dialog| dialog.failed);
        let on_screen = self.figure.as_ref().map(|figure| Attempt::at_document(figure.snapshot()));
        match (outcome, failed, on_screen) {
            (Err(error), ..) => self.notices.fail(error),
            (Ok(Outcome::Chosen { choices, changes_kind }), Some(failed), _) => {
                self.leave(Leave::Show(Box::new(failed.with_columns(&choices, changes_kind))));
            }
            (Ok(Outcome::Chosen { choices, changes_kind }), None, Some(shown)) => {
                let purpose = if changes_kind { Purpose::Branch } else { Purpose::Reload };
                self.load(purpose, shown.with_columns(&choices, changes_kind));
            }
            _ => {}
        }
        self.context.request_repaint();
    }

    pub fn branch(&mut self, request: Request) {
        self.stop_preview();
        let Some(Document { recipe, look, .. }) = self.figure.as_ref().map(Figure::snapshot) else { return };
        match catalog::kind(request.view) {
            Ok(kind) => {
                let recipe = Recipe { kind, inputs: recipe.named_inputs(), settings: request.settings, ..recipe };
                let shared = self.figure.as_ref().and_then(|figure| figure.view.trace());
                self.load_sharing(Purpose::Branch, Attempt::at_document(Document::new(recipe, look)), shared);
            }
            Err(error) => self.notices.fail(error),
        }
    }

    pub fn go_back(&mut self) {
        if let Some(earlier) = self.earlier.pop() {
            self.loading = None;
            let left = self.show(earlier);
            discard(left);
        }
    }

    pub fn reload(&mut self) {
        self.reload_as(Attempt::at_document);
    }

    pub fn reload_as(&mut self, attempt: impl FnOnce(Document) -> Attempt) {
        self.stop_preview();
        if let Some(document) = self.figure.as_ref().map(Figure::snapshot) {
            self.load(Purpose::Reload, attempt(document));
        }
    }

    fn load(&mut self, purpose: Purpose, attempt: Attempt) {
        self.load_sharing(purpose, attempt, None);
    }

    fn load_sharing(&mut self, purpose: Purpose, attempt: Attempt, shared: Option<SharedTrace>) {
        let wanted = attempt.clone();
        let task = Task::spawn(move |progress| Figure::load_sharing(wanted.into_document()?, shared, progress));
        self.loading = Some(Loading { task, attempt, purpose });
        self.context.request_repaint();
    }

    pub fn poll_loading(&mut self) {
        if self.loading.is_none() && self.watch.as_ref().is_some_and(Watch::take_change) {
            self.reload();
        }
        let Some(Loading { task, .. }) = &mut self.loading else { return };
        let Some(outcome) = task.poll_unless_cancelled() else { return };
        let Some(Loading { attempt, purpose, .. }) = self.loading.take() else { return };
        match outcome.map_err(|error| Failure::new(error, attempt, purpose)) {
            Ok(figure) => self.arrive(figure, purpose),
            Err(failure) if self.figure.is_none() => self.first_failure = Some(failure),
            Err(failure) => self.notices.fail_to_load(failure),
        }
    }

    fn arrive(&mut self, mut figure: Figure, purpose: Purpose) {
        match (purpose, &self.figure) {
            (Purpose::Open, _) => {
                self.recent = recent::remember(&figure.document);
                self.tour_shown |= !figure.document.keyframes.is_empty();
            }
            // Keyframes may have been edited meanwhile.
            (Purpose::Reload, Some(shown)) => {
                let reading = std::mem::replace(&mut figure.document, shown.snapshot()).recipe.reading;
                figure.document.recipe.reading = reading;
                figure.saved_user_edits.clone_from(&shown.saved_user_edits);
            }
            _ => {}
        }
        self.notices.clear_error();
        self.first_failure = None;
        let left = self.show(figure);
        match purpose {
            Purpose::Open => discard((left, std::mem::take(&mut self.earlier))),
            Purpose::Branch => self.earlier.extend(left),
            Purpose::Reload => {
                discard(left);
                self.notices.tell("Reloaded");
            }
        }
    }

    /// Returns the figure that was on screen.
    fn show(&mut self, figure: Figure) -> Option<Figure> {
        let follows = figure.view.about().follows_changes;
        self.watch = follows.then(|| Watch::new(figure.document.data_files(), self.context.clone()));
        self.stop_preview();
        self.thumbnails = Default::default();
        self.tour_history = Default::default();
        self.figure.replace(figure)
    }
}

/// Freeing a large model takes longer than a frame.
fn discard(data: impl Send + 'static) {
    std::thread::spawn(move || drop(data));
}
