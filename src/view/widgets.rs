//! The controls that panels are made of, so that all views look alike.

use crate::input::Progress;
use clap::ValueEnum;
use egui::{Response, Ui, emath::Numeric};
use std::ops::RangeInclusive;

const LABEL_WIDTH: f32 = 76.0;

/// A group of controls under a heading that folds.
pub(crate) fn section(ui: &mut Ui, title: &str, open: bool, controls: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(egui::RichText::new(title).strong()).default_open(open).show_unindented(ui, controls);
    ui.add_space(4.0);
}

/// A label, and a control that takes the rest of the row.
pub(crate) fn row<T>(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
    ui.horizontal(|ui| {
        let size = egui::vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_width(LABEL_WIDTH);
            ui.add(egui::Label::new(label).truncate());
        });
        control(ui)
    })
    .inner
}

pub(crate) fn slider<N: Numeric>(ui: &mut Ui, label: &str, value: &mut N, range: RangeInclusive<N>) -> Response {
    custom_slider(ui, label, egui::Slider::new(value, range))
}

/// A value that a flag set outside the slider's range is left as it is.
pub(crate) fn custom_slider(ui: &mut Ui, label: &str, slider: egui::Slider) -> Response {
    const VALUE_WIDTH: f32 = 62.0;
    row(ui, label, |ui| {
        // A long value shortens the rail from the next frame on. It must not widen the panel, or that grows for ever.
        let (id, size) = (ui.scope_id().with(label), egui::vec2(ui.available_width(), ui.spacing().interact_size.y));
        let value_width: f32 = ui.data(|data| data.get_temp(id)).unwrap_or(VALUE_WIDTH);
        let (_, rect) = ui.allocate_space(size);
        let (mut inner, rail) = (ui.new_child(egui::UiBuilder::new().max_rect(rect)), (size.x - value_width).max(40.0));
        inner.spacing_mut().slider_width = rail;
        let response = inner.add(slider.clamping(egui::SliderClamping::Edits));
        ui.data_mut(|data| data.insert_temp(id, value_width.max((response.rect.width() - rail).round())));
        response
    })
}

/// A drop-down list. `options` is only run through while the list is open.
pub(crate) fn list<T: PartialEq>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    options: impl IntoIterator<Item = T>,
    name: impl Fn(&T) -> String,
) {
    row(ui, label, |ui| {
        let list = egui::ComboBox::from_id_salt(label).width(ui.available_width()).height(400.0).truncate();
        list.selected_text(name(value)).show_ui(ui, |ui| {
            for option in options {
                let text = name(&option);
                ui.selectable_value(value, option, text);
            }
        });
    });
}

/// A drop-down list of a flag's values.
pub(crate) fn choice<E: ValueEnum + PartialEq>(ui: &mut Ui, label: &str, value: &mut E) {
    list(ui, label, value, E::value_variants().iter().cloned(), value_name);
}

/// As the flag spells it.
pub(crate) fn value_name<E: ValueEnum>(value: &E) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// A progress bar with a button that cancels the job. It keeps the window drawing until the job ends.
pub(crate) fn progress(ui: &mut Ui, progress: &Progress) {
    ui.horizontal(|ui| {
        if ui.button("Cancel").clicked() {
            progress.cancel();
        }
        ui.add(egui::ProgressBar::new(progress.fraction().unwrap_or(0.0)).corner_radius(5).text(progress.summary()));
    });
    // Each frame takes time from the job, on a software adapter.
    ui.ctx().request_repaint_after_secs(0.25);
}

/// A tooltip that follows the pointer at once.
pub(crate) fn tooltip(canvas: &Response, content: impl FnOnce(&mut Ui)) {
    let (context, anchor) = (canvas.ctx.clone(), egui::PopupAnchor::Pointer);
    egui::Tooltip::always_open(context, canvas.layer_id, canvas.id, anchor).gap(16.0).show(|ui| {
        // Otherwise text that truncates would be held to the width of the last frame, and could never grow.
        ui.set_max_width(ui.spacing().tooltip_width);
        content(ui);
    });
}

/// Names and values in two columns.
pub(crate) fn details<N: AsRef<str>>(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = (N, String)>) {
    egui::Grid::new(id).num_columns(2).min_row_height(0.0).spacing([10.0, 2.0]).show(ui, |ui| {
        for (name, value) in rows {
            ui.weak(name.as_ref());
            ui.add(egui::Label::new(value).truncate());
            ui.end_row();
        }
    });
}
