//! Divides the canvas. Nothing here depends on the camera, so the plot keeps its size while the user moves.

use crate::canvas::{Canvas, axis, heading, legend};
use egui::{Rect, Vec2, vec2};

const OVERVIEW: f32 = 26.0;
/// Above each bar, for its name.
const CAPTION: f32 = 18.0;
const ROW_BAR: f32 = 44.0;
const MARK_NAMES: f32 = 15.0;
/// Between plots that stand side by side.
const GRID_GAP: Vec2 = vec2(24.0, 9.0);
/// Of one of those, with its name and its bars.
const SMALLEST_CELL: Vec2 = vec2(140.0, 76.0);
/// The width over the height that suits such a cell.
const CELL_ASPECT: f32 = 2.0;
const CELL_NAME: f32 = 20.0;
const CELL_ROW_BAR: f32 = 24.0;

/// A part that is not shown is `Rect::NOTHING`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ChartLayout {
    pub plot: Rect,
    pub heading: Rect,
    pub legend: Rect,
    /// Above the plot, for the names of tags and other marks.
    pub mark_names: Rect,
    pub overview: Rect,
    pub offset_axis: Rect,
    pub time_axis: Rect,
    /// The bars under the plot, with their captions.
    pub under: Rect,
    pub row_bar: Rect,
    /// In the right margin. Only the window has one.
    pub scroll_bar: Rect,
    bar_count: usize,
}

/// What stands around the plot.
#[derive(Default)]
pub(crate) struct Parts {
    pub offset_axis_width: f32,
    pub is_in_window: bool,
    /// How many are wanted under the plot.
    pub bars: usize,
    pub has_row_bar: bool,
    pub has_marks: bool,
}

impl ChartLayout {
    pub const fn only(plot: Rect) -> Self {
        let none = Rect::NOTHING;
        Self {
            plot,
            heading: none,
            legend: none,
            mark_names: none,
            overview: none,
            offset_axis: none,
            time_axis: none,
            under: none,
            row_bar: none,
            scroll_bar: none,
            bar_count: 0,
        }
    }

    pub fn new(canvas: &Canvas, parts: Parts) -> Self {
        let Parts { offset_axis_width, is_in_window, bars, .. } = parts;
        let inner = canvas.area.shrink2(heading::MARGIN);
        if canvas.bare || inner.width() < 160.0 || inner.height() < 140.0 {
            return Self::only(canvas.snap(canvas.area));
        }
        let (heading, rest) = inner.split_top_bottom_at_y(inner.top() + heading::HEIGHT);
        let (legend, rest) = rest.split_top_bottom_at_y(rest.top() + legend::ROW_HEIGHT);
        let mut plot = rest.with_min_x(rest.left() + offset_axis_width.min(rest.width() / 4.0));
        plot.min.y += if parts.has_marks { MARK_NAMES } else { axis::HEADROOM };
        let with_row_bar = parts.has_row_bar && plot.width() > 10.0 * ROW_BAR;
        if with_row_bar {
            plot.max.x -= ROW_BAR + 6.0;
        }
        let mut overview = Rect::NOTHING;
        if is_in_window {
            overview = canvas.snap(plot.with_min_y(plot.bottom() - OVERVIEW));
            plot.max.y = overview.top();
        }
        let column = canvas.snap(plot.with_max_y(plot.bottom() - axis::HEIGHT));
        let bar_height = (column.height() / 25.0).clamp(20.0, 40.0);
        let layout = Self { heading, legend, overview, ..Self::with_bars(canvas, column, bars, bar_height) };
        let plot = layout.plot;
        let row_bar = canvas.snap(plot.with_min_x(rest.right() - ROW_BAR).with_max_x(rest.right()));
        Self {
            mark_names: plot.with_min_y(legend.bottom()).with_max_y(plot.top()),
            offset_axis: plot.with_min_x(rest.left()).with_max_x(plot.left()),
            row_bar: shown_if(with_row_bar, row_bar),
            scroll_bar: shown_if(is_in_window, plot.with_min_x(rest.right()).with_max_x(canvas.area.right())),
            ..layout
        }
    }

    /// A plot with as many `bars` under it as have room in `column`, and the time axis under that.
    fn with_bars(canvas: &Canvas, column: Rect, bars: usize, bar_height: f32) -> Self {
        let each = CAPTION + bar_height.round();
        let bar_count = bars.min((column.height() / 2.0 / each) as usize);
        let plot = canvas.snap(column.with_max_y(column.bottom() - bar_count as f32 * each));
        let under = shown_if(bar_count > 0, column.with_min_y(plot.bottom()));
        let time_axis = column.with_min_y(column.bottom()).with_max_y(column.bottom() + axis::HEIGHT);
        Self { under, time_axis, bar_count, ..Self::only(plot) }
    }

    /// A layout for each of `count` plots, which fill the plot of a layout without any `Parts` row by row. Each `heading`
    /// is for a name, and only the lowest of each column has a `time_axis`. There are none if they would be too small.
    pub fn side_by_side(canvas: &Canvas, count: usize, parts: &Parts) -> Vec<Self> {
        let outer = Self::new(canvas, Parts::default());
        let room = outer.plot.size() + GRID_GAP;
        let pitch = |columns: usize| room / vec2(columns as f32, count.div_ceil(columns) as f32);
        // The largest rectangle of the right shape in a cell: empty places and odd shapes both make it smaller.
        let useful_height = |columns: &usize| pitch(*columns).y.min(pitch(*columns).x / CELL_ASPECT);
        let fits = |&columns: &usize| (pitch(columns) - GRID_GAP - SMALLEST_CELL).min_elem() >= 0.0;
        let best = (1..=count).filter(fits).max_by(|a, b| useful_height(a).total_cmp(&useful_height(b)));
        let Some(columns) = best.filter(|_| outer.heading.is_positive()) else { return Vec::new() };
        let cell = |index: usize| {
            let corner = outer.plot.min + pitch(columns) * vec2((index % columns) as f32, (index / columns) as f32);
            Self::cell(canvas, Rect::from_min_size(corner, pitch(columns) - GRID_GAP), parts, index + columns >= count)
        };
        (0..count).map(cell).collect()
    }

    fn cell(canvas: &Canvas, area: Rect, parts: &Parts, is_lowest: bool) -> Self {
        let (heading, rest) = area.split_top_bottom_at_y(area.top() + CELL_NAME);
        let with_row_bar = parts.has_row_bar && rest.width() > 16.0 * CELL_ROW_BAR;
        let column = canvas.snap(rest.with_max_x(rest.right() - if with_row_bar { CELL_ROW_BAR + 6.0 } else { 0.0 }));
        let layout = Self::with_bars(canvas, column, parts.bars, (column.height() / 8.0).clamp(10.0, 40.0));
        let row_bar = canvas.snap(layout.plot.with_min_x(rest.right() - CELL_ROW_BAR).with_max_x(rest.right()));
        let time_axis = shown_if(is_lowest, layout.time_axis);
        Self { heading, row_bar: shown_if(with_row_bar, row_bar), time_axis, ..layout }
    }

    /// The plot with the bars under it.
    pub fn column(&self) -> Rect {
        self.plot.union(self.under)
    }

    /// From the top, without their captions. Those that would crowd the plot are left out.
    pub fn bars(&self) -> impl Iterator<Item = Rect> {
        let top = |bar: usize| self.under.top() + self.under.height() * bar as f32 / self.bar_count as f32;
        (0..self.bar_count).map(move |bar| self.under.with_min_y(top(bar) + CAPTION).with_max_y(top(bar + 1)))
    }
}

fn shown_if(is_shown: bool, part: Rect) -> Rect {
    if is_shown { part } else { Rect::NOTHING }
}
