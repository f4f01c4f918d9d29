//! What one picture of a stack is drawn from.

use crate::axis_range::AxisRange;
use crate::views::stack::arrangement::Arrangement;
use crate::views::stack::chart::Chart;
use crate::views::stack::settings::Settings;
use egui::Rect;

/// One frame's content.
pub(crate) struct StackPlot<'a> {
    pub chart: &'a Chart,
    pub settings: &'a Settings,
    pub title: &'a str,
    pub moving: Option<Transition<'a>>,
    /// The layer to bring out, and the point to mark.
    pub layer: Option<usize>,
    pub point: Option<usize>,
    /// The layer that is selected, which gets a callout.
    pub highlighted: Option<usize>,
    pub selected_time: Option<AxisRange>,
    pub is_busy: bool,
}

/// Layers on their way from another arrangement.
#[derive(Clone, Copy)]
pub(crate) struct Transition<'a> {
    pub from: &'a Arrangement,
    pub progress: f64,
    /// Whether they draw apart on the way, so that each can be followed.
    pub parts: bool,
}

impl StackPlot<'_> {
    pub(super) fn x(&self, plot: Rect, place: f64) -> f32 {
        plot.left() + plot.width() * self.settings.zoom_x.fraction(place) as f32
    }
}
