//! The keys of the timeline, and their help.

use super::details::Details;
use super::relations::Step;
use super::search::SearchBar;
use super::settings::Settings;
use super::state::State;
use super::{findings, navigation};
use crate::store::{Selection, Store};
use crate::trace::model::TraceKind;
use crate::views::{Direction, KeyHelp, keys};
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

pub(super) fn handle(ui: &Ui, state: &mut State, store: &mut Store, search: &mut SearchBar, details: &mut Details) {
    let page = 0.9 * state.subplots().main.area.height();
    let element = store.selection.element;
    let has_span = element.is_some() && state.trace.info.kind == TraceKind::Spans;
    for (key, modifiers) in keys::presses(ui) {
        match key {
            // Some keyboards need AltGr for the brackets.
            Key::OpenBracket => details.step(Step::Cause),
            Key::CloseBracket => details.step(Step::Effect),
            _ if modifiers.command || modifiers.alt => continue,
            Key::N | Key::Enter => search.step(if modifiers.shift { Direction::Back } else { Direction::Forward }),
            Key::ArrowUp if has_span => details.step(Step::Parent),
            Key::ArrowDown if has_span => details.step(Step::FirstChild),
            Key::ArrowUp => navigation::scroll_by(state, -SCROLL_STEP),
            Key::ArrowDown => navigation::scroll_by(state, SCROLL_STEP),
            Key::PageUp => navigation::scroll_by(state, -page),
            Key::PageDown => navigation::scroll_by(state, page),
            Key::Z => navigation::squeeze(state),
            Key::C => state.settings.toggle_causes(element.filter(|_| !state.trace.flows.is_empty())),
            Key::T => details.toggle(),
            Key::Escape => {
                details.close();
                end_selection(state, store);
            }
            _ => continue,
        }
        // The panel and the details of this frame are already drawn.
        ui.ctx().request_repaint();
    }
}

fn end_selection(state: &mut State, store: &mut Store) {
    store.selection = Selection::default();
    let shown_findings = if state.settings.callout.is_empty() { None } else { findings::find(state, store) };
    let plain = findings::settings_without(state, &shown_findings.unwrap_or_default());
    let settings =
        Settings { search: String::new(), highlight: Vec::new(), select_rows: None, waited_for: None, ..plain };
    navigation::change(state, settings);
}
