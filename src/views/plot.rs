//! The controls that the plots share: a camera in shares of each axis, and series that can be hidden by name.

use super::settings::require_within;
use super::{Gesture, Interval, KeyHelp, PanZoom, keys, widgets};
use crate::error::{Error, Result, quoted, suggest};
use crate::store::{Selection, Store};
use egui::{Color32, Pos2, Rect, Response, Ui};
use rustc_hash::FxHashSet;

pub(crate) const PLOT_KEYS: &[KeyHelp] = &[
    KeyHelp { keys: "Click, Esc", action: "Select what is under the pointer; end the selection" },
    KeyHelp { keys: "Click in the legend", action: "Hide or show it" },
    KeyHelp { keys: "Shift + click in the legend", action: "Show it alone, or all again" },
];

/// An axis from end to end.
pub(crate) const WHOLE: Interval = Interval { from: 0.0, to: 1.0 };
/// Past this, positions on the canvas outgrow an `f32`.
const DEEPEST_ZOOM: f64 = 1e-4;

pub(crate) fn check_zoom(key: &str, zoom: Interval) -> Result<()> {
    // A camera that was stopped at an end may have been rounded a little past it.
    if zoom.from < -1e-9 || zoom.to > 1.0 + 1e-9 {
        return require_within(key, if zoom.from < 0.0 { zoom.from } else { zoom.to }, 0.0..=1.0);
    }
    if zoom.length() < 0.99 * DEEPEST_ZOOM {
        return Err(Error::usage(format!("--{key} is too narrow")).remedy("The limit is 0.0001 of the axis."));
    }
    Ok(())
}

/// Where a plot was drawn.
#[derive(Clone, Copy)]
pub(crate) struct PlotArea {
    pub data: Rect,
    /// With its axes.
    pub reach: Rect,
}

/// Moves the camera as the user asks. Returns whether that was to show everything.
pub(crate) fn steer(ui: &Ui, canvas: &Response, area: PlotArea, [x, y]: [&mut Interval; 2]) -> bool {
    let moved = |zoom: Interval, pan_zoom: PanZoom| zoom.after_pan_zoom(pan_zoom, WHOLE, DEEPEST_ZOOM);
    let gesture = Gesture::read(ui, canvas, area.data, area.reach);
    match gesture {
        Some(Gesture::Move { x: across, y: up }) => (*x, *y) = (moved(*x, across), moved(*y, up)),
        Some(Gesture::Fit) => (*x, *y) = (WHOLE, WHOLE),
        None => {}
    }
    matches!(gesture, Some(Gesture::Fit))
}

/// In, along and out again: the cameras, as x and y, that `--benchmark` stops at.
pub(crate) fn benchmark_zooms() -> [[Interval; 2]; 3] {
    let part = |from, to| Interval { from, to };
    [[part(0.2, 0.5), part(0.0, 0.6)], [part(0.7, 1.0), part(0.2, 0.8)], [WHOLE, WHOLE]]
}

/// What the legend's entry under `at` stands for. The pointer then shows that it can be clicked.
pub(crate) fn key_at<'a, T>(ui: &Ui, keys: &'a [(Rect, T)], at: Pos2) -> Option<&'a T> {
    let (_, meaning) = keys.iter().find(|(place, _)| place.contains(at))?;
    ui.ctx().set_cursor_icon(egui::CursorIcon::PointingHand);
    Some(meaning)
}

/// A warning if `--highlight` is none of `names`. Among several panes, it may well be meant for another.
pub(crate) fn highlight_warning<'a>(mut names: impl Iterator<Item = &'a str>, store: &Store) -> Option<String> {
    let unknown = store.selection.name().filter(|&wanted| !store.is_shared && !names.any(|name| name == wanted))?;
    Some(format!("--highlight does nothing, since nothing is called {}", quoted(unknown)))
}

pub(crate) fn highlight_list<'a>(ui: &mut Ui, selection: &mut Selection, names: impl Iterator<Item = &'a str>) {
    const MOST_LISTED: usize = 500;
    let options = std::iter::once(None).chain(names.take(MOST_LISTED).map(|name| Some(name.to_owned())));
    let text = |name: &Option<String>| name.clone().unwrap_or_else(|| "none".to_owned());
    if let Some(name) = widgets::pick(ui, "Highlight", selection.name().map(str::to_owned), options, text) {
        selection.select_name(name);
    }
}

/// A click on the plot selects `name`, or nothing, and Esc ends the whole selection.
pub(crate) fn select_by_click(
    ui: &Ui,
    canvas: &Response,
    area: PlotArea,
    name: Option<&str>,
    selection: &mut Selection,
) {
    if canvas.clicked() && canvas.interact_pointer_pos().is_some_and(|at| area.data.contains(at)) {
        selection.select_name(name.map(str::to_owned));
    } else if keys::plain_presses(ui).any(|key| key == egui::Key::Escape) {
        *selection = Selection::default();
    }
}

/// Whether each of `names` is shown, and a warning for each hidden name that is not among them.
pub(crate) fn shown(names: &[&str], hidden: &[String]) -> (Vec<bool>, Vec<String>) {
    let known: FxHashSet<&str> = names.iter().copied().collect();
    let unknown = hidden.iter().filter(|name| !known.contains(name.as_str())).take(5);
    let warning = |name: &String| format!("there is no {} to hide. {}", quoted(name), suggest(name, names.to_vec()));
    let hidden: FxHashSet<&str> = hidden.iter().map(String::as_str).collect();
    (names.iter().map(|name| !hidden.contains(name)).collect(), unknown.map(warning).collect())
}

/// Hides or shows `chosen`. With Shift held, shows them alone, or all again if they were alone.
pub(crate) fn toggle<'a>(ui: &Ui, hidden: &mut Vec<String>, chosen: &[&str], all: impl Iterator<Item = &'a str>) {
    let is_chosen = |name: &str| chosen.contains(&name);
    if ui.input(|input| input.modifiers.shift) {
        let others: Vec<String> = all.filter(|name| !is_chosen(name)).map(str::to_owned).collect();
        *hidden = if *hidden == others { Vec::new() } else { others };
    } else if hidden.iter().any(|name| is_chosen(name)) {
        hidden.retain(|name| !is_chosen(name));
    } else {
        hidden.extend(chosen.iter().map(|&name| name.to_owned()));
    }
}

/// A line of `checklist`.
pub(crate) struct Listed<'a> {
    pub name: &'a str,
    pub color: Color32,
    pub note: String,
}

/// Every series with a box that hides it, and a search field when they are many.
pub(crate) fn checklist(ui: &mut Ui, hidden: &mut Vec<String>, series: &[Listed]) {
    let id = ui.scope_id().with("search");
    let mut search: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    ui.horizontal(|ui| {
        if ui.add_enabled(!hidden.is_empty(), egui::Button::new("Show all")).clicked() {
            hidden.clear();
        }
        if series.len() > 10 || !search.is_empty() {
            ui.add(egui::TextEdit::singleline(&mut search).hint_text("Search").desired_width(f32::INFINITY));
        }
    });
    let wanted = search.to_lowercase();
    ui.data_mut(|data| data.insert_temp(id, search));
    let found: Vec<_> =
        series.iter().filter(|one| wanted.is_empty() || one.name.to_lowercase().contains(&wanted)).collect();
    widgets::long_list(ui, &found, |ui, one| {
        if checklist_row(ui, one, !hidden.iter().any(|name| name == one.name)) {
            toggle(ui, hidden, &[one.name], series.iter().map(|one| one.name));
        }
    });
}

/// Returns whether it was clicked.
fn checklist_row(ui: &mut Ui, one: &Listed, mut shown: bool) -> bool {
    let name = |ui: &mut Ui| {
        let clicked = ui.add(egui::Checkbox::without_text(&mut shown)).clicked();
        widgets::swatch(ui, one.color);
        ui.label(widgets::listed_name(ui, one.name));
        clicked
    };
    egui::Sides::new().shrink_left().truncate().show(ui, name, |ui| ui.weak(&one.note)).0
}

/// A field for the heading, which is `usual` until the user types another.
pub(crate) fn title_field(ui: &mut Ui, title: &mut Option<String>, usual: &str) {
    let mut text = title.clone().unwrap_or_else(|| usual.to_owned());
    let field = egui::TextEdit::singleline(&mut text).hint_text("No heading").desired_width(f32::INFINITY);
    if widgets::row(ui, "Title", |ui| ui.add(field)).changed() {
        *title = (text != usual).then_some(text);
    }
}
