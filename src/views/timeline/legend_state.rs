//! The legend of what is in view, and the list that it opens.

use super::camera::Camera;
use super::coloring::{Category, Coloring, Key};
use super::track_layout::TrackLayout;
use crate::error::Result;
use crate::jobs::{Effort, Latest};
use crate::trace::model::Trace;
use egui::Rect;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Legend {
    in_view: Latest<LegendInput, Vec<Category>>,
    last_asked: Option<LegendInput>,
    /// Where the first categories lie.
    pub places: Vec<Rect>,
    pub list: Option<LegendList>,
}

/// The state of the open list.
#[derive(Default)]
pub(super) struct LegendList {
    pub filter: String,
    pub is_whole: bool,
}

/// What decides which categories are in view.
#[derive(Clone)]
pub(super) struct LegendInput {
    pub coloring: Arc<Coloring>,
    pub layout: Arc<TrackLayout>,
    pub camera: Camera,
}

impl PartialEq for LegendInput {
    fn eq(&self, other: &Self) -> bool {
        self.coloring.choice.attribute == other.coloring.choice.attribute
            && Arc::ptr_eq(&self.layout, &other.layout)
            && self.camera == other.camera
    }
}

impl Legend {
    /// `shown` is None if everything is in view. In the background, no job starts until the camera rests. Returns whether
    /// the legend is up to date.
    pub fn poll_or_start(&mut self, trace: &Arc<Trace>, shown: Option<LegendInput>, effort: Effort) -> Result<bool> {
        let is_resting = self.last_asked == shown || matches!(effort, Effort::Now(_));
        self.last_asked.clone_from(&shown);
        let has_names = |shown: &LegendInput| matches!(shown.coloring.key, Key::Categories { total: 1.., .. });
        let Some(shown) = shown.filter(has_names) else { return Ok(self.in_view.forget()) };
        self.in_view.cancel_if(|running| *running != shown);
        if !is_resting {
            return Ok(self.in_view.answers(&shown));
        }
        let trace = trace.clone();
        self.in_view.poll_or_start(shown.clone(), effort, move |progress| {
            shown.coloring.categories_in(&trace, &shown.layout, shown.camera.bounds(), progress)
        })
    }

    /// The first of the categories in view, and how many there are.
    pub fn categories<'a>(&'a self, coloring: &'a Coloring) -> (&'a [Category], usize) {
        let is_current =
            self.in_view.key().is_some_and(|shown| shown.coloring.choice.attribute == coloring.choice.attribute);
        match (self.in_view.value().filter(|_| is_current), &coloring.key) {
            (Some(in_view), _) => (in_view, in_view.len()),
            (None, Key::Categories { listed, total }) => (listed, *total),
            (None, Key::Numbers(_)) => (&[], 0),
        }
    }
}
