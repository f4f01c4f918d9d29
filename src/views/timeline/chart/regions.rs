//! A pool's bins, or a machine's devices, each in a small plot of its own.
//!
//! On one axis of addresses, the bins of small blocks are slivers beside the heap. Here each fills its plot. All plots
//! show the same time.

use super::{draw_marks, draw_time_axis};
use crate::canvas::{Canvas, TextStyle};
use crate::format;
use crate::trace::model::Trace;
use crate::views::timeline::subplots::Subplots;
use egui::{Align2, Rect, vec2};

/// The name, the frame and the marks of each region, and a time axis under each column.
pub(crate) fn draw_regions(canvas: &mut Canvas, trace: &Trace, subplots: &Subplots) {
    let colors = canvas.colors;
    for (index, (region, track)) in subplots.regions.iter().zip(&*trace.info.tracks).enumerate() {
        let layout = &region.layout;
        let camera = subplots.of_region(region).camera;
        let style = TextStyle::new(14.0, colors.text).within(layout.heading.width() / 2.0);
        let name = canvas.text(layout.heading.left_center(), Align2::LEFT_CENTER, &track.name, style);
        let height = format!("spans {}", format::bytes(region.bounds.height() as f64));
        let note = canvas.text(name.right_center() + vec2(8.0, 1.0), Align2::LEFT_CENTER, &height, colors.note());
        canvas.outline(layout.plot.expand(0.5), egui::Stroke::new(1.0, colors.line));
        // The marks are the same in every plot, so the first names them.
        let mark_names = if index == 0 { layout.heading.with_min_x(note.right() + 8.0) } else { Rect::NOTHING };
        draw_marks(canvas, layout.plot, mark_names, trace, camera);
        if layout.time_axis.is_positive() {
            draw_time_axis(canvas, layout.plot.with_max_y(layout.time_axis.top()), trace, camera);
        }
    }
}
