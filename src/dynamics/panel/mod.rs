//! The controls beside the picture.

mod editing;

use super::Dynamics;
use super::algorithms::Choice;
use super::arrangement::{layout_style, vertex_order};
use super::layout::Style;
use super::model::{Edit, RUN_LIMIT, Variant};
use super::settings::{Measure, Settings};
use crate::canvas::format;
use crate::view::widgets::{self, value_name};
use clap::ValueEnum;
use egui::{Button, Slider, TextEdit, Ui, emath::Numeric};
use std::ops::RangeInclusive;

/// What the user has typed or undone, which is no setting yet.
#[derive(Default)]
pub(super) struct Form {
    /// The weight being typed, and the selection that it is for.
    weight: (Vec<String>, f64),
    undone: Vec<Edit>,
}

impl Dynamics {
    pub(super) fn show_panel(&mut self, ui: &mut Ui) {
        widgets::section(ui, "Play", true, |ui| self.transport(ui));
        widgets::section(ui, "Run", true, |ui| self.with_settings(ui, Self::run_controls));
        widgets::section(ui, "Select and edit", true, |ui| self.editing(ui));
        widgets::section(ui, "Overview", true, |ui| self.with_settings(ui, Self::overview_controls));
        widgets::section(ui, "Graph", true, |ui| self.with_settings(ui, Self::graph_controls));
    }

    fn with_settings(&mut self, ui: &mut Ui, controls: fn(&Self, &mut Ui, &mut Settings)) {
        let mut edited = self.settings.clone();
        controls(self, ui, &mut edited);
        self.change(|settings| *settings = edited);
    }

    /// It floats over the picture, since the panel may be hidden or scrolled away.
    pub(super) fn show_refusal(&mut self, ui: &Ui) {
        let Some(refusal) = self.refusal.as_ref().map(ToString::to_string) else { return };
        let area = egui::Area::new(ui.scope_id().with("refusal")).order(egui::Order::Foreground);
        area.anchor(egui::Align2::CENTER_BOTTOM, [0.0, -70.0]).show(ui.ctx(), |ui| {
            egui::Frame::popup(ui.style()).show(ui, |ui| {
                ui.set_max_width(480.0);
                ui.colored_label(ui.visuals().error_fg_color, "That change was not made");
                refusal.lines().for_each(|line| _ = ui.label(line.trim()));
                self.refusal.take_if(|_| ui.button("Dismiss").clicked());
            });
        });
    }

    fn transport(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            let size = egui::vec2((ui.available_width() - 4.0 * ui.spacing().item_spacing.x) / 5.0, 24.0);
            let mut pressed = |icon, help| ui.add_sized(size, Button::new(icon)).on_hover_text(help).clicked();
            if pressed("⏮", "To the previous bookmark, or the start  ([)") {
                self.skip_to_landmark(false);
            }
            if pressed("−1", "One step back  (←)") {
                self.nudge(false);
            }
            if pressed(if self.player.playing { "⏸" } else { "⏵" }, "Play or pause  (Space)") {
                self.toggle_play();
            }
            if pressed("+1", "One step on  (→)") {
                self.nudge(true);
            }
            if pressed("⏭", "To the next bookmark, or the end  (])") {
                self.skip_to_landmark(true);
            }
        });
        let (mut step, mut speed, steps) = (self.step(), self.speed(), self.study.steps());
        if long_slider(ui, "Step", &mut step, 0..=steps, false) {
            self.seek(step);
        }
        if long_slider(ui, "Steps / s", &mut speed, 0.5..=(steps as f64).max(10.0), true) {
            self.settings.speed = Some(speed.max(0.01));
        }
        self.bookmarks(ui);
    }

    fn bookmarks(&mut self, ui: &mut Ui) {
        let (mut chosen, mut index) = (None, 0);
        self.settings.bookmark.retain_mut(|bookmark| {
            index += 1;
            ui.horizontal(|ui| {
                let step = Button::new(format::count(bookmark.step.into())).min_size(egui::vec2(76.0, 0.0));
                if ui.add(step).on_hover_text("Go to this step").clicked() {
                    chosen = Some(bookmark.step as usize);
                }
                let note = TextEdit::singleline(&mut bookmark.note).id_salt(index).hint_text("Note");
                ui.add(note.desired_width(ui.available_width() - 38.0));
                !remove_button(ui)
            })
            .inner
        });
        chosen.inspect(|&step| self.seek(step));
        if ui.button("Bookmark this step").clicked() {
            self.add_bookmark();
        }
    }

    fn run_controls(&self, ui: &mut Ui, settings: &mut Settings) {
        let is_log = self.data.files.iter().all(|file| file.log.is_some());
        let mut algorithm = settings.algorithm.or((!is_log).then(Choice::default));
        let (shown, choices) = (algorithm, Choice::value_variants().iter().copied().map(Some));
        let name = |choice: &Option<Choice>| choice.map_or("The log alone", |c| c.algorithm().traits().name).to_owned();
        widgets::list(ui, "Algorithm", &mut algorithm, is_log.then_some(None).into_iter().chain(choices), name);
        if algorithm != shown {
            settings.algorithm = algorithm;
        }
        let (first, vertices) = (&self.study.runs[0], &self.study.vertices);
        if let Some(source) = first.source {
            name_field(ui, "Source", &mut settings.source, vertices.label(source));
        }
        if let Some(target) = self.study.runs.iter().find_map(|run| run.target) {
            name_field(ui, "Target", &mut settings.target, vertices.label(target));
        }
        let mut weight = first.weight.as_deref().unwrap_or("none");
        let attributes = self.data.files[first.file].numeric_attributes().chain(["none"]);
        widgets::list(ui, "Weight", &mut weight, attributes, |name| (*name).to_owned());
        if weight != first.weight.as_deref().unwrap_or("none") {
            settings.weight = Some(weight.to_owned());
        }
        if self.data.files.iter().any(|file| file.directed) {
            widgets::row(ui, "", |ui| ui.checkbox(&mut settings.undirected, "Undirected"));
        }
        self.further_runs(ui, settings);
    }

    fn further_runs(&self, ui: &mut Ui, settings: &mut Settings) {
        let mut runs = self.study.runs[self.study.runs.len() - settings.run.len()..].iter();
        settings.run.retain(|_| {
            let title = runs.next().map(|run| run.title(&self.study.vertices)).unwrap_or_default();
            ui.horizontal(|ui| (!remove_button(ui), ui.add(egui::Label::new(title).truncate())).0).inner
        });
        ui.add_enabled_ui(self.study.runs.len() < RUN_LIMIT, |ui| {
            ui.menu_button("Compare with…", |ui| {
                for &choice in Choice::value_variants() {
                    if ui.button(choice.algorithm().traits().name).clicked() {
                        settings.run.push(Variant { algorithm: Some(choice), ..Default::default() });
                    }
                }
                ui.weak("For another source, select a vertex.");
            });
        });
    }

    fn overview_controls(&self, ui: &mut Ui, settings: &mut Settings) {
        widgets::choice(ui, "Show", &mut settings.panes);
        widgets::choice(ui, "Edges", &mut settings.edges);
        let mut order = vertex_order(settings, &self.study);
        widgets::choice(ui, "Order", &mut order);
        if order != vertex_order(settings, &self.study) {
            settings.order = Some(order);
        }
        widgets::choice(ui, "Colour", &mut settings.color);
        widgets::choice(ui, "Colour map", &mut settings.colormap);
        let most = (self.study.steps() as u32 / 2).max(2);
        long_slider(ui, "Sampling", &mut settings.sampling, 1..=most, true);

        widgets::row(ui, "", |ui| ui.checkbox(&mut settings.markers, "Markers"));
        let recorded = self.study.runs.iter().map(|run| run.steps.bytes()).sum::<usize>();
        widgets::row(ui, "Record", |ui| {
            ui.weak(format::bytes(recorded as f64)).on_hover_text("The memory that the steps take")
        });
        widgets::row(ui, "Charts", |ui| {
            ui.vertical(|ui| {
                for measure in [Measure::Operations, Measure::Memory, Measure::Time] {
                    let mut shown = settings.chart.contains(&measure);
                    if ui.checkbox(&mut shown, value_name(&measure)).changed() {
                        settings.chart.retain(|&other| other != measure);
                        settings.chart.extend(shown.then_some(measure));
                    }
                }
            })
        });
    }

    fn graph_controls(&self, ui: &mut Ui, settings: &mut Settings) {
        let mut style = layout_style(settings, &self.data);
        let possible = |style: &Style| *style != Style::Given || !self.data.vertices.places.is_empty();
        widgets::list(ui, "Layout", &mut style, Style::value_variants().iter().copied().filter(possible), value_name);
        if style != layout_style(settings, &self.data) {
            settings.layout = Some(style);
            settings.place.clear();
        }
        if ui.add_enabled(!settings.place.is_empty(), Button::new("Put dragged vertices back")).clicked() {
            settings.place.clear();
        }
    }
}

/// A slider over a long range, which prefers round values only when logarithmic. Returns whether the user changed it.
fn long_slider<N: Numeric>(
    ui: &mut Ui,
    label: &str,
    value: &mut N,
    range: RangeInclusive<N>,
    logarithmic: bool,
) -> bool {
    let slider = Slider::new(value, range).logarithmic(logarithmic).smart_aim(logarithmic);
    widgets::custom_slider(ui, label, slider).changed()
}

fn remove_button(ui: &mut Ui) -> bool {
    ui.button("×").on_hover_text("Remove").clicked()
}

/// A vertex's name, taken when the user has finished typing it.
fn name_field(ui: &mut Ui, label: &str, setting: &mut Option<String>, current: &str) {
    if let Some(name) = widgets::row(ui, label, |ui| typed(ui, label, current, "")) {
        *setting = Some(name).filter(|name| !name.is_empty());
    }
}

/// A text field that shows `current` until it is edited. Returns new text once the field is left.
fn typed(ui: &mut Ui, key: &str, current: &str, hint: &str) -> Option<String> {
    let id = ui.scope_id().with(key);
    let mut text = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| current.to_owned());
    let field = ui.add(TextEdit::singleline(&mut text).hint_text(hint).desired_width(f32::INFINITY));
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    (field.lost_focus() && text != current).then(|| text.trim().to_owned())
}
