//! The controls beside the picture.

use super::Infograph;
use super::range_slider::range_slider;
use super::render::Focus;
use super::settings::{Projection, Settings, Viewpoint};
use crate::format::{count, duration};
use crate::graph::Fold;
use crate::graph::analysis::slice::Slice;
use crate::graph::layout::{GroupKind, Member};
use crate::store::Selection;
use crate::views::PlaybackCommand;
use crate::views::widgets::{self, custom_slider, list, row, section, value_name};
use clap::ValueEnum;
use egui::{Slider, Ui};

impl Infograph {
    pub(super) fn show_panel(&mut self, ui: &mut Ui, selection: &mut Selection) {
        let focus = self.display.focus(&self.model).unwrap_or_default();
        if !self.model.graph.parameters.is_empty() {
            section(ui, "Parameters", true, |ui| self.parameters(ui));
        }
        if self.model.graph.named.is_some() || self.model.graph.code.is_some() {
            section(ui, "Search", true, |ui| self.search(ui, &focus, selection));
        }
        section(ui, "Levels", true, |ui| self.levels(ui));
        section(ui, "Slices", true, |ui| self.slices(ui));
        section(ui, "Camera", true, |ui| self.camera(ui));
        section(ui, "Macro vertices", true, |ui| self.macros(ui, selection));
        if let Some(member) = focus.selected {
            section(ui, "Selection", true, |ui| self.selection(ui, member, &focus, selection));
        }
        section(ui, "Picture", true, |ui| self.appearance(ui));
    }

    fn parameters(&mut self, ui: &mut Ui) {
        let graph = self.model.graph.clone();
        for parameter in &graph.parameters {
            // The graph lags behind a slider that is being dragged.
            let given = self.settings.param.iter().rfind(|given| given.name == parameter.name);
            let before = given.map_or(parameter.value, |given| given.value);
            let usual = parameter.default.unwrap_or(4);
            let mut value = before;
            let range = usual.min(1)..=usual.saturating_mul(4).max(16);
            widgets::open_slider(ui, &parameter.name, Slider::new(&mut value, range));
            if value != before {
                self.set_parameter(&parameter.name, value);
            }
        }
    }

    fn search(&mut self, ui: &mut Ui, focus: &Focus, selection: &mut Selection) {
        let mut text = self.settings.search.clone().unwrap_or_default();
        let hint = if self.model.graph.code.is_some() { "An element, such as a[2][1]" } else { "A name or a type" };
        if ui.add(egui::TextEdit::singleline(&mut text).hint_text(hint).desired_width(f32::INFINITY)).changed() {
            self.settings.search = Some(text).filter(|text| !text.is_empty());
            self.settings.line = None;
        }
        let mut chosen = None;
        if let Some(matches) = focus.matches.as_ref().filter(|_| self.settings.search.is_some()) {
            ui.weak(format!("{} found", count(matches.len() as u64)));
            widgets::long_list(ui, matches, |ui, &vertex| {
                let name = widgets::listed_name(ui, &self.model.graph.vertex_name(vertex));
                if ui.add(egui::Button::selectable(false, name).truncate()).clicked() {
                    chosen = Some(Member::Vertex(vertex));
                }
            });
        }
        if let Some(member) = chosen {
            selection.select_name(Some(self.name_of(member)));
            self.focus(member, selection);
        }
    }

    fn slices(&mut self, ui: &mut Ui) {
        let graph = self.model.graph.clone();
        for whole in self.model.ranges.clone().iter().filter(|whole| whole.values.start() < whole.values.end()) {
            let slices = &mut self.settings.slice;
            let before = slices.iter().rfind(|slice| slice.index == whole.index).unwrap_or(whole).values.clone();
            let mut values = *before.start().max(whole.values.start())..=*before.end().min(whole.values.end());
            if range_slider(ui, whole, &mut values) {
                slices.retain(|slice| slice.index != whole.index);
                slices.extend((values != whole.values).then(|| Slice { index: whole.index.clone(), values }));
            }
        }
        if graph.summary.edge_kinds.len() > 1 {
            let kinds = graph.edge_kinds_in_use().map(|kind| Some(kind.to_owned()));
            let name = |kind: &Option<String>| kind.clone().unwrap_or_else(|| "all".to_owned());
            list(ui, "Edges", &mut self.settings.edges, std::iter::once(None).chain(kinds), name);
        }
    }

    fn levels(&mut self, ui: &mut Ui) {
        if let Some(command) =
            PlaybackCommand::buttons(ui, &self.controls.player, ["To the first level", "To the last level"])
        {
            self.control_playback(command);
        }
        let before = self.settings.level.unwrap_or(0);
        let mut level = before;
        let slider = Slider::new(&mut level, 0..=self.model.graph.summary.levels());
        let slider = slider.custom_formatter(|at, _| if at < 1.0 { "all".into() } else { at.to_string() });
        custom_slider(ui, "Level", slider);
        if level != before {
            self.go_to_level(Some(level).filter(|&level| level > 0));
        }
        ui.horizontal_wrapped(|ui| {
            if !self.model.graph.presentation.is_layered
                && ui.checkbox(&mut (self.settings.by_level >= 0.5), "By level").changed()
            {
                self.toggle_by_level();
            }
            ui.checkbox(&mut self.settings.critical_path, "Critical path");
        });
    }

    fn camera(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            if ui.button("Home").clicked() {
                self.animate(Settings::go_home);
            }
            if ui.button("Fit").clicked() {
                self.fit();
            }
            for &projection in Projection::value_variants() {
                let button = egui::Button::new(value_name(&projection).to_uppercase());
                if ui.add(button.selected(self.settings.projection == Some(projection))).clicked() {
                    self.project(projection);
                }
            }
        });
        ui.horizontal_wrapped(|ui| {
            if ui.checkbox(&mut (self.orbit().perspective >= 0.5), "Perspective").changed() {
                self.toggle_perspective();
            }
            if ui.checkbox(&mut self.controls.spin.is_some(), "Auto-rotate").changed() {
                self.toggle_spin();
            }
        });
        self.viewpoints(ui);
    }

    fn viewpoints(&mut self, ui: &mut Ui) {
        let now = self.orbit();
        let mut chosen = None;
        let is_removed = widgets::removable(ui, &mut self.settings.viewpoints, |ui, Viewpoint { name, orbit }| {
            if ui.add(egui::Button::new(&*name).selected(now == *orbit)).clicked() {
                chosen = Some(*orbit);
            }
        });
        // The camera may have been set by the name that is gone.
        if is_removed && self.settings.viewpoint.is_some() {
            self.settings.set_orbit(now);
        }
        if let Some(orbit) = chosen {
            self.controls.spin = None;
            self.animate(|settings| settings.set_orbit(orbit));
        }
        if let Some(typed) = widgets::adder(ui, "Name this viewpoint") {
            let viewpoints = &mut self.settings.viewpoints;
            let is_free = |name: &String| viewpoints.iter().all(|known| known.name != *name);
            let numbered = (1..).map(|number| format!("Viewpoint {number}")).find(is_free);
            let name = numbered.filter(|_| typed.is_empty()).unwrap_or(typed);
            viewpoints.retain(|known| known.name != name);
            viewpoints.push(Viewpoint { name, orbit: now });
        }
    }

    fn macros(&mut self, ui: &mut Ui, selection: &mut Selection) {
        let graph = self.model.graph.clone();
        let indices = graph.index_names();
        let before = self.settings.fold.clone().unwrap_or_else(|| graph.presentation.fold.clone());
        let mut fold = before.clone();
        let outermost = Fold::Index(indices.iter().take(1).map(|&name| name.to_owned()).collect());
        let ways = [Fold::None, Fold::Block, outermost, Fold::Tile(vec![2])];
        let ways = ways.into_iter().take(if indices.is_empty() { 2 } else { 4 });
        let same_way = |way: &Fold| std::mem::discriminant(way) == std::mem::discriminant(&before);
        list(ui, "Fold", &mut fold, ways.map(|way| if same_way(&way) { before.clone() } else { way }), fold_name);
        match &mut fold {
            Fold::Index(folded) => {
                let names = indices.iter().map(|&name| name.to_owned());
                row(ui, "One for each", |ui| widgets::toggles(ui, folded, 1, names, String::clone));
            }
            Fold::Tile(sides) => {
                let mut side = sides[0];
                if widgets::slider(ui, "Tile side", &mut side, 2..=16).changed() {
                    *sides = vec![side];
                }
            }
            Fold::None | Fold::Block => {}
        }
        if fold != before {
            self.set_fold(fold);
            selection.select_name(None);
        }
        let deepest = self.model.groups.depth();
        let depth = self.settings.depth.round() as u32;
        if deepest > 0 {
            row(ui, "All", |ui| {
                if ui.add_enabled(depth < deepest, egui::Button::new("Open")).clicked() {
                    self.open_to_depth(depth + 1);
                }
                if ui.button("Close").clicked() {
                    self.open_to_depth(depth.min(deepest).saturating_sub(1));
                }
            });
        }
    }

    pub(super) fn show_member(&self, ui: &mut Ui, member: Member, id: &str) {
        let graph = &*self.model.graph;
        let groups = &*self.model.groups;
        widgets::name(ui, &groups.title(graph, member));
        let mut rows = vec![("name", groups.name(graph, member))];
        if let Some(site) = groups.site(graph, member) {
            let block = graph.block(site);
            match member {
                Member::Vertex(id) if graph.named.is_none() => rows.push(("indices", graph.vertex_indices_text(id))),
                Member::Vertex(_) => rows.push(("type", graph.kind(site).name.clone())),
                Member::Group(_) => rows.push(("indices", graph.indices_text(site))),
            }
            rows.extend(graph.code.is_none().then(|| ("block", block.label.clone())));
        }
        match member {
            Member::Vertex(id) => {
                rows.extend(graph.code.as_ref().map(|code| ("writes", code.element(id))));
                rows.extend(graph.line(id).map(|line| ("line", line.to_string())));
                rows.extend(graph.seconds(id).map(|seconds| ("run time", duration(seconds * 1e9))));
                rows.push(("level", count(graph[id].level.into())));
            }
            Member::Group(group) => {
                let group = groups.get(group);
                rows.push(("operations", count(group.operations)));
                rows.push(("levels", format!("{} to {}", group.levels.0, group.levels.1)));
            }
        }
        widgets::details(ui, id, rows.into_iter().filter(|(_, value)| !value.is_empty()));
    }

    fn selection(&mut self, ui: &mut Ui, member: Member, focus: &Focus, selection: &mut Selection) {
        self.show_member(ui, member, "selected");
        widgets::details(ui, "reach", [("depends on", count(focus.earlier)), ("needed by", count(focus.later))]);
        ui.horizontal_wrapped(|ui| {
            if ui.button("Focus").clicked() {
                self.focus(member, selection);
            }
            if let Some(group) = self.macro_at(member)
                && ui.button(if self.is_open(group) { "Close macro" } else { "Open macro" }).clicked()
            {
                self.toggle_open(group);
            }
            if ui.button("Clear").clicked() {
                selection.select_name(None);
            }
        });
    }

    fn appearance(&mut self, ui: &mut Ui) {
        widgets::optional_choice(ui, "Colour", &mut self.settings.color, "auto");
        if !self.model.graph.presentation.is_layered {
            self.axes(ui);
        }
        if self.model.graph.code.is_some() {
            ui.checkbox(&mut self.settings.code, "Source code");
        } else if self.model.graph.named.is_none() {
            ui.checkbox(&mut self.settings.inputs, "Missing sources as inputs");
        }
        self.blocks(ui);
    }

    fn axes(&mut self, ui: &mut Ui) {
        let graph = self.model.graph.clone();
        let indices = graph.index_names();
        let before = if self.settings.axes.is_empty() { &graph.presentation.axes } else { &self.settings.axes }.clone();
        let mut axes: Vec<&str> = before.iter().map(String::as_str).collect();
        axes.extend(indices.iter().filter(|&index| !before.iter().any(|chosen| chosen == index)));
        for (axis, label) in ["Along x", "Along y", "Along z"].into_iter().enumerate().take(indices.len()) {
            let mut chosen = axes[axis];
            if indices.len() > 1 {
                list(ui, label, &mut chosen, indices.iter().copied(), |&name| name.to_owned());
            }
            if let Some(other) = axes.iter().position(|&name| name == chosen).filter(|&other| other != axis) {
                axes.swap(axis, other);
                self.settings.axes = axes.iter().take(3).map(|&name| name.to_owned()).collect();
            }
        }
    }

    fn blocks(&mut self, ui: &mut Ui) {
        const MOST_LISTED: usize = 40;
        let graph = &*self.model.graph;
        let groups = &*self.model.groups;
        let blocks = groups.list.iter().filter_map(|group| match group.kind {
            GroupKind::Block(block) => Some(&graph.blocks[block as usize]),
            _ => None,
        });
        let blocks: Vec<_> = blocks.take(MOST_LISTED).collect();
        let hidden = &mut self.settings.hide;
        for block in blocks.iter().filter(|_| blocks.len() > 1) {
            let mut shown = !hidden.contains(&block.path);
            if ui.checkbox(&mut shown, block.title()).changed() {
                hidden.retain(|path| *path != block.path);
                hidden.extend((!shown).then(|| block.path.clone()));
            }
        }
    }
}

fn fold_name(fold: &Fold) -> String {
    let name = match fold {
        Fold::None => "none",
        Fold::Block => "by block",
        Fold::Index(_) => "by loop index",
        Fold::Tile(_) => "by tile",
    };
    name.to_owned()
}
