//! The controls beside the picture.

use super::Infograph;
use super::model::{Fold, GroupKind, Member};
use super::render::Reach;
use super::settings::{Coloring, Projection, Settings, Viewpoint};
use super::subject::Recipe;
use crate::canvas::format::count;
use crate::view::widgets::{self, custom_slider, list, row, section, value_name};
use clap::ValueEnum;
use egui::{Slider, SliderClamping, Ui};

impl Infograph {
    pub(super) fn show_panel(&mut self, ui: &mut Ui) {
        let Ok(recipe) = Recipe::new(&self.subject.document, &self.settings) else { return };
        if !recipe.values.is_empty() {
            section(ui, "Parameters", true, |ui| self.parameters(ui, &recipe));
        }
        if let Some((_, task)) = self.controls.rebuild.as_ref().filter(|(_, task)| has_far_to_go(task.progress())) {
            widgets::progress(ui, task.progress());
        }
        if let Some(fault) = &self.controls.fault {
            ui.colored_label(ui.visuals().error_fg_color, fault.to_string());
        }
        section(ui, "Levels", true, |ui| self.levels(ui));
        section(ui, "Camera", true, |ui| self.camera(ui));
        section(ui, "Macro vertices", true, |ui| self.macros(ui, &recipe));
        if let Some((member, reach)) = self.display.selection(&self.subject) {
            section(ui, "Selection", true, |ui| self.selection(ui, member, reach));
        }
        section(ui, "Show", true, |ui| self.appearance(ui, &recipe));
    }

    fn parameters(&mut self, ui: &mut Ui, recipe: &Recipe) {
        let document = self.subject.document.clone();
        for (parameter, &before) in document.parameters().iter().zip(&recipe.values) {
            let (usual, mut value) = (parameter.value.unwrap_or(4), before);
            let range = usual.min(1)..=usual.saturating_mul(4).max(16);
            ui.push_id(&parameter.name, |ui| {
                row(ui, &parameter.name, |ui| {
                    ui.spacing_mut().slider_width = (ui.available_width() - 62.0).max(40.0);
                    // A typed value may lie beyond the slider's end.
                    ui.add(Slider::new(&mut value, range).clamping(SliderClamping::Never));
                });
            });
            if value != before {
                self.set_parameter(&parameter.name, value);
            }
        }
    }

    fn levels(&mut self, ui: &mut Ui) {
        let before = self.settings.level.unwrap_or(0);
        let mut level = before;
        let slider = Slider::new(&mut level, 0..=self.subject.graph.summary.levels());
        custom_slider(
            ui,
            "Level",
            slider.custom_formatter(|at, _| if at < 1.0 { "all".into() } else { at.to_string() }),
        );
        if level != before {
            self.go_to_level(Some(level).filter(|&level| level > 0));
        }
        row(ui, "", |ui| {
            if ui.button(if self.controls.is_playing() { "Pause" } else { "Play" }).clicked() {
                self.toggle_playback();
            }
            for (text, step) in [("Back", -1), ("Next", 1)] {
                if ui.button(text).clicked() {
                    self.step_level(step);
                }
            }
        });
        ui.horizontal_wrapped(|ui| {
            if self.subject.graph.named.is_none()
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
                self.glide(Settings::go_home);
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
            if ui.checkbox(&mut (self.aim().perspective >= 0.5), "Perspective").changed() {
                self.toggle_perspective();
            }
            ui.checkbox(&mut self.controls.spinning, "Auto-rotate");
        });
        self.viewpoints(ui);
    }

    fn viewpoints(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            let field = egui::TextEdit::singleline(&mut self.controls.viewpoint_name).hint_text("Name this viewpoint");
            let field = ui.add(field.desired_width(ui.available_width() - 62.0));
            let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            let name = self.controls.viewpoint_name.trim().to_owned();
            if (ui.add_enabled(!name.is_empty(), egui::Button::new("Keep")).clicked() || entered) && !name.is_empty() {
                let aim = self.aim();
                self.settings.viewpoints.retain(|known| known.name != name);
                self.settings.viewpoints.push(Viewpoint { name, aim });
                self.controls.viewpoint_name.clear();
            }
        });
        for Viewpoint { name, aim } in self.settings.viewpoints.clone() {
            ui.horizontal(|ui| {
                if ui.small_button("×").on_hover_text("Forget this viewpoint").clicked() {
                    if self.settings.viewpoint.as_ref() == Some(&name) {
                        self.settings.set_aim(aim);
                    }
                    self.settings.viewpoints.retain(|known| known.name != name);
                }
                if ui.add(egui::Button::new(&name).selected(self.aim() == aim).truncate()).clicked() {
                    self.controls.spinning = false;
                    self.glide(|settings| settings.set_aim(aim));
                }
            });
        }
    }

    fn macros(&mut self, ui: &mut Ui, recipe: &Recipe) {
        let graph = self.subject.graph.clone();
        let indices = graph.index_names();
        let mut fold = recipe.fold.clone();
        let outermost = Fold::Index(indices.iter().take(1).map(|&name| name.to_owned()).collect());
        let ways = [Fold::None, Fold::Block, outermost, Fold::Tile(vec![2])];
        let ways = ways.into_iter().take(if indices.is_empty() { 2 } else { 4 });
        let same_way = |way: &Fold| std::mem::discriminant(way) == std::mem::discriminant(&recipe.fold);
        list(ui, "Fold", &mut fold, ways.map(|way| if same_way(&way) { recipe.fold.clone() } else { way }), fold_name);
        match &mut fold {
            Fold::Index(folded) => row(ui, "One for each", |ui| choose_indices(ui, &indices, folded)),
            Fold::Tile(sides) => {
                let mut side = sides[0];
                if widgets::slider(ui, "Tile side", &mut side, 2..=16).changed() {
                    *sides = vec![side];
                }
            }
            Fold::None | Fold::Block => {}
        }
        if fold != recipe.fold {
            self.set_fold(fold);
        }
        let (deepest, depth) = (self.subject.groups.depth(), self.settings.depth.round() as u32);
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
        let (graph, groups) = (&*self.subject.graph, &*self.subject.groups);
        ui.add(egui::Label::new(egui::RichText::new(groups.title(graph, member)).strong()).truncate());
        let mut rows = vec![("Name", groups.name(graph, member))];
        if let Some(site) = groups.site(graph, member) {
            let block = graph.block(site);
            rows.extend(graph.named.is_none().then(|| ("Indices", graph.indices_text(site))));
            rows.push(("Block", block.label.clone()));
        }
        match member {
            Member::Vertex(id) => rows.push(("Level", count(graph.dag[id].level.into()))),
            Member::Group(group) => {
                let group = groups.get(group);
                rows.push(("Operations", count(group.operations)));
                rows.push(("Levels", format!("{} to {}", group.levels.0, group.levels.1)));
            }
        }
        widgets::details(ui, id, rows.into_iter().filter(|(_, value)| !value.is_empty()));
    }

    fn selection(&mut self, ui: &mut Ui, member: Member, Reach { earlier, later }: Reach) {
        self.show_member(ui, member, "selected");
        widgets::details(ui, "reach", [("Depends on", count(earlier)), ("Needed by", count(later))]);
        ui.horizontal_wrapped(|ui| {
            if ui.button("Focus").clicked() {
                self.focus(member);
            }
            if let Some(group) = self.macro_at(member)
                && ui.button(if self.is_open(group) { "Close macro" } else { "Open macro" }).clicked()
            {
                self.toggle_open(group);
            }
            if ui.button("Clear").clicked() {
                self.settings.select = None;
            }
        });
    }

    fn appearance(&mut self, ui: &mut Ui, recipe: &Recipe) {
        let colorings = std::iter::once(None).chain(Coloring::value_variants().iter().copied().map(Some));
        list(ui, "Colour", &mut self.settings.color, colorings, |by| by.as_ref().map_or("auto".into(), value_name));
        if self.subject.graph.named.is_none() {
            self.axes(ui, recipe);
            ui.checkbox(&mut self.settings.inputs, "Missing sources as inputs");
        }
        self.blocks(ui);
    }

    fn axes(&mut self, ui: &mut Ui, recipe: &Recipe) {
        let graph = self.subject.graph.clone();
        let indices = graph.index_names();
        let mut axes: Vec<&str> = recipe.axes.iter().map(String::as_str).collect();
        axes.extend(indices.iter().filter(|&index| !recipe.axes.iter().any(|chosen| chosen == index)));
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
        let (graph, groups) = (&*self.subject.graph, &*self.subject.groups);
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

/// A short build would only make a progress bar flicker.
fn has_far_to_go(progress: &crate::input::Progress) -> bool {
    progress.fraction().is_some_and(|done| done > 0.0)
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

/// At least one stays chosen.
fn choose_indices(ui: &mut Ui, indices: &[&str], chosen: &mut Vec<String>) {
    ui.horizontal_wrapped(|ui| {
        for &index in indices {
            let is_chosen = chosen.iter().any(|name| name == index);
            match ui.add(egui::Button::new(index).selected(is_chosen)).clicked() {
                true if !is_chosen => chosen.push(index.to_owned()),
                true if chosen.len() > 1 => chosen.retain(|name| name != index),
                _ => {}
            }
        }
    });
}
