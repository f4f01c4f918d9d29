//! The controls that panels are made of, so that all views look alike.

use crate::canvas::bidi;
use crate::jobs::Progress;
use clap::ValueEnum;
use egui::{
    Button, Color32, Label, Response, RichText, Slider, SliderClamping, TextEdit, TextFormat, Ui, WidgetText,
    emath::Numeric,
};
use std::ops::RangeInclusive;

const LABEL_WIDTH: f32 = 76.0;

/// A group of controls under a heading that folds.
pub(crate) fn section(ui: &mut Ui, title: &str, open: bool, controls: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(RichText::new(title).strong()).default_open(open).show_unindented(ui, controls);
    ui.add_space(4.0);
}

/// A label, and a control that takes the rest of the row.
pub(crate) fn row<T>(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
    ui.horizontal(|ui| {
        let size = egui::vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_width(LABEL_WIDTH);
            ui.add(Label::new(label).truncate());
        });
        control(ui)
    })
    .inner
}

pub(crate) fn slider<N: Numeric>(ui: &mut Ui, label: &str, value: &mut N, range: RangeInclusive<N>) -> Response {
    custom_slider(ui, label, Slider::new(value, range).max_decimals(2))
}

/// A value that a flag set outside the slider's range is left as it is.
pub(crate) fn custom_slider(ui: &mut Ui, label: &str, slider: Slider) -> Response {
    slider_row(ui, label, slider.clamping(SliderClamping::Edits))
}

/// A slider that takes a typed value beyond its ends.
pub(crate) fn open_slider(ui: &mut Ui, label: &str, slider: Slider) -> Response {
    slider_row(ui, label, slider.clamping(SliderClamping::Never))
}

fn slider_row(ui: &mut Ui, label: &str, slider: Slider) -> Response {
    const VALUE_WIDTH: f32 = 62.0;
    row(ui, label, |ui| {
        // A long value shortens the rail from the next frame on. It must not widen the panel, or that grows for ever.
        let id = ui.scope_id().with(label);
        let size = egui::vec2(ui.available_width(), ui.spacing().interact_size.y);
        let value_width: f32 = ui.data(|data| data.get_temp(id)).unwrap_or(VALUE_WIDTH);
        let (_, rect) = ui.allocate_space(size);
        let mut inner = ui.new_child(egui::UiBuilder::new().max_rect(rect));
        let rail = (size.x - value_width).max(40.0);
        inner.spacing_mut().slider_width = rail;
        let response = inner.add(slider);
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

/// The same for a flag that may be left out, which is called `none`.
pub(crate) fn optional_choice<E: ValueEnum + PartialEq>(ui: &mut Ui, label: &str, value: &mut Option<E>, none: &str) {
    let options = std::iter::once(None).chain(E::value_variants().iter().cloned().map(Some));
    list(ui, label, value, options, |value| value.as_ref().map_or_else(|| none.to_owned(), value_name));
}

/// A drop-down list for a setting that follows from the data until the user chooses. Returns a new choice.
pub(crate) fn pick<T: Clone + PartialEq>(
    ui: &mut Ui,
    label: &str,
    shown: T,
    options: impl IntoIterator<Item = T>,
    name: impl Fn(&T) -> String,
) -> Option<T> {
    let mut chosen = shown.clone();
    list(ui, label, &mut chosen, options, name);
    (chosen != shown).then_some(chosen)
}

/// Buttons that each put a value in `chosen` or take it out, leaving at least `fewest`.
pub(crate) fn toggles<T: PartialEq>(
    ui: &mut Ui,
    chosen: &mut Vec<T>,
    fewest: usize,
    options: impl IntoIterator<Item = T>,
    name: impl Fn(&T) -> String,
) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(3.0);
        for option in options {
            let is_on = chosen.contains(&option);
            match ui.add(Button::new(name(&option)).selected(is_on)).clicked() {
                true if !is_on => chosen.push(option),
                true if chosen.len() > fewest => chosen.retain(|other| *other != option),
                _ => {}
            }
        }
    });
}

/// As the flag spells it.
pub(crate) fn value_name<E: ValueEnum>(value: &E) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// A text field that shows `current` until it is edited. Returns new text once the field is left.
pub(crate) fn text_row(ui: &mut Ui, label: &str, current: &str, hint: &str) -> Option<String> {
    let id = ui.scope_id().with(label);
    let mut text = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| current.to_owned());
    let field =
        row(ui, label, |ui| ui.add(TextEdit::singleline(&mut text).hint_text(hint).desired_width(f32::INFINITY)));
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    (field.lost_focus() && text != current).then(|| text.trim().to_owned())
}

/// A field with a button that adds something to a list. Returns what was typed, which may be nothing.
pub(crate) fn adder(ui: &mut Ui, hint: &str) -> Option<String> {
    let id = ui.scope_id().with(hint);
    let mut text: String = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_default();
    let field = |ui: &mut Ui| ui.add(TextEdit::singleline(&mut text).hint_text(hint).desired_width(f32::INFINITY));
    let (field, button) = egui::Sides::new().shrink_left().show(ui, field, |ui| ui.button("Add"));
    if button.clicked() || is_entered(&field) {
        return Some(text.trim().to_owned());
    }
    ui.data_mut(|data| data.insert_temp(id, text));
    None
}

/// Whether a text field was just ended with Enter.
pub(crate) fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(egui::Key::Enter))
}

/// A row for each of `items`, with a button that removes it. Returns whether one was removed.
pub(crate) fn removable<T>(ui: &mut Ui, items: &mut Vec<T>, mut show: impl FnMut(&mut Ui, &mut T)) -> bool {
    let before = items.len();
    items.retain_mut(|item| {
        let remove = |ui: &mut Ui| ui.button("×").on_hover_text("Remove").clicked();
        !egui::Sides::new().shrink_left().truncate().show(ui, |ui| show(ui, item), remove).1
    });
    items.len() < before
}

/// A list of any length, of which only the rows in sight are laid out.
pub(crate) fn long_list<T>(ui: &mut Ui, items: &[T], mut show: impl FnMut(&mut Ui, &T)) {
    const HEIGHT: f32 = 260.0;
    let list = egui::ScrollArea::vertical().max_height(HEIGHT).min_scrolled_height(HEIGHT).auto_shrink([false, true]);
    list.show_rows(ui, ui.spacing().interact_size.y, items.len(), |ui, rows| {
        // The scroll bar floats, and would cover the rows' ends.
        ui.set_max_width(ui.available_width() - ui.spacing().scroll.bar_width);
        items[rows].iter().for_each(|item| show(ui, item));
    });
}

pub(crate) fn swatch(ui: &mut Ui, color: Color32) {
    let (place, _) = ui.allocate_exact_size(egui::Vec2::splat(10.0), egui::Sense::hover());
    ui.painter().rect_filled(place, 2.0, color);
}

/// A progress bar with a button that cancels the job. It keeps the window drawing until the job ends.
pub(crate) fn progress(ui: &mut Ui, progress: &Progress) {
    ui.horizontal(|ui| {
        if ui.button("Cancel").clicked() {
            progress.cancel();
        }
        let summary = Some(progress.summary()).filter(|text| !text.is_empty()).unwrap_or_else(|| "Working".to_owned());
        match progress.fraction() {
            Some(done) => ui.add(egui::ProgressBar::new(done).corner_radius(5).text(summary)),
            None => ui.add(Label::new(summary + "…").truncate()),
        };
    });
    // Each frame takes time from the job, on a software adapter.
    ui.ctx().request_repaint_after_secs(0.25);
}

/// A tooltip that follows the pointer at once.
pub(crate) fn tooltip(canvas: &Response, content: impl FnOnce(&mut Ui)) {
    boxed_tooltip(canvas, Box::new(content));
}

/// egui's tooltip is large, and would be compiled anew for each closure.
fn boxed_tooltip(canvas: &Response, content: Box<dyn FnOnce(&mut Ui) + '_>) {
    let context = canvas.ctx.clone();
    let anchor = egui::PopupAnchor::Pointer;
    egui::Tooltip::always_open(context, canvas.layer_id, canvas.id, anchor).gap(16.0).show(|ui| {
        // Otherwise text that truncates would be held to the width of the last frame, and could never grow.
        ui.set_max_width(ui.spacing().tooltip_width);
        content(ui);
    });
}

/// The name of what a tooltip or a section is about.
pub(crate) fn name(ui: &mut Ui, text: &str) {
    ui.add(
        Label::new(
            reordered(ui, text, ui.visuals().strong_text_color())
                .unwrap_or_else(|| RichText::new(text).strong().into()),
        )
        .wrap(),
    );
}

/// A name from the data, for a row of a list.
pub(crate) fn listed_name(ui: &Ui, text: &str) -> WidgetText {
    reordered(ui, text, Color32::PLACEHOLDER).unwrap_or_else(|| text.into())
}

/// `text` on one line with its words in their places, if it has some that run from right to left.
fn reordered(ui: &Ui, text: &str, color: Color32) -> Option<WidgetText> {
    let format = TextFormat::simple(egui::TextStyle::Body.resolve(ui.style()), color);
    let longest = ui.available_width().max(LABEL_WIDTH);
    bidi::lay_out(ui.ctx(), text, &format, longest).map(|line| line.galley.into())
}

/// Names and values in two columns.
pub(crate) fn details<N: AsRef<str>>(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = (N, String)>) {
    egui::Grid::new(id).num_columns(2).min_row_height(0.0).spacing([10.0, 2.0]).show(ui, |ui| {
        for (name, value) in rows {
            ui.weak(name.as_ref());
            ui.add(Label::new(listed_name(ui, &value)).truncate());
            ui.end_row();
        }
    });
}
