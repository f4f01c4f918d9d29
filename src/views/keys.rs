//! The key presses that are meant for the picture.

use egui::{Event, Key, Modifiers, Ui, UiBuilder, UiStackInfo};

const WITHHELD_TAG: &str = "tracescape: keys withheld";

pub(crate) struct KeyHelp {
    pub keys: &'static str,
    pub action: &'static str,
}

/// Keeps all keys from a picture in `scope`, since they are meant for another part of the window.
pub(crate) fn withheld(scope: UiBuilder) -> UiBuilder {
    scope.ui_stack_info(UiStackInfo::default().with_tag(WITHHELD_TAG))
}

/// Whether the keys are going to a text field, or are `withheld` from this picture.
pub(crate) fn go_elsewhere(ui: &Ui) -> bool {
    ui.ctx().text_edit_focused() || ui.stack().iter().any(|scope| scope.tags().contains(WITHHELD_TAG))
}

/// This frame's presses in order, less those that a focused control has its own use for.
pub(crate) fn presses(ui: &Ui) -> Vec<(Key, Modifiers)> {
    if go_elsewhere(ui) {
        return Vec::new();
    }
    let has_focus = ui.memory(|memory| memory.focused().is_some());
    let is_taken = |key| has_focus && matches!(key, Key::Space | Key::ArrowLeft | Key::ArrowRight);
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
