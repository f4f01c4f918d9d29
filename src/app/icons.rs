//! The bar's icons, drawn with lines so that they are sharp at any scale and need no font.

use crate::canvas::category_color;
use egui::{Align2, FontId, Rect, Response, Sense, Shape, Stroke, StrokeKind, Ui, Vec2, vec2};
use std::f32::consts::PI;

#[derive(Clone, Copy)]
pub(super) enum Icon {
    Panel,
    Theme,
    Help,
}

pub(super) fn button(ui: &mut Ui, icon: Icon) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(28.0, 24.0), Sense::click());
    let visuals = ui.style().interact(&response);
    let painter = ui.painter();
    let centre = rect.center();
    if response.hovered() || response.has_focus() {
        painter.rect_filled(rect, visuals.corner_radius, visuals.weak_bg_fill);
    }
    let pen = Stroke::new(1.2, visuals.text_color());
    match icon {
        Icon::Panel => {
            let frame = Rect::from_center_size(centre, vec2(16.0, 13.0));
            painter.rect_stroke(frame, 2.5, pen, StrokeKind::Inside);
            painter.vline(frame.right() - 5.5, frame.y_range(), pen);
        }
        Icon::Theme => {
            let half = (0..=12).map(|step| centre + 6.5 * Vec2::angled(PI * (step as f32 / 12.0 - 0.5)));
            painter.add(Shape::convex_polygon(half.collect(), pen.color, Stroke::NONE));
            painter.circle_stroke(centre, 6.5, pen);
        }
        Icon::Help => {
            painter.circle_stroke(centre, 6.8, pen);
            painter.text(centre, Align2::CENTER_CENTER, "?", FontId::monospace(10.0), pen.color);
        }
    }
    response
}

/// Three rows of a flame chart.
pub(super) fn logo(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(24.0, 15.0), Sense::hover());
    for (row, (left, width)) in [(0.0, 18.0), (3.0, 11.0), (6.0, 5.0)].into_iter().enumerate() {
        let span = Rect::from_min_size(rect.min + vec2(left + 2.0, 5.0 * row as f32), vec2(width, 4.0));
        ui.painter().rect_filled(span, 1.0, category_color(row));
    }
}
