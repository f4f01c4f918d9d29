//! The keys of the timeline, and their help.

use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::Timeline;
use crate::views::{KeyHelp, keys};
use egui::{Key, Ui};

/// How far an arrow key scrolls, in points.
const SCROLL_STEP: f32 = 48.0;

pub(crate) const KEYS: &[KeyHelp] = &[
    KeyHelp { keys: "Z", action: "Squeeze: fit what is in view, or what is highlighted" },
    KeyHelp { keys: "Wheel over the names, PgUp  PgDn", action: "Scroll the tracks" },
    KeyHelp { keys: "Click", action: "Select an element, collapse a track, or highlight a legend entry" },
    KeyHelp { keys: "Double click", action: "Zoom to an element" },
    KeyHelp { keys: "Drag in the overview", action: "Move through time" },
    KeyHelp { keys: "Shift + drag", action: "Select a range of time or a box, and sum it up" },
    KeyHelp { keys: "/", action: "Search" },
    KeyHelp { keys: "Esc", action: "End the selection and the highlight" },
];

impl Timeline {
    pub(super) fn handle_keys(&mut self, ui: &Ui) {
        let page = 0.9 * self.panes().main.area.height();
        for key in keys::plain_presses(ui) {
            match key {
                Key::Z => self.squeeze(),
                Key::PageUp => self.scroll_by(-page),
                Key::PageDown => self.scroll_by(page),
                Key::ArrowUp => self.scroll_by(-SCROLL_STEP),
                Key::ArrowDown => self.scroll_by(SCROLL_STEP),
                Key::Escape => {
                    self.screen.pointing.pinned = None;
                    self.change(Settings {
                        search: String::new(),
                        highlight: Vec::new(),
                        select: None,
                        select_rows: None,
                        ..self.settings.clone()
                    });
                }
                _ => {}
            }
        }
    }
}
