//! The controls beside the flame graph.

use super::Camera;
use super::view::FlameView;
use crate::format;
use crate::store::{Selection, Store};
use crate::trace::analysis::call_tree::NameTotal;
use crate::views::plot;
use crate::views::widgets::{self, section};
use egui::{Button, Label, Sense, TextEdit, Ui};

/// A longer list of regions would be of no use in a drop-down.
const MOST_REGIONS: usize = 500;

impl FlameView {
    pub(super) fn controls(&mut self, ui: &mut Ui, store: &mut Store) {
        self.shape_buttons(ui);
        ui.add(TextEdit::singleline(&mut self.settings.search).hint_text("Search").desired_width(f32::INFINITY));
        ui.add_space(4.0);
        let flame = self.merged.flame.clone();
        let selected = Self::lit_name(store).and_then(|name| flame.tree.find(&name));
        let selection = &mut store.selection;
        if let Some(sums) = selected.and_then(|name| flame.names.iter().find(|sums| sums.name == name)) {
            section(ui, "Selected", true, |ui| self.selection(ui, sums, selection));
        }
        let heading = if flame.tree.meaning.is_comparison { "Changes of self" } else { "Names by self" };
        section(ui, heading, true, |ui| self.name_list(ui, selection));
        section(ui, "Data", true, |ui| self.data_controls(ui, selection));
        section(ui, "Picture", false, |ui| {
            let usual_title = self.usual_title();
            plot::title_field(ui, &mut self.settings.title, &usual_title);
            ui.checkbox(&mut self.settings.table, "Table of names");
        });
    }

    fn shape_buttons(&mut self, ui: &mut Ui) {
        let settings = &mut self.settings;
        ui.horizontal(|ui| {
            for (label, bottom_up) in [("Top down", false), ("Bottom up", true)] {
                let is_shown = settings.focus.is_none() && settings.bottom_up == bottom_up;
                if ui.add(Button::new(label).selected(is_shown)).clicked() {
                    settings.bottom_up = bottom_up;
                    settings.focus = None;
                    settings.look_at(Camera::default());
                }
            }
        });
    }

    fn selection(&mut self, ui: &mut Ui, sums: &NameTotal, selection: &mut Selection) {
        let flame = self.merged.flame.clone();
        let name = flame.tree.name(sums.name);
        let counted = flame.tree.meaning.counted;
        let count = format::counted(counted.count(&sums.own, &sums.total), counted.noun());
        widgets::name(ui, name);
        let lines = [("self", flame.describe(&sums.own)), ("total", flame.describe(&sums.total)), ("count", count)];
        widgets::details(ui, "selected name", lines);
        ui.horizontal(|ui| {
            let is_focused = self.settings.focus.as_deref() == Some(name);
            if ui.add(Button::new("Callers and callees").selected(is_focused)).clicked() {
                self.focus((!is_focused).then(|| name.to_owned()), selection);
            }
            if ui.button("Copy").on_hover_text("Copy the name").clicked() {
                ui.ctx().copy_text(name.to_owned());
            }
        });
    }

    fn name_list(&mut self, ui: &mut Ui, selection: &mut Selection) {
        let flame = self.merged.flame.clone();
        let mut show = |view: &mut Self, ui: &mut Ui, sums: &NameTotal| {
            let weight = flame.weight_text(&sums.own);
            let name = |ui: &mut Ui| {
                widgets::swatch(ui, flame.color(sums.name, &sums.own, &view.colors));
                let text = widgets::listed_name(ui, &flame.tree.short_name(sums.name));
                ui.add(Label::new(text).selectable(false).sense(Sense::click()))
            };
            let (name, _) = egui::Sides::new().shrink_left().truncate().show(ui, name, |ui| ui.weak(weight));
            if name.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
                view.go_to(sums.name, selection);
            }
        };
        let Some(matches) = &self.screen.matches else {
            return widgets::long_list(ui, &flame.names, |ui, sums| show(self, ui, sums));
        };
        let found: Vec<_> = flame.names.iter().filter(|sums| matches.holds(sums.name)).collect();
        widgets::long_list(ui, &found, |ui, sums| show(self, ui, sums));
    }

    fn data_controls(&mut self, ui: &mut Ui, selection: &mut Selection) {
        let before = self.settings.clone();
        let settings = &mut self.settings;
        let run = &self.merged.input.runs[0];
        let weights = run.weights();
        let shown = settings.weight.unwrap_or(weights[0]);
        if let Some(weight) = widgets::pick(ui, "Weight", shown, weights.iter().copied(), widgets::value_name) {
            settings.weight = Some(weight);
        }
        if let Some(trace) = run.trace().filter(|trace| trace.info.tracks.len() > 1) {
            let names = trace.info.tracks.iter().take(MOST_REGIONS).map(|track| Some(track.name.clone()));
            let name = |region: &Option<String>| region.clone().unwrap_or_else(|| "all".to_owned());
            widgets::list(ui, "Region", &mut settings.region, std::iter::once(None).chain(names), name);
            ui.checkbox(&mut settings.by_track, "Keep tracks apart");
            if trace.info.tracks.iter().any(|track| track.kind.is_beside_threads()) {
                ui.checkbox(&mut settings.with_async, "Async spans and scheduling");
            }
        }
        let is_narrowed = settings.time.is_some() || self.merged.shared.is_narrowed();
        if is_narrowed && widgets::row(ui, "Time", |ui| ui.button("Take all")).clicked() {
            settings.time = None;
            selection.select_time(None);
        }
        let against = settings.against.as_ref().map(|path| path.display().to_string()).unwrap_or_default();
        if let Some(path) = widgets::text_row(ui, "Against", &against, "An earlier run's file") {
            settings.against = (!path.is_empty()).then(|| path.into());
            settings.max_growth.take_if(|_| settings.against.is_none());
        }
        if !settings.has_tree_of(&before) {
            settings.look_at(Camera::default());
        }
    }
}
