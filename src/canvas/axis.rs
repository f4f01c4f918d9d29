//! Ticks, labels and titles along the edges of a data area. A label that would touch its neighbour is left out.

use super::ticks::Tick;
use super::{Canvas, TextStyle};
use egui::{Align2, Rect, Stroke, pos2};

const TICK_LENGTH: f32 = 4.0;
const LABEL_OFFSET: f32 = 7.0;

/// The room that a horizontal axis takes.
pub(crate) const HEIGHT: f32 = 24.0;
/// Over a vertical axis, for the upper half of its last label.
pub(crate) const HEADROOM: f32 = 6.0;

impl<T> Tick<T> {
    /// The same tick, at its position on the canvas.
    pub fn placed(self, position: impl FnOnce(T) -> f32) -> Tick<f32> {
        Tick { value: position(self.value), label: self.label }
    }
}

/// Under `plot`. The ticks run from left to right.
pub(crate) fn below(canvas: &mut Canvas, plot: Rect, ticks: &[Tick<f32>]) {
    let stroke = Stroke::new(1.0, canvas.colors.line);
    let style = canvas.colors.note();
    canvas.line(plot.left_bottom(), plot.right_bottom(), stroke);
    let mut taken = f32::NEG_INFINITY;
    for tick in ticks.iter().filter(|tick| plot.x_range().expand(0.5).contains(tick.value)) {
        canvas.line(pos2(tick.value, plot.bottom()), pos2(tick.value, plot.bottom() + TICK_LENGTH), stroke);
        let half = canvas.measure(&tick.label, style).x / 2.0;
        let x = tick.value.min(canvas.area.right() - half - 2.0).max(canvas.area.left() + half + 2.0);
        if x - half > taken + 8.0 {
            taken =
                canvas.text(pos2(x, plot.bottom() + TICK_LENGTH + 1.0), Align2::CENTER_TOP, &tick.label, style).right();
        }
    }
}

/// Left of `plot`. The ticks run upward or downward.
pub(crate) fn left(canvas: &mut Canvas, plot: Rect, ticks: &[Tick<f32>], style: TextStyle) {
    let stroke = Stroke::new(1.0, canvas.colors.line);
    canvas.line(plot.left_top(), plot.left_bottom(), stroke);
    let mut last = f32::NEG_INFINITY;
    for tick in ticks.iter().filter(|tick| plot.y_range().expand(0.5).contains(tick.value)) {
        if (tick.value - last).abs() >= style.size + 2.0 {
            canvas.line(pos2(plot.left() - TICK_LENGTH, tick.value), pos2(plot.left(), tick.value), stroke);
            canvas.text(pos2(plot.left() - LABEL_OFFSET, tick.value), Align2::RIGHT_CENTER, &tick.label, style);
            last = tick.value;
        }
    }
}

/// The room that `left` takes for these ticks.
pub(crate) fn left_width<T>(canvas: &Canvas, ticks: &[Tick<T>], style: TextStyle) -> f32 {
    ticks.iter().map(|tick| canvas.measure(&tick.label, style).x).fold(0.0, f32::max) + LABEL_OFFSET
}

/// Writes the name of a vertical axis at the left of `area`, and returns the room that it takes.
pub(crate) fn side_title(canvas: &mut Canvas, area: Rect, title: &str) -> f32 {
    if title.is_empty() || area.width() < 200.0 {
        return 0.0;
    }
    let style = TextStyle { upright: true, ..canvas.colors.note().within(area.height()) };
    canvas.text(area.left_center(), Align2::LEFT_CENTER, title, style).width() + 6.0
}

/// The room that `foot_title` takes under `area`'s axis.
pub(crate) fn foot_height(area: Rect, title: &str) -> f32 {
    if title.is_empty() || area.height() < 160.0 { 0.0 } else { 15.0 }
}

/// Writes the name of `plot`'s horizontal axis at the bottom of `area`.
pub(crate) fn foot_title(canvas: &mut Canvas, area: Rect, plot: Rect, title: &str) {
    if foot_height(area, title) > 0.0 {
        let style = canvas.colors.note().within(plot.width());
        canvas.text(pos2(plot.center().x, area.bottom()), Align2::CENTER_BOTTOM, title, style);
    }
}

/// One axis of an ordinary chart.
pub(crate) struct Axis<'a> {
    pub title: &'a str,
    /// The least room for a tick, in points.
    pub spacing: f32,
    /// At most about so many ticks, each at its share of the axis.
    pub ticks: &'a dyn Fn(usize) -> Vec<Tick<f32>>,
}

impl Axis<'_> {
    fn ticks_along(&self, length: f32) -> Vec<Tick<f32>> {
        (self.ticks)((length / self.spacing).max(2.0) as usize)
    }
}

/// Draws both axes and level grid lines in `area`. Returns the data area, unless no room is left for it.
pub(crate) fn both(canvas: &mut Canvas, area: Rect, across: Axis, up: Axis) -> Option<Rect> {
    let mut plot = area.with_min_y(area.top() + HEADROOM);
    plot.max.y -= HEIGHT + foot_height(area, across.title);
    let ticks = up.ticks_along(plot.height());
    plot.min.x += side_title(canvas, plot, up.title) + left_width(canvas, &ticks, canvas.colors.note());
    let plot = Some(canvas.snap(plot)).filter(Rect::is_positive)?;

    let ticks: Vec<_> =
        ticks.into_iter().map(|tick| tick.placed(|share| plot.bottom() - plot.height() * share)).collect();
    for &Tick { value: y, .. } in &ticks {
        canvas.line(pos2(plot.left(), y), pos2(plot.right(), y), Stroke::new(1.0, canvas.colors.grid));
    }
    left(canvas, plot, &ticks, canvas.colors.note());
    let ticks = across.ticks_along(plot.width()).into_iter();
    below(canvas, plot, &ticks.map(|tick| tick.placed(|share| plot.left() + plot.width() * share)).collect::<Vec<_>>());
    foot_title(canvas, area, plot, across.title);
    Some(plot)
}
