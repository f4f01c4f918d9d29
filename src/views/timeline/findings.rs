//! A trace's findings, looked for once and only when they are wanted, and the settings that show one.

use super::callout::Callout;
use super::camera::Camera;
use super::coloring::Search;
use super::settings::Settings;
use super::state::State;
use crate::error::Result;
use crate::format;
use crate::store::{Analysis, Store};
use crate::trace::analysis::findings::{self, Category, Finding, FindingKind};
use crate::trace::model::Bounds;
use egui::{Button, Ui};
use serde::Serialize;
use std::ops::Range;
use std::sync::Arc;

const FINDINGS: Analysis = Analysis::new("search for findings").shared();
/// The search reads every element several times, and a pack of a billion must still open at once.
const MOST_SEARCHED_UNASKED: usize = 30_000_000;
/// A close-up is this many times as long and as high as its finding, so that the neighbours give it a scale.
const CONTEXT: i64 = 4;
/// The same for one of many short spans, whose neighbours are the point.
const WIDE_CONTEXT: i64 = 16;
/// With fewer lines in view, rows would be taller than their names need.
const FEWEST_LINES: i64 = 24;
/// A finding that is one moment is shown within this share of the time.
const MOMENT_DIVISOR: i64 = 5;
/// A block or a rectangle is shown within at least this share of all offsets, if it can then still be seen.
const SURROUNDINGS_DIVISOR: i64 = 3;

/// A finding as `--json` gives it. The ranges are as `--time` and `--callout` take them.
#[derive(Serialize)]
pub(super) struct FindingFact {
    kind: FindingKind,
    text: String,
    time: String,
    offsets: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    element: Option<u32>,
}

/// Whether the trace is so large that findings are looked for only on request, and there is none.
fn are_skipped(state: &State) -> bool {
    state.trace.len() > MOST_SEARCHED_UNASKED && !state.settings.findings
}

/// A failure is part of the answer, since it is only worth a warning.
fn search(state: &State, store: &Store) -> Option<Arc<Result<Vec<Finding>>>> {
    let trace = state.trace.clone();
    store.analyses.ask(FINDINGS, (), move |progress| Ok(findings::find(&trace, progress))).current()
}

/// None while the search runs.
pub(super) fn find(state: &State, store: &Store) -> Option<Vec<Finding>> {
    if are_skipped(state) {
        return Some(Vec::new());
    }
    Some(search(state, store)?.as_deref().unwrap_or_default().to_vec())
}

/// None if they have been found, or may still be.
pub(super) fn why_none(state: &State, store: &Store) -> Option<String> {
    if are_skipped(state) {
        return Some("in more than 30 million elements, findings are looked for only with --findings".to_owned());
    }
    search(state, store)?.as_deref().err().map(|error| format!("the findings are missing: {error}"))
}

pub(super) fn facts(state: &State, store: &Store) -> Vec<FindingFact> {
    let info = &state.trace.info;
    let range = |from, to, places| format!("{}..{}", format::decimal(from, places), format::decimal(to, places));
    let fact = |Finding { kind, text, place, element, .. }| FindingFact {
        kind,
        text,
        time: range(place.start, place.end, info.clock.places()),
        offsets: range(place.low, place.high, info.offsets.places()),
        element: element.map(|id| id.0),
    };
    find(state, store).into_iter().flatten().map(fact).collect()
}

/// The list in the panel. A click on a finding changes `settings` to show it.
pub(super) fn show_list(ui: &mut Ui, state: &State, store: &Store, settings: &mut Settings) {
    if are_skipped(state) {
        ui.weak("In so large a trace, looking for findings takes a while.");
        settings.findings = ui.button("Look for findings").clicked();
        return;
    }
    let Some(findings) = find(state, store) else { return drop(ui.weak("Looking…")) };
    if findings.is_empty() {
        ui.weak(why_none(state, store).unwrap_or_else(|| "Nothing stands out".to_owned()));
    }
    for finding in &findings {
        let is_shown = settings.callout.iter().any(|callout| callout.text == finding.text);
        let button = Button::new(&finding.text).wrap().selected(is_shown).frame_when_inactive(is_shown);
        if !ui.add(button).on_hover_text(finding.kind.heading()).clicked() {
            continue;
        }
        if is_shown {
            *settings = settings_without(state, &findings);
        } else if let Some(there) = settings_for(state, finding, &findings) {
            *settings = there;
        }
    }
}

pub(super) fn looking(settings: &Settings, camera: Camera) -> Settings {
    Settings { time: Some(camera.time), range: Some(camera.offsets), ..settings.clone() }
}

/// The stretch of `length` around the middle of `target`, moved and cut to lie within `limits`.
fn around(target: Range<i64>, length: i64, limits: Range<i64>) -> Range<i64> {
    let length = length.clamp(1, (limits.end - limits.start).max(1));
    let start = (target.start.midpoint(target.end) - length / 2).min(limits.end - length).max(limits.start);
    start..start + length
}

/// The present settings, without the callouts and the highlights that `findings` have left in them.
pub(super) fn settings_without(state: &State, findings: &[Finding]) -> Settings {
    let mut settings = state.settings.clone();
    for finding in findings {
        let Some(index) = settings.callout.iter().position(|callout| callout.text == finding.text) else {
            continue;
        };
        settings.callout.remove(index);
        if finding.category.is_some() {
            settings.highlight.clear();
            settings.search.clear();
        }
    }
    settings
}

/// The present settings, turned to show one of `all` findings with its callout. None if its track is hidden.
pub(super) fn settings_for(state: &State, finding: &Finding, all: &[Finding]) -> Option<Settings> {
    let whole = state.whole.bounds();
    let placed = state.layout.place(finding.place)?;
    let is_moment = finding.element.is_none() && finding.kind != FindingKind::Lull;
    let shortest = match finding.kind {
        // These are about all the elements that they highlight, and not about their example.
        FindingKind::MostSelf | FindingKind::MostSelfRepeated => whole.duration(),
        FindingKind::Peak => whole.duration() / 2,
        FindingKind::MostCalled => placed.duration().saturating_mul(WIDE_CONTEXT),
        _ if is_moment => whole.duration() / MOMENT_DIVISOR,
        _ => 0,
    };
    let duration = placed.duration().saturating_mul(CONTEXT).max(shortest);
    let time = around(placed.start..placed.end, duration, whole.start..whole.end);
    let lowest = match state.layout.lines {
        Some(_) => FEWEST_LINES * state.layout.line_height(),
        None => (whole.height() / SURROUNDINGS_DIVISOR).min(placed.height().saturating_mul(FEWEST_LINES)),
    };
    let heights =
        around(placed.low..placed.high, placed.height().saturating_mul(CONTEXT).max(lowest), whole.low..whole.high);
    let close = Bounds { start: time.start, end: time.end, low: heights.start, high: heights.end };

    let mut settings = looking(&settings_without(state, all), Camera::over(&state.trace, &state.layout, close));
    settings.callout.push(Callout::at(&state.trace, finding.place, &finding.text));
    if let Some(Category { attribute, value }) = &finding.category {
        // The legend can bring out only a value of the attribute that gives the colours.
        let uncolored = state.trace.attribute(attribute).filter(|_| *attribute != state.coloring.choice.attribute);
        settings.search = uncolored.map(|attribute| Search::for_value(attribute, value)).unwrap_or_default();
        settings.highlight = uncolored.is_none().then(|| value.clone()).into_iter().collect();
    }
    Some(settings)
}
