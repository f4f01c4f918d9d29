//! Divides the canvas. Nothing here depends on the camera, so the plot keeps its size while the user moves.

use super::offset_axis;
use crate::canvas::{Canvas, axis, legend};
use crate::timeline::model::Trace;
use egui::{Rect, vec2};

const MARGIN: f32 = 12.0;
const HEADING: f32 = 24.0;
const OVERVIEW: f32 = 26.0;

/// A part that is not shown is `Rect::NOTHING`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout {
    pub plot: Rect,
    pub heading: Rect,
    pub legend: Rect,
    pub overview: Rect,
    pub offset_axis: Rect,
    pub time_axis: Rect,
}

impl Layout {
    pub const NOTHING: Self = Self::only(Rect::NOTHING);

    const fn only(plot: Rect) -> Self {
        let none = Rect::NOTHING;
        Self { plot, heading: none, legend: none, overview: none, offset_axis: none, time_axis: none }
    }

    /// `offset_axis_width` comes from `Layout::offset_axis_width`.
    pub fn new(canvas: &Canvas, offset_axis_width: f32, with_overview: bool) -> Self {
        let inner = canvas.area.shrink2(vec2(MARGIN, MARGIN / 2.0));
        if canvas.bare || inner.width() < 160.0 || inner.height() < 140.0 {
            return Self::only(canvas.snap(canvas.area));
        }
        let (heading, rest) = inner.split_top_bottom_at_y(inner.top() + HEADING);
        let (legend, rest) = rest.split_top_bottom_at_y(rest.top() + legend::ROW_HEIGHT);
        let mut plot = rest.with_min_x(rest.left() + offset_axis_width.min(rest.width() / 4.0));
        plot.min.y += 6.0;
        let mut overview = Rect::NOTHING;
        if with_overview {
            overview = canvas.snap(plot.with_min_y(plot.bottom() - OVERVIEW));
            plot.max.y = overview.top();
        }
        let plot = canvas.snap(plot.with_max_y(plot.bottom() - axis::HEIGHT));
        let offset_axis = plot.with_min_x(rest.left()).with_max_x(plot.left());
        let time_axis = plot.with_min_y(plot.bottom()).with_max_y(plot.bottom() + axis::HEIGHT);
        Self { plot, heading, legend, overview, offset_axis, time_axis }
    }

    /// Measures names, so keep the answer.
    pub fn offset_axis_width(canvas: &Canvas, trace: &Trace) -> f32 {
        offset_axis::width(canvas, trace)
    }
}
