//! The selection, and the edits that can be made to it.

use crate::graph::Vertex;
use crate::runs::model::Edit;
use crate::runs::run_set::{RUN_LIMIT, Variant};
use crate::views::dynamics::Dynamics;
use crate::views::widgets;
use egui::{Button, DragValue, Ui};

impl Dynamics {
    pub(in crate::views::dynamics) fn edit(&mut self, edit: Edit) {
        self.change(|settings| settings.edit.push(edit));
    }

    pub(in crate::views::dynamics) fn undo(&mut self) {
        if !self.form.history.starts_with(&self.settings.edit) {
            self.form.history.clone_from(&self.settings.edit);
        }
        self.change(|settings| {
            // Nothing may go on naming a vertex that is no more.
            if let Some(Edit::AddVertex(gone)) = &settings.edit.pop() {
                settings.place.retain(|place| place.vertex != *gone);
                settings.run.retain(|run| run.source.as_ref() != Some(gone) && run.target.as_ref() != Some(gone));
                settings.source.take_if(|name| name == gone);
                settings.target.take_if(|name| name == gone);
            }
        });
    }

    fn undone(&self) -> Option<&Edit> {
        self.form.history.strip_prefix(&self.settings.edit[..])?.first()
    }

    pub(in crate::views::dynamics) fn redo(&mut self) {
        if let Some(edit) = self.undone().cloned() {
            self.edit(edit);
        }
    }

    pub(super) fn editing(&mut self, ui: &mut Ui, selected: &mut Vec<String>) {
        if let Some(name) = widgets::text_row(ui, "Find", "", "A vertex's name") {
            *selected = vec![name];
        }
        match self.picks.selected[..] {
            [] => _ = ui.weak("Click a vertex or an edge. Shift + click a second vertex to join the two."),
            [vertex] => self.vertex_controls(ui, vertex),
            [from, to] => self.edge_controls(ui, from, to, selected),
            ref many => _ = ui.label(format!("{} vertices are selected", many.len())),
        }
        if let Some(name) = widgets::text_row(ui, "Add vertex", "", "Its name").filter(|name| !name.is_empty()) {
            *selected = vec![name.clone()];
            self.edit(Edit::AddVertex(name));
        }
        ui.horizontal(|ui| {
            if ui.add_enabled(!self.settings.edit.is_empty(), Button::new("Undo")).clicked() {
                self.undo();
            }
            if ui.add_enabled(self.undone().is_some(), Button::new("Redo")).clicked() {
                self.redo();
            }
            if let Some(last) = self.settings.edit.last() {
                ui.add(egui::Label::new(egui::RichText::new(last.to_string()).weak()).truncate());
            }
        });
    }

    fn vertex_controls(&mut self, ui: &mut Ui, vertex: Vertex) {
        let name = self.run_set.vertices.name(vertex).to_owned();
        widgets::name(ui, self.run_set.vertices.label(vertex));
        ui.horizontal_wrapped(|ui| {
            if ui.button("Start here").clicked() {
                self.change(|settings| settings.source = Some(name.clone()));
            }
            if self.run_set.runs.iter().any(|run| run.target.is_some() || run.finds_distances())
                && ui.button("End here").clicked()
            {
                self.change(|settings| settings.target = Some(name.clone()));
            }
            let compare = ui.add_enabled(self.run_set.runs.len() < RUN_LIMIT, Button::new("Compare"));
            if compare.on_hover_text("Add a run that starts here").clicked() {
                self.change(|settings| settings.run.push(Variant { source: Some(name.clone()), ..Default::default() }));
            }
            let now = self.step();
            let mut steps = self.run_set.runs[0].steps_of(vertex).map(|step| step + 1).peekable();
            let first = steps.peek().copied();
            let next = steps.find(|&step| step > now).or(first);
            drop(steps);
            let go = ui.add_enabled(next.is_some(), Button::new("Next change"));
            if let Some(step) = next.filter(|_| go.on_hover_text("Go to where it is next reached or visited").clicked())
            {
                self.seek(step.next_multiple_of(self.settings.sampling as usize));
            }
            if ui.button("Remove").clicked() {
                self.edit(Edit::RemoveVertex(name));
            }
        });
    }

    fn edge_controls(&mut self, ui: &mut Ui, from: Vertex, to: Vertex, selected: &mut [String]) {
        let link = self.run_set.graphs.iter().flat_map(|graph| graph.forward().of(from)).find(|link| link.to == to);
        let existing = link.map(|link| link.weight);
        ui.horizontal(|ui| {
            if ui.button("Swap").clicked() {
                selected.reverse();
            }
            widgets::name(ui, &[from, to].map(|end| self.run_set.vertices.label(end)).join(" → "));
        });
        let [from, to] = [from, to].map(|end| self.run_set.vertices.name(end).to_owned());
        widgets::row(ui, "Weight", |ui| {
            let mut weight = self.form.weight.or(existing).unwrap_or(1.0);
            let field = ui.add(DragValue::new(&mut weight).speed(0.1).range(f64::MIN..=f64::MAX));
            if field.changed() {
                self.form.weight = Some(weight);
            }
            let is_settled = existing.is_some() && !field.dragged() && !field.has_focus();
            if self.form.weight.take_if(|_| is_settled).is_some_and(|typed| Some(typed) != existing) {
                self.edit(Edit::Weight { from, to, weight });
            } else if existing.is_some() && ui.button("Remove").clicked() {
                self.edit(Edit::RemoveEdge { from, to });
            } else if existing.is_none() && ui.button("Add edge").clicked() {
                self.edit(Edit::AddEdge { from, to, weight });
            }
        });
    }
}
