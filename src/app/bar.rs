//! The bar along the top.

use super::column_dialog::ColumnDialog;
use super::command::Command;
use super::icons::{self, Icon};
use super::shell::App;
use crate::error::printable;
use crate::format;
use crate::gpu::Gpu;
use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Align, Layout, PopupCloseBehavior, RichText, Ui};

impl App {
    pub fn bar(&mut self, ui: &mut Ui, gpu: &Gpu) {
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding = egui::vec2(9.0, 4.0);
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.set_height(24.0);
            icons::logo(ui);
            menu(ui, "File", |ui| self.file_menu(ui));
            menu(ui, "Demos", |ui| self.demo_menu(ui));
            menu(ui, "View", |ui| {
                self.pane_menu(ui);
                self.items(ui, &[Command::TogglePanel, Command::ToggleTheme, Command::ToggleFrameTimes, Command::Help]);
            });
            if self.figure.as_ref().is_some_and(|figure| figure.document.scenes().count() > 1) {
                menu(ui, "Scenes", |ui| self.scene_menu(ui));
            }
            ui.add_enabled_ui(self.figure.is_some(), |ui| {
                menu_closing(ui, "Bookmarks", PopupCloseBehavior::CloseOnClickOutside, |ui| self.bookmark_menu(ui));
                self.on_click(ui.selectable_label(self.tour_shown, "Tour"), Command::ToggleTour);
                self.on_click(ui.button("Export"), Command::Export);
            });
            if let Some(name) = self.earlier.last().map(|figure| figure.info().name) {
                let back = ui.button(RichText::new(format!("← Back to {name}")).color(ui.visuals().hyperlink_color));
                self.on_click(back, Command::Back);
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.right_side(ui, gpu));
        });
    }

    fn right_side(&mut self, ui: &mut Ui, gpu: &Gpu) {
        for (icon, command) in
            [(Icon::Panel, Command::TogglePanel), (Icon::Theme, Command::ToggleTheme), (Icon::Help, Command::Help)]
        {
            self.on_click(icons::button(ui, icon), command);
        }
        ui.add_space(8.0);
        if gpu.is_software() && ui.available_width() > 300.0 {
            ui.label(RichText::new("Software rendering").weak().size(12.0)).on_hover_text(format!(
                "{} draws on the processor. Pictures are the same, but a graphics card and its driver are much faster.",
                gpu.name()
            ));
            ui.add_space(8.0);
        }
        let Some(figure) = &self.figure else { return };
        warnings(ui, &figure.panes.warnings());
        if let Some(reading) = figure.panes.readings().into_iter().next()
            && ui.button("Columns").on_hover_text(printable(&reading.summary())).clicked()
        {
            self.column_dialog = Some(ColumnDialog::of(reading));
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add_space(14.0);
            ui.add(
                egui::Label::new(RichText::new(format!("{} · {}", figure.info().name, figure.title)).weak()).truncate(),
            );
        });
    }

    pub fn on_click(&mut self, button: egui::Response, command: Command) {
        if button.on_hover_text(format!("{}   {}", command.label(), command.keys(&self.context))).clicked() {
            self.run(command);
        }
    }
}

fn menu(ui: &mut Ui, title: impl Into<egui::WidgetText>, content: impl FnOnce(&mut Ui)) {
    menu_closing(ui, title, PopupCloseBehavior::CloseOnClick, content);
}

fn menu_closing(
    ui: &mut Ui,
    title: impl Into<egui::WidgetText>,
    when: PopupCloseBehavior,
    content: impl FnOnce(&mut Ui),
) {
    MenuButton::new(title.into()).config(MenuConfig::new().close_behavior(when)).ui(ui, |ui| {
        ui.set_min_width(230.0);
        ui.spacing_mut().button_padding.x = 8.0;
        ui.spacing_mut().item_spacing.y = 2.0;
        content(ui);
    });
}

fn warnings(ui: &mut Ui, warnings: &[String]) {
    if warnings.is_empty() {
        return;
    }
    let title = format!("⚠ {}", format::counted(warnings.len() as u64, "warning"));
    menu_closing(
        ui,
        RichText::new(title).color(ui.visuals().warn_fg_color),
        PopupCloseBehavior::CloseOnClickOutside,
        |ui| {
            ui.set_width(420.0);
            egui::ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 8.0;
                for warning in warnings {
                    ui.add(egui::Label::new(printable(warning)).wrap());
                }
            });
        },
    );
}
