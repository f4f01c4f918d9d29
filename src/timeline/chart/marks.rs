//! Moments that stand out: releases and failed allocations.

use crate::canvas::{Canvas, TextStyle};
use crate::timeline::camera::Camera;
use crate::timeline::model::{MarkKind, Trace};
use egui::{Align2, Rect, Stroke, pos2, vec2};

/// Marks nearer to each other than this, in points, share one line.
const NEAREST: f32 = 4.0;

pub(crate) fn draw_marks(canvas: &mut Canvas, plot: Rect, trace: &Trace, camera: Camera) {
    let (ink, x) = (canvas.ink, camera.onto(plot).x);
    let placed = trace.outline.marks.iter().map(|mark| (x.place(mark.time) as f32, mark));
    let mut shown: Vec<_> = placed.filter(|&(x, _)| plot.x_range().expand(0.5).contains(x)).collect();
    shown.sort_by(|a, b| a.0.total_cmp(&b.0));
    shown.dedup_by(|later, earlier| later.0 - earlier.0 < NEAREST);
    let crowded = shown.len() as f32 * 40.0 > plot.width();
    for &(x, mark) in &shown {
        let (stroke, length) = match mark.kind {
            MarkKind::Tag => {
                (Stroke::new(1.0, ink.text.gamma_multiply(0.5)), if crowded { 24.0 } else { plot.height() })
            }
            MarkKind::OutOfMemory => (Stroke::new(2.0, ink.alarm), plot.height()),
        };
        let x = x.clamp(plot.left() + 1.0, plot.right() - 1.0);
        canvas.line(pos2(x, plot.top()), pos2(x, plot.top() + length), stroke);
    }
    let mut taken = f32::NEG_INFINITY;
    for (x, mark) in shown {
        let style = TextStyle::new(11.0, if mark.kind == MarkKind::Tag { ink.text } else { ink.alarm })
            .within(plot.width() / 3.0);
        let size = canvas.measure(&mark.label, style) + vec2(8.0, 2.0);
        let flag = Rect::from_min_size(pos2(x.min(plot.right() - size.x), plot.top()), size);
        if flag.left() > taken {
            canvas.rect(flag, 2.0, ink.background.gamma_multiply(0.88), Stroke::NONE);
            canvas.text(flag.center(), Align2::CENTER_CENTER, &mark.label, style);
            taken = flag.right() + 4.0;
        }
    }
}
