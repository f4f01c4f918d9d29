//! The list of keys that `?` shows.

use super::command::Command;
use super::style;
use crate::views::ViewInfo;
use egui::{TextStyle, Ui};

/// Returns whether it stays open.
pub(super) fn show(ui: &Ui, view: Option<&ViewInfo>) -> bool {
    const SHELL_WIDTH: f32 = 300.0;
    let (_, dismissed) = style::dialog(ui, "Keys", 860.0, |ui| {
        let own =
            Command::KEYS.iter().map(|(command, _)| (command.keys(ui.ctx()), command.label().trim_end_matches('…')));
        let zoom = (as_on_this_keyboard("Ctrl+Plus/Minus"), "Larger or smaller text");
        let own: Vec<_> = own.chain([zoom]).collect();
        let side_by_side = ui.available_width() > 2.5 * SHELL_WIDTH;
        let view_width = ui.available_width() - if side_by_side { SHELL_WIDTH + 24.0 } else { 0.0 };
        let lists = |ui: &mut Ui| {
            if let Some(view) = view {
                let keys =
                    view.keys.iter().copied().flatten().map(|help| (as_on_this_keyboard(help.keys), help.action));
                list(ui, &format!("In the {} view", view.name), view_width, &keys.collect::<Vec<_>>());
                ui.add_space(12.0);
            }
            list(ui, "Everywhere", SHELL_WIDTH, &own);
        };
        if side_by_side { ui.horizontal_top(lists) } else { ui.vertical(lists) }
    });
    !dismissed
}

/// Wherever other systems take Ctrl, macOS takes Cmd.
fn as_on_this_keyboard(keys: &str) -> String {
    if cfg!(target_os = "macos") { keys.replace("Ctrl", "Cmd") } else { keys.to_owned() }
}

/// No grid: that would take a few frames to find the heights of wrapped rows, and show them overlapping meanwhile.
fn list(ui: &mut Ui, title: &str, width: f32, rows: &[(String, &str)]) {
    let font = TextStyle::Monospace.resolve(ui.style());
    let color = ui.visuals().hyperlink_color;
    let keys: Vec<_> =
        rows.iter().map(|(keys, _)| ui.painter().layout_no_wrap(keys.clone(), font.clone(), color)).collect();
    let widest = keys.iter().map(|keys| keys.size().x).fold(0.0, f32::max);
    ui.vertical(|ui| {
        ui.set_width(width);
        ui.spacing_mut().interact_size.y = 0.0;
        ui.weak(title);
        for (keys, (_, action)) in keys.into_iter().zip(rows) {
            ui.horizontal_top(|ui| {
                let taken = ui.label(keys).rect.width();
                ui.add_space(widest - taken + 8.0);
                ui.add(egui::Label::new(*action).wrap());
            });
        }
    });
}
