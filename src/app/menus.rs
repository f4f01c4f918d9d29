//! What the bar's menus hold.

use super::command::Command;
use super::open_request::{Correction, CorrectionMenu, OpenRequest, READ_OPTIONS};
use super::shell::{App, LeaveRequest};
use crate::catalog::{self, VIEWS, ViewSpec};
use crate::export::{Bookmark, Document, is_view_file};
use crate::views::{ViewKind, settings, widgets};
use egui::{Button, RichText, Ui};
use std::path::PathBuf;

impl App {
    pub fn file_menu(&mut self, ui: &mut Ui) {
        self.items(ui, &[Command::Open, Command::OpenFolder]);
        ui.add_enabled_ui(!self.recent.is_empty(), |ui| ui.menu_button("Open recent", |ui| self.recent_menu(ui)));
        ui.add_enabled_ui(self.figure.is_some(), |ui| {
            ui.menu_button("Reopen as", |ui| self.view_menu(ui));
            ui.menu_button("Reread with", |ui| self.reading_menu(ui));
        });
        self.items(ui, &[Command::Reload]);
        ui.separator();
        self.items(ui, &[Command::SaveView, Command::SaveViewAs]);
        ui.separator();
        self.items(ui, &[Command::Export, Command::Screenshot, Command::CopyCommandLine]);
        ui.separator();
        self.items(ui, &[Command::Quit]);
    }

    fn recent_menu(&mut self, ui: &mut Ui) {
        ui.set_min_width(240.0);
        for entry in self.recent.clone() {
            let Ok(kind) = catalog::kind(&entry.view) else { continue };
            let spec = ViewSpec::new(kind, entry.paths);
            let button = Button::new(spec.title()).shortcut_text(entry.view);
            if !ui.add(button).on_hover_text(spec.inputs[0].display().to_string()).clicked() {
                continue;
            }
            if is_view_file(&spec.inputs[0]) { self.leave(LeaveRequest::Open(spec.inputs)) } else { self.offer(spec) }
        }
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        let shown = self.figure.as_ref().map(|figure| figure.info().name);
        ui.set_min_width(140.0);
        for kind @ ViewKind { info, .. } in VIEWS {
            let is_shown = shown == Some(info.name);
            if ui.selectable_label(is_shown, info.name).on_hover_text(info.summary).clicked() && !is_shown {
                self.branch(kind);
            }
        }
    }

    fn reading_menu(&mut self, ui: &mut Ui) {
        let Some(figure) = &self.figure else { return };
        let given = settings::to_table(&figure.document.scene.spec.reading);
        let view = figure.document.scene.spec.kind();
        ui.set_min_width(140.0);
        for option in READ_OPTIONS {
            let offer = CorrectionMenu::of_values(option, Some(view));
            let current = given.get(option.key()).and_then(toml::Value::as_str);
            ui.menu_button(offer.title, |ui| {
                ui.set_min_width(140.0);
                for (label, correction) in offer.choices {
                    let is_current = matches!(correction, Correction::Reading { value, .. } if Some(value) == current);
                    if ui.selectable_label(is_current, label).clicked() {
                        self.reload_as(|document| OpenRequest::at_document(document).corrected(correction));
                    }
                }
            });
        }
    }

    /// In as many columns as it takes for all to be in sight, so that every demo is a click away.
    pub fn demo_menu(&mut self, ui: &mut Ui) {
        const COLUMN_WIDTH: f32 = 290.0;
        const ROW_HEIGHT: f32 = 24.0;
        let room = ui.ctx().content_rect().size() - egui::vec2(40.0, 70.0);
        let rows: usize = VIEWS.iter().map(|kind| kind.info.builtins.len() + 1).sum();
        let columns =
            (rows as f32 * ROW_HEIGHT / room.y.min(480.0)).ceil().min((room.x / COLUMN_WIDTH).floor()).max(1.0);
        let mut row = 0;
        let mut column_of = |kind: &ViewKind| {
            let own = kind.info.builtins.len() + 1;
            row += own;
            ((row as f32 - own as f32 / 2.0) / rows as f32 * columns) as usize
        };
        let placed: Vec<_> = VIEWS.iter().map(|kind| (column_of(kind), kind)).collect();
        egui::ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(ui, |ui| {
            ui.horizontal_top(|ui| {
                for column in placed.chunk_by(|a, b| a.0 == b.0) {
                    ui.allocate_ui_with_layout(egui::vec2(COLUMN_WIDTH, 0.0), *ui.layout(), |ui| {
                        ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
                            ui.set_width(COLUMN_WIDTH);
                            column.iter().for_each(|(_, kind)| self.demos_of(ui, kind));
                        });
                    });
                }
            });
        });
    }

    fn demos_of(&mut self, ui: &mut Ui, kind: &'static ViewKind) {
        ui.add_space(4.0);
        let heading = RichText::new(format!("  {}", kind.info.name.to_uppercase())).small().extra_letter_spacing(0.8);
        ui.label(heading.color(ui.visuals().hyperlink_color)).on_hover_text(kind.info.summary);
        for builtin in kind.info.builtins {
            let name = format!("builtin:{}", builtin.name);
            if ui
                .add(Button::new(builtin.title).truncate())
                .on_hover_text(format!("{}\n{name}", builtin.title))
                .clicked()
            {
                self.offer(ViewSpec::new(kind, vec![PathBuf::from(name)]));
            }
        }
        ui.add_space(4.0);
    }

    fn offer(&mut self, spec: ViewSpec) {
        self.leave(LeaveRequest::Show(Box::new(OpenRequest::at_document(Document::new(spec, self.style().clone())))));
    }

    pub fn scene_menu(&mut self, ui: &mut Ui) {
        let Some(document) = self.figure.as_ref().map(|figure| &figure.document) else { return };
        let shown = document.earlier_scenes.len();
        let title = |spec: &ViewSpec| format!("{} · {}", spec.kind().info.name, spec.title());
        for (index, title) in document.scenes().map(|scene| title(&scene.spec)).enumerate().collect::<Vec<_>>() {
            if ui.selectable_label(index == shown, format!("{}. {title}", index + 1)).clicked() && index != shown {
                self.go_to_scene(index);
            }
        }
    }

    pub fn bookmark_menu(&mut self, ui: &mut Ui) {
        let Some(figure) = &mut self.figure else { return };
        let bookmarks = &mut figure.document.scene.bookmarks;
        let mut chosen = None;
        ui.set_width(260.0);
        egui::ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
            figure.document.unsaved |= widgets::removable(ui, bookmarks, |ui, Bookmark { name, picture }| {
                if ui.add(Button::new(&*name).right_text("").min_size(egui::vec2(ui.available_width(), 0.0))).clicked()
                {
                    chosen = Some(picture.clone());
                }
            });
        });
        if let Some(typed) = widgets::adder(ui, "Name what is on screen") {
            let name = if typed.is_empty() { format!("Bookmark {}", bookmarks.len() + 1) } else { typed };
            let picture = figure.picture_settings();
            figure.document.scene.bookmarks.push(Bookmark { name, picture });
            figure.document.unsaved = true;
        }
        if let Some(picture) = chosen {
            self.go_to(&picture);
            ui.close();
        }
    }

    pub fn items(&mut self, ui: &mut Ui, commands: &[Command]) {
        for &command in commands {
            let button = Button::new(command.label()).shortcut_text(command.keys(ui.ctx()));
            if ui.add_enabled(self.figure.is_some() || !command.needs_view(), button).clicked() {
                self.run(command);
            }
        }
    }
}
