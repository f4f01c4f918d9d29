//! The controls beside the picture.

mod editing;

use super::Dynamics;
use super::arrangement::{layout_style, vertex_order};
use super::settings::{Measure, Settings};
use crate::format;
use crate::runs::algorithms::AlgorithmName;
use crate::runs::layout::LayoutStyle;
use crate::runs::order::Order;
use crate::runs::run_set::{RUN_LIMIT, RunSet, Variant};
use crate::views::PlaybackCommand;
use crate::views::widgets::{self, value_name};
use clap::ValueEnum;
use egui::{Button, Slider, TextEdit, Ui};

impl Dynamics {
    pub(super) fn show_panel(&mut self, ui: &mut Ui, selected: &mut Vec<String>) {
        widgets::section(ui, "Play", true, |ui| self.play_controls(ui));
        widgets::section(ui, "Run", true, |ui| self.with_settings(ui, Self::run_controls));
        widgets::section(ui, "Select and edit", true, |ui| self.editing(ui, selected));
        widgets::section(ui, "Overview", true, |ui| self.with_settings(ui, Self::overview_controls));
        widgets::section(ui, "Graph", true, |ui| self.with_settings(ui, Self::graph_controls));
    }

    fn with_settings(&mut self, ui: &mut Ui, controls: fn(&Self, &mut Ui, &mut Settings)) {
        let mut edited = self.settings.clone();
        controls(self, ui, &mut edited);
        self.change(|settings| *settings = edited);
    }

    fn play_controls(&mut self, ui: &mut Ui) {
        let skips = ["To the previous mark, or the start", "To the next mark, or the end"];
        if let Some(command) = PlaybackCommand::buttons(ui, &self.player, skips) {
            self.control_playback(command);
        }
        let mut step = self.step();
        let mut speed = self.speed();
        let steps = self.run_set.steps();
        if long_slider(ui, "Step", Slider::new(&mut step, 0..=steps), false) {
            self.seek(step);
        }
        if long_slider(ui, "Steps / s", Slider::new(&mut speed, 0.5..=(steps as f64).max(10.0)), true) {
            self.settings.speed = Some(speed.max(0.01));
        }
        self.marks(ui);
    }

    fn marks(&mut self, ui: &mut Ui) {
        let mut chosen = None;
        widgets::removable(ui, &mut self.settings.bookmark, |ui, mark| {
            let step = Button::new(format::count(mark.step.into())).min_size(egui::vec2(76.0, 0.0));
            if ui.add(step).on_hover_text("Go to this step").clicked() {
                chosen = Some(mark.step as usize);
            }
            ui.add(TextEdit::singleline(&mut mark.note).hint_text("Note").desired_width(f32::INFINITY));
        });
        chosen.inspect(|&step| self.seek(step));
        let hint = "A flag with a note on the overview. Videos rest there   M";
        if ui.button("Mark this step").on_hover_text(hint).clicked() {
            self.mark_step();
        }
    }

    fn run_controls(&self, ui: &mut Ui, settings: &mut Settings) {
        let is_log = self.run_set.input.files.iter().all(|file| file.log.is_some());
        let shown = settings.algorithm.or((!is_log).then(AlgorithmName::default));
        let choices =
            is_log.then_some(None).into_iter().chain(AlgorithmName::value_variants().iter().copied().map(Some));
        let name = |choice: &Option<AlgorithmName>| choice.map_or("The log alone", AlgorithmName::title).to_owned();
        if let Some(algorithm) = widgets::pick(ui, "Algorithm", shown, choices, name) {
            settings.algorithm = algorithm;
        }
        let first = &self.run_set.runs[0];
        let vertices = &self.run_set.vertices;
        if let Some(source) = first.source {
            name_field(ui, "Source", &mut settings.source, vertices.label(source));
        }
        let target = self.run_set.runs.iter().find_map(|run| run.target);
        if target.is_some() || first.finds_distances() {
            name_field(ui, "Target", &mut settings.target, target.map_or("", |target| vertices.label(target)));
        }
        let shown = first.weight.as_deref().unwrap_or("none");
        let attributes = self.run_set.input.files[first.file].numeric_attributes().chain(["none"]);
        if let Some(weight) = widgets::pick(ui, "Weight", shown, attributes, |name| (*name).to_owned()) {
            settings.weight = Some(weight.to_owned());
        }
        if self.run_set.input.files.iter().any(|file| file.directed) {
            widgets::row(ui, "", |ui| ui.checkbox(&mut settings.undirected, "Undirected"));
        }
        self.further_runs(ui, settings);
    }

    fn further_runs(&self, ui: &mut Ui, settings: &mut Settings) {
        let RunSet { plan, runs, vertices, .. } = &*self.run_set;
        let further = || plan.further.iter().zip(&runs[runs.len() - plan.further.len()..]);
        widgets::removable(ui, &mut settings.run, |ui, variant| {
            let done = further().find(|(planned, _)| *planned == variant);
            ui.label(done.map_or_else(|| variant.to_string(), |(_, run)| run.title(vertices)));
        });
        ui.add_enabled_ui(self.run_set.runs.len() < RUN_LIMIT, |ui| {
            ui.menu_button("Compare with…", |ui| {
                for &choice in AlgorithmName::value_variants() {
                    if ui.button(choice.title()).clicked() {
                        settings.run.push(Variant { algorithm: Some(choice), ..Default::default() });
                    }
                }
                if !settings.edit.is_empty() && ui.button("The run before the edits").clicked() {
                    settings.run.push(Variant { unedited: true, ..Default::default() });
                }
                ui.weak("For another source, select a vertex.");
            });
        });
    }

    fn overview_controls(&self, ui: &mut Ui, settings: &mut Settings) {
        widgets::choice(ui, "Panes", &mut settings.panes);
        widgets::choice(ui, "Edges", &mut settings.edges);
        let shown = vertex_order(settings, &self.run_set);
        let orders = Order::value_variants().iter().copied();
        settings.order = widgets::pick(ui, "Row order", shown, orders, value_name).or(settings.order);
        widgets::choice(ui, "Colour", &mut settings.color);
        widgets::choice(ui, "Colour map", &mut settings.colormap);
        let most = (self.run_set.steps() as u32 / 2).max(2);
        long_slider(ui, "Sampling", Slider::new(&mut settings.sampling, 1..=most), true);

        widgets::row(ui, "", |ui| ui.checkbox(&mut settings.markers, "Markers"));
        if self.run_set.runs.len() > 1 {
            widgets::row(ui, "", |ui| ui.checkbox(&mut settings.stretch, "Each run at full width"));
        }
        settings.chart.retain(|&measure| measure != Measure::None);
        let measures = [Measure::Operations, Measure::Memory, Measure::Time];
        widgets::row(ui, "Charts", |ui| widgets::toggles(ui, &mut settings.chart, 0, measures, value_name));
        // A flag cannot spell an empty list.
        settings.chart.extend(settings.chart.is_empty().then_some(Measure::None));
        let recorded = self.run_set.runs.iter().map(|run| run.steps.bytes()).sum::<usize>();
        ui.weak(format!("The recorded steps take {}.", format::bytes(recorded as f64)));
    }

    fn graph_controls(&self, ui: &mut Ui, settings: &mut Settings) {
        let shown = layout_style(settings, &self.run_set.input);
        let possible =
            |style: &LayoutStyle| *style != LayoutStyle::Given || !self.run_set.input.vertices.places.is_empty();
        let styles = LayoutStyle::value_variants().iter().copied().filter(possible);
        if let Some(style) = widgets::pick(ui, "Layout", shown, styles, value_name) {
            settings.layout = Some(style);
            settings.place.clear();
        }
        widgets::row(ui, "", |ui| ui.checkbox(&mut settings.color_by_distance, "Colour by distance"));
        if ui.add_enabled(!settings.place.is_empty(), Button::new("Put dragged vertices back")).clicked() {
            settings.place.clear();
        }
    }
}

/// A slider over a long range, which prefers round values only when logarithmic. Returns whether the user changed it.
fn long_slider(ui: &mut Ui, label: &str, slider: Slider, logarithmic: bool) -> bool {
    widgets::custom_slider(ui, label, slider.logarithmic(logarithmic).smart_aim(logarithmic)).changed()
}

/// A vertex's name, taken when the user has finished typing it.
fn name_field(ui: &mut Ui, label: &str, setting: &mut Option<String>, current: &str) {
    if let Some(name) = widgets::text_row(ui, label, current, "") {
        *setting = Some(name).filter(|name| !name.is_empty());
    }
}
