//! Moments that stand out: releases and failed allocations.

use crate::canvas::{Canvas, Labels, TextStyle};
use crate::trace::model::{MarkKind, Trace};
use crate::views::timeline::camera::Camera;
use egui::{Align2, Rect, Stroke, pos2};

/// Marks nearer to each other than this, in points, share one line.
const NEAREST: f32 = 4.0;

/// Their names go into `strip`, above the plot, where they cover no row. Only a failure has a line across the plot.
pub(crate) fn draw_marks(canvas: &mut Canvas, plot: Rect, strip: Rect, trace: &Trace, camera: Camera) {
    let colors = canvas.colors;
    let x = camera.onto(plot).x;
    let placed = trace.info.marks.iter().map(|mark| (x.place(mark.time) as f32, mark));
    let mut shown: Vec<_> = placed.filter(|&(x, _)| plot.x_range().expand(0.5).contains(x)).collect();
    shown.sort_by(|a, b| a.0.total_cmp(&b.0));
    shown.dedup_by(|later, earlier| later.0 - earlier.0 < NEAREST);

    for &(x, mark) in &shown {
        let (stroke, length) = match mark.kind {
            MarkKind::Tag => (Stroke::new(1.5, colors.text), 0.0),
            MarkKind::OutOfMemory => (Stroke::new(2.0, colors.alarm), plot.height()),
        };
        let x = x.clamp(plot.left() + 1.0, plot.right() - 1.0);
        canvas.line(pos2(x, plot.top() - 4.0), pos2(x, plot.top() + length), stroke);
    }
    let mut labels = Labels::new(strip.expand(3.0));
    for (x, mark) in shown {
        let color = if mark.kind == MarkKind::Tag { colors.text } else { colors.alarm };
        let sides = [Align2::CENTER_BOTTOM, Align2::LEFT_BOTTOM, Align2::RIGHT_BOTTOM]
            .map(|align| (align, pos2(x, plot.top() - 3.0)));
        labels.place(canvas, sides, &mark.label, TextStyle::new(11.0, color).within(plot.width() / 3.0));
    }
}
