//! Opens inputs in the background. The view on screen stays until the next one is ready.

use super::app::App;
use super::recent;
use super::watch::Watch;
use crate::catalog::{self, Recipe};
use crate::error::Result;
use crate::export::{Document, Figure};
use crate::input::Task;
use crate::view::Request;
use std::path::PathBuf;

pub(super) struct Loading {
    pub task: Task<Figure>,
    purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Open,
    /// The same inputs in another view, with a way back.
    Branch,
    Reload,
}

impl App {
    pub fn open_paths(&mut self, paths: Vec<PathBuf>) {
        let look = self.look().clone();
        self.load(Purpose::Open, move || Document::for_paths(paths, look));
    }

    pub fn open_document(&mut self, document: Document) {
        self.load(Purpose::Open, move || Ok(document));
    }

    pub fn branch(&mut self, request: Request) {
        let Some(figure) = &self.figure else { return };
        let Document { recipe, look, .. } = figure.snapshot();
        self.load(Purpose::Branch, move || {
            let (kind, inputs) = (catalog::kind(request.view)?, recipe.named_inputs());
            Ok(Document::new(Recipe { kind, inputs, settings: request.settings, ..recipe }, look))
        });
    }

    pub fn go_back(&mut self) {
        if let Some(earlier) = self.earlier.pop() {
            self.loading = None;
            let left = self.show(earlier);
            discard(left);
        }
    }

    pub fn reload(&mut self) {
        self.stop_preview();
        if let Some(document) = self.figure.as_ref().map(Figure::snapshot) {
            self.load(Purpose::Reload, move || Ok(document));
        }
    }

    fn load(&mut self, purpose: Purpose, document: impl FnOnce() -> Result<Document> + Send + 'static) {
        let task = Task::spawn(move |progress| Figure::load(document()?, progress));
        self.loading = Some(Loading { task, purpose });
        self.context.request_repaint();
    }

    pub fn poll_loading(&mut self) {
        if self.loading.is_none() && self.watch.as_ref().is_some_and(Watch::take_change) {
            self.reload();
        }
        let Some(Loading { task, purpose }) = &mut self.loading else { return };
        // A cancelled job may take a while to notice.
        let (purpose, cancelled) = (*purpose, task.progress().check().err().map(Err));
        let Some(outcome) = cancelled.or_else(|| task.poll()) else { return };
        self.loading = None;
        match outcome {
            Ok(figure) => self.arrive(figure, purpose),
            Err(error) if self.figure.is_none() => self.first_failure = Some(error),
            Err(error) => self.notices.fail(error),
        }
    }

    fn arrive(&mut self, mut figure: Figure, purpose: Purpose) {
        match (purpose, &self.figure) {
            (Purpose::Open, _) => {
                self.recent = recent::remember(&figure.document);
                self.tour_shown |= !figure.document.keyframes.is_empty();
            }
            // Keyframes may have been edited meanwhile.
            (Purpose::Reload, Some(shown)) => figure.document = shown.snapshot(),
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
        self.figure.replace(figure)
    }
}

/// Freeing a large model takes longer than a frame.
fn discard(data: impl Send + 'static) {
    std::thread::spawn(move || drop(data));
}
