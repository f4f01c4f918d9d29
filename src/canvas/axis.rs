//! Tick marks and labels along the edge of a data area. A label that would touch its neighbour is left out.

use super::ticks::Tick;
use super::{Canvas, TextStyle};
use egui::{Align2, Rect, Stroke, pos2};

const TICK_LENGTH: f32 = 4.0;
const LABEL_OFFSET: f32 = 7.0;

/// The room that a horizontal axis takes.
pub(crate) const HEIGHT: f32 = 24.0;

impl<T> Tick<T> {
    /// The same tick, at its position on the canvas.
    pub fn placed(self, position: impl FnOnce(T) -> f32) -> Tick<f32> {
        Tick { value: position(self.value), label: self.label }
    }
}

/// Under `plot`. The ticks run from left to right.
pub(crate) fn below(canvas: &mut Canvas, plot: Rect, ticks: &[Tick<f32>]) {
    let (stroke, style) = (Stroke::new(1.0, canvas.ink.line), canvas.ink.note());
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
    let stroke = Stroke::new(1.0, canvas.ink.line);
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
