//! The key presses that are meant for the picture.

use egui::{Event, Key, Modifiers, Ui};

pub(crate) struct KeyHelp {
    pub keys: &'static str,
    pub action: &'static str,
}

/// This frame's presses in order, less those that a focused control has its own use for.
pub(crate) fn presses(ui: &Ui) -> Vec<(Key, Modifiers)> {
    let is_typing = ui.ctx().text_edit_focused();
    let has_focus = ui.memory(|memory| memory.focused().is_some());
    let is_taken = |key| is_typing || (has_focus && matches!(key, Key::Space | Key::ArrowLeft | Key::ArrowRight));
    let press = |event: &Event| match *event {
        Event::Key { key, pressed: true, modifiers, .. } if !is_taken(key) => Some((key, modifiers)),
        _ => None,
    };
    ui.input(|input| input.events.iter().filter_map(press).collect())
}

/// Those without Ctrl or Alt.
pub(crate) fn plain_presses(ui: &Ui) -> impl Iterator<Item = Key> + use<> {
    presses(ui).into_iter().filter(|(_, modifiers)| !modifiers.command && !modifiers.alt).map(|(key, _)| key)
}
