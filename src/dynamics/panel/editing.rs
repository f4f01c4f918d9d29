//! The selection, and the edits that can be made to it.

use super::typed;
use crate::dynamics::Dynamics;
use crate::dynamics::model::{Edit, RUN_LIMIT, Variant, Vertex};
use crate::view::widgets;
use egui::{Button, DragValue, Ui};

impl Dynamics {
    pub(in crate::dynamics) fn edit(&mut self, edit: Edit) {
        if self.change(|settings| settings.edit.push(edit)) {
            self.form = Default::default();
        }
    }

    pub(in crate::dynamics) fn undo(&mut self) {
        let Some(last) = self.settings.edit.last().cloned() else { return };
        let undone = self.change(|settings| {
            settings.edit.pop();
            // Nothing may go on naming a vertex that is no more.
            if let Edit::AddVertex(gone) = &last {
                settings.select.retain(|name| name != gone);
                settings.place.retain(|place| place.vertex != *gone);
                settings.run.retain(|run| run.source.as_ref() != Some(gone));
                settings.source.take_if(|name| name == gone);
                settings.target.take_if(|name| name == gone);
            }
        });
        self.form.undone.extend(undone.then_some(last));
        self.form.weight = Default::default();
    }

    pub(in crate::dynamics) fn redo(&mut self) {
        if let Some(edit) = self.form.undone.pop() {
            self.change(|settings| settings.edit.push(edit));
            self.form.weight = Default::default();
        }
    }

    pub(super) fn editing(&mut self, ui: &mut Ui) {
        if let Some(name) = widgets::row(ui, "Find", |ui| typed(ui, "find", "", "A vertex's name")) {
            self.change(|settings| settings.select = vec![name]);
        }
        match self.picks.selected[..] {
            [] => _ = ui.weak("Click a vertex or an edge. Shift + click a second vertex to join the two."),
            [vertex] => self.vertex_controls(ui, vertex),
            [from, to] => self.edge_controls(ui, from, to),
            ref many => _ = ui.label(format!("{} vertices are selected", many.len())),
        }
        let new_vertex = widgets::row(ui, "Add vertex", |ui| typed(ui, "add", "", "Its name"));
        if let Some(name) = new_vertex.filter(|name| !name.is_empty()) {
            self.edit(Edit::AddVertex(name.clone()));
            if self.refusal.is_none() {
                self.change(|settings| settings.select = vec![name]);
            }
        }
        ui.horizontal(|ui| {
            if ui.add_enabled(!self.settings.edit.is_empty(), Button::new("Undo")).clicked() {
                self.undo();
            }
            if ui.add_enabled(!self.form.undone.is_empty(), Button::new("Redo")).clicked() {
                self.redo();
            }
            if let Some(last) = self.settings.edit.last() {
                ui.add(egui::Label::new(egui::RichText::new(last.to_string()).weak()).truncate());
            }
        });
    }

    fn vertex_controls(&mut self, ui: &mut Ui, vertex: Vertex) {
        let name = self.study.vertices.name(vertex).to_owned();
        ui.add(egui::Label::new(egui::RichText::new(self.study.vertices.label(vertex)).strong()).truncate());
        ui.horizontal_wrapped(|ui| {
            if ui.button("Start here").clicked() {
                self.change(|settings| settings.source = Some(name.clone()));
            }
            if self.study.runs.iter().any(|run| run.target.is_some()) && ui.button("End here").clicked() {
                self.change(|settings| settings.target = Some(name.clone()));
            }
            let compare = ui.add_enabled(self.study.runs.len() < RUN_LIMIT, Button::new("Compare"));
            if compare.on_hover_text("Add a run that starts here").clicked() {
                self.change(|settings| settings.run.push(Variant { source: Some(name.clone()), ..Default::default() }));
            }
            let (now, mut steps) = (self.step(), self.study.runs[0].steps_of(vertex).map(|step| step + 1).peekable());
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

    fn edge_controls(&mut self, ui: &mut Ui, from: Vertex, to: Vertex) {
        let study = self.study.clone();
        let mut links = study.graphs.iter().flat_map(|graph| graph.forward().of(from));
        let existing = links.find(|link| link.to == to).map(|link| link.weight);
        if self.form.weight.0 != self.settings.select {
            self.form.weight = (self.settings.select.clone(), existing.unwrap_or(1.0));
        }
        ui.horizontal(|ui| {
            if ui.button("Swap").clicked() {
                self.change(|settings| settings.select.reverse());
            }
            let title = format!("{} → {}", study.vertices.label(from), study.vertices.label(to));
            ui.add(egui::Label::new(egui::RichText::new(title).strong()).truncate());
        });
        let [from, to] = [from, to].map(|end| study.vertices.name(end).to_owned());
        widgets::row(ui, "Weight", |ui| {
            let field = ui.add(DragValue::new(&mut self.form.weight.1).speed(0.1).range(f64::MIN..=f64::MAX));
            let weight = self.form.weight.1;
            match existing {
                None if ui.button("Add edge").clicked() => self.edit(Edit::AddEdge { from, to, weight }),
                None => {}
                Some(_) if ui.button("Remove").clicked() => self.edit(Edit::RemoveEdge { from, to }),
                Some(old) if weight != old && !field.dragged() && !field.has_focus() => {
                    self.edit(Edit::Weight { from, to, weight });
                    self.form.weight = Default::default();
                }
                Some(_) => {}
            }
        });
    }
}
