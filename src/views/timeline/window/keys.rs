//! The keys of the timeline, and their help.

use crate::trace::model::TraceKind;
use crate::views::timeline::details_state::Step;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::Timeline;
use crate::views::{KeyHelp, keys};
use egui::{Key, Ui};

/// How far an arrow key scrolls, in points.
const SCROLL_STEP: f32 = 48.0;

pub(crate) const KEYS: &[KeyHelp] = &[
    KeyHelp { keys: "Z", action: "Squeeze: fit what is in view, or what is highlighted" },
    KeyHelp { keys: "PgUp  PgDn", action: "Scroll the tracks, as does the wheel over their names" },
    KeyHelp { keys: "Click", action: "Select an element, collapse a track, or highlight a legend entry" },
    KeyHelp { keys: "Double click", action: "Zoom to an element" },
    KeyHelp { keys: "Drag in the overview", action: "Move through time" },
    KeyHelp { keys: "Shift + drag", action: "Select a range of time or a box, and sum it up" },
    KeyHelp { keys: "T", action: "Open or close the details" },
    KeyHelp { keys: "Up  Down", action: "Go to the selected span's parent, or to its first child" },
    KeyHelp { keys: "[  ]", action: "Follow a flow back to its cause, or on to its effect" },
    KeyHelp { keys: "C", action: "Light everything that the selected span waited for" },
    KeyHelp { keys: "/", action: "Search" },
    KeyHelp { keys: "N, Shift + N", action: "Go to the next hit, or to the previous" },
    KeyHelp { keys: "Esc", action: "End the selection and the highlight" },
];

impl Timeline {
    pub(super) fn handle_keys(&mut self, ui: &Ui) {
        let page = 0.9 * self.panes().main.area.height();
        let has_span = self.settings.element.is_some() && self.trace.info.kind == TraceKind::Spans;
        for (key, modifiers) in keys::presses(ui) {
            let mut step = |step| self.screen.details.step = Some(step);
            match key {
                // Some keyboards need AltGr for the brackets.
                Key::OpenBracket => step(Step::Cause),
                Key::CloseBracket => step(Step::Effect),
                _ if modifiers.command || modifiers.alt => continue,
                Key::N | Key::Enter => step(if modifiers.shift { Step::PreviousHit } else { Step::NextHit }),
                Key::ArrowUp if has_span => step(Step::Parent),
                Key::ArrowDown if has_span => step(Step::FirstChild),
                Key::ArrowUp => self.scroll_by(-SCROLL_STEP),
                Key::ArrowDown => self.scroll_by(SCROLL_STEP),
                Key::PageUp => self.scroll_by(-page),
                Key::PageDown => self.scroll_by(page),
                Key::Z => self.squeeze(),
                Key::C => self.toggle_causes(),
                Key::T => self.toggle_details(),
                Key::Escape => self.end_selection(),
                _ => continue,
            }
            // The panel and the details of this frame are already drawn.
            ui.ctx().request_repaint();
        }
    }

    pub(super) fn toggle_causes(&mut self) {
        let Settings { element, waited_for, .. } = self.settings;
        self.settings.waited_for = element.filter(|_| waited_for != element && !self.trace.flows.is_empty());
    }

    fn end_selection(&mut self) {
        self.screen.details.tab = None;
        let shown_findings = if self.settings.callout.is_empty() { None } else { self.poll_findings() };
        self.change(Settings {
            search: String::new(),
            highlight: Vec::new(),
            select: None,
            select_rows: None,
            element: None,
            waited_for: None,
            ..self.settings_without(&shown_findings.unwrap_or_default())
        });
    }
}
