//! The controls beside the timeline.

use crate::views::timeline::analysis::CLUSTER;
use crate::views::timeline::coloring::Key;
use crate::views::timeline::settings::{CushionShape, Sampling, Settings, has_several_regions};
use crate::views::timeline::state::Timeline;
use crate::views::timeline::tracks::EVERY_TRACK;
use crate::views::widgets::{self, choice, section, slider};
use crate::views::{Interval, Request};
use egui::{Button, DragValue, Slider, TextEdit, Ui};

impl Timeline {
    pub(in crate::views::timeline) fn controls(&mut self, ui: &mut Ui) -> Option<Request> {
        let request = self.presets(ui);
        let mut settings = self.settings.clone();
        self.search_controls(ui, &mut settings);
        ui.add_space(4.0);
        section(ui, "Findings", true, |ui| self.finding_list(ui, &mut settings));
        if self.layout.lines.is_some() {
            section(ui, "Tracks", true, |ui| {
                track_controls(ui, &mut settings);
                self.regions(ui, &mut settings);
            });
        } else {
            self.regions(ui, &mut settings);
        }
        if !self.trace.flows.is_empty() {
            section(ui, "Flows", true, |ui| choice(ui, "Arrows", &mut settings.flows));
        }
        section(ui, "Colour", true, |ui| self.colors(ui, &mut settings));
        let is_clustered = settings.cluster.is_some() || self.analysis.fault.is_some();
        section(ui, "Clusters", is_clustered, |ui| self.cluster_controls(ui, &mut settings));
        section(ui, "Callouts", false, |ui| self.story_controls(ui, &mut settings));
        section(ui, "Bars", false, |ui| self.bar_controls(ui, &mut settings));
        section(ui, "Sampling", false, |ui| sampling(ui, &mut settings));
        section(ui, "Cushions", false, |ui| cushions(ui, &mut settings));
        self.change(settings);
        request
    }

    fn presets(&mut self, ui: &mut Ui) -> Option<Request> {
        let mut request = None;
        ui.horizontal(|ui| {
            if ui.button("Show all").on_hover_text("Show the whole trace (F)").clicked() {
                self.show_everything();
            }
            if ui.button("Squeeze").on_hover_text("Fit what is in view, or what is highlighted (Z)").clicked() {
                self.squeeze();
            }
        });
        ui.horizontal(|ui| {
            if ui.button("As a flame graph").on_hover_text("Merge the stacks of this time range").clicked() {
                request = Some(self.as_flame_graph());
            }
            if ui.button("As a stack").on_hover_text("Stack this time range by the colour's attribute").clicked() {
                request = Some(self.as_stack());
            }
        });
        request
    }

    fn as_flame_graph(&self) -> Request {
        let mut settings = toml::Table::new();
        let time = self.settings.select.or(self.settings.time);
        settings.extend(time.map(|time| ("time".to_owned(), time.to_string().into())));
        settings.extend(self.settings.region.as_deref().map(|region| ("region".to_owned(), region.into())));
        Request { view: "flame", settings }
    }

    fn as_stack(&self) -> Request {
        let mut settings = toml::Table::new();
        let by = self
            .trace
            .attribute(&self.coloring.choice.attribute)
            .filter(|_| matches!(self.coloring.key, Key::Categories { .. }));
        settings.extend(by.map(|attribute| ("by".to_owned(), attribute.name.as_str().into())));
        settings.extend(self.settings.time.map(|time| ("time".to_owned(), time.to_string().into())));
        Request { view: "stack", settings }
    }

    fn regions(&self, ui: &mut Ui, settings: &mut Settings) {
        const MOST: usize = 500;
        let tracks = &self.trace.info.tracks;
        if tracks.len() < 2 {
            return;
        }
        let deepest = u32::from(tracks.len() <= MOST);
        let names =
            tracks.iter().filter(|track| track.depth <= deepest).take(MOST).map(|track| Some(track.name.clone()));
        let name = |region: &Option<String>| region.clone().unwrap_or_else(|| "all".to_owned());
        widgets::list(ui, "Region", &mut settings.region, [None].into_iter().chain(names), name);
        if settings.region != self.settings.region {
            settings.range = None;
        }
        if has_several_regions(&self.trace) {
            let mut is_on = !settings.regions_side_by_side(&self.trace).is_empty();
            if ui.checkbox(&mut is_on, "Side by side").on_hover_text("Give each a plot of its own").changed() {
                *settings =
                    Settings { side_by_side: is_on, region: None, range: None, bars: Vec::new(), ..settings.clone() };
            }
        }
    }

    fn colors(&self, ui: &mut Ui, settings: &mut Settings) {
        let names = self.trace.attributes.iter().map(|attribute| attribute.name.clone());
        let names = settings.cluster.map(|_| CLUSTER.to_owned()).into_iter().chain(names);
        if let Some(attribute) = widgets::pick(ui, "By", self.coloring.choice.attribute.clone(), names, String::clone) {
            settings.color = Some(attribute);
            settings.color_range = None;
            settings.highlight.clear();
        } else if let Key::Numbers(key) = self.coloring.key {
            choice(ui, "Map", &mut settings.colormap);
            choice(ui, "Scale", &mut settings.color_scale);
            widgets::row(ui, "Range", |ui| color_range(ui, key.range, &mut settings.color_range));
        }
        if self.trace.info.label.is_some() {
            ui.checkbox(&mut settings.labels, "Names inside elements");
        }
    }
}

fn track_controls(ui: &mut Ui, settings: &mut Settings) {
    /// More hidden tracks than this are not listed one by one.
    const MOST_LISTED: usize = 12;
    ui.add(TextEdit::singleline(&mut settings.tracks).hint_text("Filter by name").desired_width(f32::INFINITY));
    ui.horizontal(|ui| {
        if ui.button("Collapse all").clicked() {
            settings.collapse = vec![EVERY_TRACK.to_owned()];
        }
        if ui.add_enabled(!settings.collapse.is_empty(), Button::new("Expand all")).clicked() {
            settings.collapse.clear();
        }
        let mut lists = [&mut settings.hide, &mut settings.collapse, &mut settings.pin, &mut settings.order];
        let reset = ui.add_enabled(lists.iter().any(|list| !list.is_empty()), Button::new("Reset"));
        if reset.on_hover_text("Show every track, expanded and in its own place").clicked() {
            lists.iter_mut().for_each(|list| list.clear());
        }
    });
    let mut restored = None;
    for (index, name) in settings.hide.iter().enumerate().rev().take(MOST_LISTED) {
        ui.horizontal(|ui| {
            if ui.small_button("Show").clicked() {
                restored = Some(index);
            }
            ui.add(egui::Label::new(widgets::listed_name(ui, name)).truncate());
        });
    }
    if let Some(index) = restored {
        settings.hide.remove(index);
    }
}

fn color_range(ui: &mut Ui, mut shown: Interval, setting: &mut Option<Interval>) {
    let speed = shown.length() / 200.0;
    let changed = ui.add(DragValue::new(&mut shown.from).speed(speed)).changed()
        | ui.add(DragValue::new(&mut shown.to).speed(speed)).changed();
    if changed && shown.from < shown.to {
        *setting = Some(shown);
    }
    if setting.is_some() && ui.small_button("auto").clicked() {
        *setting = None;
    }
}

fn sampling(ui: &mut Ui, settings: &mut Settings) {
    choice(ui, "Mode", &mut settings.sampling);
    if settings.sampling == Sampling::Importance {
        widgets::custom_slider(
            ui,
            "Bias",
            Slider::new(&mut settings.bias, 0.01..=3.0).logarithmic(true).max_decimals(2),
        )
        .on_hover_text("Low values bring out the smallest elements; 1 weighs each by its area");
    }
}

fn cushions(ui: &mut Ui, settings: &mut Settings) {
    let before = settings.cushions();
    let mut chosen = before;
    choice(ui, "Shape", &mut chosen.shape);
    match chosen.shape {
        CushionShape::None => {}
        CushionShape::Parabolic => _ = slider(ui, "Steepness", &mut chosen.steepness, 1.0..=12.0),
        CushionShape::Plateau => _ = slider(ui, "Width", &mut chosen.width, 1.0..=24.0),
    }
    if chosen.shape != CushionShape::None {
        slider(ui, "Strength", &mut chosen.strength, 0.0..=1.0);
    }
    let is_chosen = settings.cushion.is_some()
        || settings.cushion_strength.or(settings.cushion_steepness).or(settings.cushion_width).is_some();
    let reset = ui.add_enabled(is_chosen, Button::new("Automatic")).on_hover_text("Strong and round for clusters only");
    if chosen != before || reset.clicked() {
        let chosen = (!reset.clicked()).then_some(chosen);
        settings.cushion = chosen.map(|chosen| chosen.shape);
        settings.cushion_strength = chosen.map(|chosen| chosen.strength);
        settings.cushion_steepness = chosen.map(|chosen| chosen.steepness);
        settings.cushion_width = chosen.map(|chosen| chosen.width);
    }
}
