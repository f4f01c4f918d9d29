//! Opens inputs in the background. The view on screen stays until the next one is ready.

use super::column_dialog::{ColumnAnswer, ColumnDialog};
use super::load_state::{LoadFailure, LoadPurpose, Loading, Retry};
use super::open_request::OpenRequest;
use super::recent;
use super::shell::{App, LeaveRequest};
use super::watch::Watch;
use crate::export::{Document, Figure};
use crate::jobs::Task;
use crate::store::Datasets;
use crate::views::ViewKind;
use std::path::PathBuf;
use std::sync::Arc;

impl App {
    pub fn open_paths(&mut self, paths: Vec<PathBuf>) {
        self.open(OpenRequest::at_paths(paths, self.style().clone()));
    }

    pub fn open(&mut self, open_request: OpenRequest) {
        self.load(LoadPurpose::Open, open_request);
    }

    pub fn retry(&mut self, Retry { open_request, purpose, asks_for_columns }: Retry) {
        match purpose {
            _ if asks_for_columns => self.column_dialog = Some(ColumnDialog::after_failure(open_request)),
            LoadPurpose::Open => self.leave(LeaveRequest::Show(Box::new(open_request))),
            LoadPurpose::Branch | LoadPurpose::Scene(_) => self.load(purpose, open_request),
            // The view may have been changed since the failure.
            LoadPurpose::Reload => self.reload_as(|document| open_request.moved_to(document)),
        }
    }

    pub fn show_column_dialog(&mut self, ui: &egui::Ui) {
        let Some(outcome) = self.column_dialog.as_mut().and_then(|dialog| dialog.show(ui).transpose()) else { return };
        let failed = self.column_dialog.take().and_then(|dialog| dialog.failed);
        let on_screen = self.figure.as_ref().map(|figure| OpenRequest::at_document(figure.snapshot()));
        match (outcome, failed, on_screen) {
            (Err(error), ..) => self.notices.fail(error),
            (Ok(ColumnAnswer::Apply { choices, changes_kind }), Some(failed), _) => {
                self.leave(LeaveRequest::Show(Box::new(failed.with_columns(&choices, changes_kind))));
            }
            (Ok(ColumnAnswer::Apply { choices, changes_kind }), None, Some(shown)) => {
                let purpose = if changes_kind { LoadPurpose::Branch } else { LoadPurpose::Reload };
                self.load(purpose, shown.with_columns(&choices, changes_kind));
            }
            _ => {}
        }
        self.context.request_repaint();
    }

    /// Shows the same inputs in another view alone, with a way back.
    pub fn branch(&mut self, kind: &'static ViewKind) {
        self.stop_preview();
        let Some(figure) = &self.figure else { return };
        let scene = &figure.document.scene;
        let document = Document::new(scene.spec.clone().shown_as(kind), scene.style.clone());
        // A table is read again, since each view gives its columns other roles.
        let data = Some(figure.panes.store.data.clone()).filter(|data| data.trace().is_some());
        self.load_sharing(LoadPurpose::Branch, OpenRequest::at_document(document), data);
    }

    pub fn go_to_scene(&mut self, index: usize) {
        self.stop_preview();
        if let Some(document) = self.figure.as_ref().map(Figure::snapshot) {
            self.load(LoadPurpose::Scene(index), OpenRequest::at_document(document.showing(index)));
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
        self.reload_as(OpenRequest::at_document);
    }

    pub fn reload_as(&mut self, open_request: impl FnOnce(Document) -> OpenRequest) {
        self.stop_preview();
        if let Some(document) = self.figure.as_ref().map(Figure::snapshot) {
            self.load(LoadPurpose::Reload, open_request(document));
        }
    }

    fn load(&mut self, purpose: LoadPurpose, open_request: OpenRequest) {
        self.load_sharing(purpose, open_request, None);
    }

    fn load_sharing(&mut self, purpose: LoadPurpose, open_request: OpenRequest, shared: Option<Arc<Datasets>>) {
        let wanted = open_request.clone();
        let task = Task::spawn(move |progress| Figure::load_sharing(wanted.into_document()?, shared, progress));
        self.loading = Some(Loading { task, open_request, purpose });
        self.context.request_repaint();
    }

    pub fn poll_loading(&mut self) {
        if self.loading.is_none() && self.watch.as_ref().is_some_and(Watch::take_change) {
            self.reload();
        }
        let Some(Loading { task, .. }) = &mut self.loading else { return };
        let Some(outcome) = task.poll_unless_cancelled() else { return };
        let Some(Loading { open_request, purpose, .. }) = self.loading.take() else { return };
        match outcome.map_err(|error| LoadFailure::new(error, open_request, purpose)) {
            Ok(figure) => self.arrive(figure, purpose),
            Err(failure) if self.figure.is_none() => self.first_failure = Some(failure),
            Err(failure) => self.notices.fail_to_load(failure),
        }
    }

    fn arrive(&mut self, mut figure: Figure, purpose: LoadPurpose) {
        match (purpose, &self.figure) {
            (LoadPurpose::Open, _) => {
                self.recent = recent::remember(&figure.document);
                self.tour_shown |= !figure.document.scene.keyframes.is_empty();
            }
            // Keyframes may have been edited meanwhile.
            (LoadPurpose::Reload, Some(shown)) => {
                if figure.panes.kinds().eq(shown.panes.kinds()) {
                    let reading = std::mem::replace(&mut figure.document, shown.snapshot()).scene.spec.reading;
                    figure.document.scene.spec.reading = reading;
                }
                figure.saved_user_edits.clone_from(&shown.saved_user_edits);
            }
            (LoadPurpose::Scene(index), Some(shown)) => {
                figure.document = Document { unsaved: shown.has_unsaved_work(), ..shown.snapshot().showing(index) };
            }
            _ => {}
        }
        self.notices.clear_error();
        self.first_failure = None;
        let left = self.show(figure);
        match purpose {
            LoadPurpose::Open => discard((left, std::mem::take(&mut self.earlier))),
            LoadPurpose::Branch => self.earlier.extend(left),
            LoadPurpose::Scene(_) => discard(left),
            LoadPurpose::Reload => {
                discard(left);
                self.notices.tell("Reloaded");
            }
        }
    }

    /// Returns the figure that was on screen.
    fn show(&mut self, figure: Figure) -> Option<Figure> {
        let follows = figure.panes.kinds().all(|kind| kind.info.follows_changes);
        self.watch = follows.then(|| Watch::new(figure.document.scene.data_files(), self.context.clone()));
        self.forget_panes();
        self.figure.replace(figure)
    }

    /// Drops all that holds settings for the present panes, before those change.
    pub fn forget_panes(&mut self) {
        self.stop_preview();
        self.opening_pane = None;
        self.thumbnails = Default::default();
        self.tour_history = Default::default();
    }
}

/// Freeing a large model takes longer than a frame.
fn discard(data: impl Send + 'static) {
    std::thread::spawn(move || drop(data));
}
