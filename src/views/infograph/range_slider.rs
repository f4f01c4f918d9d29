//! A slider with two handles, for the range of a slice.

use crate::graph::analysis::slice::Slice;
use crate::views::widgets::row;
use egui::{DragValue, Sense, Stroke, Ui, pos2, vec2};
use std::ops::RangeInclusive;

const HANDLE_RADIUS: f32 = 6.0;
/// In points, for the two numbers.
const NUMBERS_WIDTH: f32 = 96.0;

/// What a drag moves.
#[derive(Clone, Copy)]
enum DraggedPart {
    First,
    Last,
    /// The whole range, which is held so many values from its start.
    Both(i32),
}

/// Dragging between the handles moves the range, and a double click restores the `whole`. Returns whether it changed.
pub(super) fn range_slider(ui: &mut Ui, whole: &Slice, values: &mut RangeInclusive<i32>) -> bool {
    let (mut first, mut last) = values.clone().into_inner();
    let (least, most) = whole.values.clone().into_inner();
    row(ui, &whole.index, |ui| {
        let size = vec2((ui.available_width() - NUMBERS_WIDTH).max(40.0), ui.spacing().interact_size.y);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        let rail = rect.x_range().shrink(HANDLE_RADIUS);
        let value_range = least as f32..=most as f32;
        let x_of = |value: i32| egui::remap_clamp(value as f32, value_range.clone(), rail);
        let value_at = |x: f32| (egui::remap_clamp(x, rail, value_range.clone()).round() as i32).clamp(least, most);
        if let Some(origin) = ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started()) {
            // Handles that lie on each other are a thin slice, which is moved. A drag from beside it widens it.
            let reach =
                if first == last { -HANDLE_RADIUS } else { HANDLE_RADIUS.min((x_of(last) - x_of(first)) / 3.0) };
            let part = match origin.x {
                x if x < x_of(first) + reach => DraggedPart::First,
                x if x > x_of(last) - reach => DraggedPart::Last,
                x => DraggedPart::Both(value_at(x) - first),
            };
            ui.data_mut(|data| data.insert_temp(response.id, part));
        }
        let held = ui.data(|data| data.get_temp(response.id)).filter(|_| response.dragged());
        match held.zip(response.interact_pointer_pos().map(|at| value_at(at.x))) {
            Some((DraggedPart::First, value)) => first = value.min(last),
            Some((DraggedPart::Last, value)) => last = value.max(first),
            Some((DraggedPart::Both(offset), value)) => {
                let shift = (value - offset - first).min(most - last).max(least - first);
                first += shift;
                last += shift;
            }
            None if response.double_clicked() => (first, last) = (least, most),
            None => {}
        }

        let on_rail = |value: i32| pos2(x_of(value), rect.center().y);
        let visuals = ui.style().interact(&response);
        ui.painter().line_segment([least, most].map(on_rail), Stroke::new(4.0, ui.visuals().widgets.inactive.bg_fill));
        ui.painter().line_segment([first, last].map(on_rail), Stroke::new(4.0, ui.visuals().selection.bg_fill));
        for end in [first, last] {
            ui.painter().circle(on_rail(end), HANDLE_RADIUS, visuals.bg_fill, visuals.fg_stroke);
        }
        ui.add(DragValue::new(&mut first).range(least..=last.max(least)).clamp_existing_to_range(false));
        ui.add(DragValue::new(&mut last).range(first.min(most)..=most).clamp_existing_to_range(false));
    });
    std::mem::replace(values, first..=last) != *values
}
