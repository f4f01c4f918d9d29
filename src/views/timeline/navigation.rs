//! What the user can do to move about: gestures, scrolling the list of tracks, and going to an element.

use super::camera::Camera;
use super::picking;
use super::settings::Settings;
use super::state::State;
use super::tracks::Arrangement;
use crate::store::Store;
use crate::trace::model::{Bounds, TraceKind};
use crate::views::PanZoom;

/// In points. Where fitting all tracks would make rows lower than this, the window opens on the first tracks only.
const LOWEST_ROW: f64 = 5.0;
const READABLE_ROW: f64 = 16.0;
/// Rows gain nothing from growing taller than a name.
const TALLEST_ROW: f64 = 28.0;
/// A trace with fewer tracks is shown whole, however deep they are.
const MANY_TRACKS: usize = 8;

/// Takes settings that the user made from the choices offered, which cannot be refused.
pub(super) fn change(state: &mut State, mut settings: Settings) {
    if settings == state.settings {
        return;
    }
    let is_rearranged = Arrangement::differs(&settings, &state.settings);
    let is_filtered = settings.tracks != state.settings.tracks;
    if is_rearranged {
        // Its lines will hold other tracks.
        settings.select_rows = None;
    }
    let were_rows_readable = row_points(state) >= LOWEST_ROW;
    if is_filtered {
        settings.range = None;
    }
    let applied = state.adopt(settings);
    debug_assert!(applied.is_ok(), "{applied:?}");
    if is_rearranged {
        scroll_within(state, state.offsets_in_view());
        if were_rows_readable {
            keep_rows_readable(state);
        }
    }
}

pub(super) fn show_everything(state: &mut State) {
    change(state, Settings { time: None, range: None, region: None, ..state.settings.clone() });
}

pub(super) fn squeeze(state: &mut State) {
    let window = if state.coloring.highlights() { state.whole } else { state.camera() }.bounds();
    if let Some(placed) = picking::squeeze(&state.trace, &state.coloring, &state.layout, window) {
        state.look_at(Camera::over(&state.trace, &state.layout, placed));
    }
}

/// Threads and lanes are read one by one, as a list. A history's files are read as one picture.
fn is_list(state: &State) -> bool {
    !state.layout.slots.is_empty() && state.trace.info.kind != TraceKind::History
}

fn row_points(state: &State) -> f64 {
    state.subplots().main.line_points().into()
}

/// Shows only the first tracks if all together are too low to read, unless the user chose what to show.
pub(super) fn keep_rows_readable(state: &mut State) {
    let has_many = is_list(state) && state.layout.slots.len() >= MANY_TRACKS;
    if has_many && state.settings.range.is_none() && row_points(state) < LOWEST_ROW {
        let first_rows = PanZoom { shift: 0.0, scale: row_points(state) / READABLE_ROW };
        state.settings.range = Some(state.home.offsets.after_pan_zoom(first_rows));
    }
}

/// Follows a gesture whose `y` runs up the screen.
pub(super) fn move_camera(state: &mut State, x: PanZoom, mut y: PanZoom) {
    let zooms_both = x.scale == y.scale && x.scale != 1.0;
    if is_list(state) && zooms_both && y.scale > 1.0 && state.camera().time != state.whole.time {
        // The rows shrink only once all time is in view.
        y = PanZoom::NONE;
    } else if state.trace.info.offsets.runs_downward() {
        let tallest = if is_list(state) && zooms_both { READABLE_ROW } else { TALLEST_ROW };
        y = y.no_shorter_than(row_points(state) / tallest);
    }
    let is_drag = y.scale == 1.0;
    state.look_at(state.camera().moved(x, y, state.whole));
    if is_list(state) && is_drag {
        scroll_within(state, state.offsets_in_view());
    }
}

/// Shows this part of all lines, moved so that it lies within them.
fn scroll_within(state: &mut State, part: PanZoom) {
    let shift = part.shift.min(1.0 - part.scale).max(0.0);
    let offsets = match part.scale {
        1.0.. => state.whole.offsets,
        _ => state.whole.offsets.after_pan_zoom(PanZoom { shift, ..part }),
    };
    if part.scale >= 1.0 || part != state.offsets_in_view() || shift != part.shift {
        state.look_at(state.camera().with(None, Some(offsets)));
    }
}

/// Down the list of tracks.
pub(super) fn scroll_by(state: &mut State, points: f32) {
    if points != 0.0 && !state.layout.slots.is_empty() {
        let part = state.offsets_in_view();
        let pages = f64::from(points / state.chart.plot.height());
        scroll_within(state, PanZoom { shift: part.shift + pages * part.scale, ..part });
    }
}

/// `share` is 0 at the top of the list, and 1 at its end.
pub(super) fn scroll_to(state: &mut State, share: f64) {
    let part = state.offsets_in_view();
    scroll_within(state, PanZoom { shift: share * (1.0 - part.scale), ..part });
}

/// Selects an element, or none. A selected name stays only if the element has it.
pub(super) fn select(state: &State, store: &mut Store, position: Option<usize>) {
    let is_hit = |position| state.trace.with_element(position, |element| state.coloring.filter.passes(element));
    if !position.is_some_and(|position| is_hit(position).unwrap_or(false)) {
        store.selection.names.clear();
    }
    store.select_position(position);
}

/// Selects an element, and moves the camera if that is needed to see it.
pub(super) fn go_to(state: &mut State, store: &mut Store, position: usize) {
    select(state, store, Some(position));
    state.bounds_at(position).into_iter().for_each(|bounds| reveal(state, bounds));
}

/// Fills the width with the selected element.
pub(super) fn zoom_to_selected(state: &mut State, store: &Store) {
    let Some(bounds) = state.selected_bounds(store) else { return };
    let close = Camera::on(&state.trace, bounds).moved(PanZoom::around(0.5, 1.4), PanZoom::NONE, state.whole);
    state.look_at(state.camera().with(Some(close.time), None));
    reveal_row(state, bounds);
}

/// Moves the camera no more than it takes to see an element.
fn reveal(state: &mut State, bounds: Bounds) {
    /// In points.
    const NARROWEST: f64 = 6.0;
    /// An element that needs a zoom then takes this share of the width.
    const SHARE: f64 = 0.125;
    let camera = state.camera();
    let own = camera.time.pan_zoom_to(Camera::on(&state.trace, bounds).time);
    let is_too_narrow = bounds.duration() > 0 && own.scale * f64::from(state.chart.plot.width()) < NARROWEST;
    let is_too_wide = own.scale > 1.0;
    let scale = if is_too_narrow {
        own.scale / SHARE
    } else if is_too_wide {
        2.0 * own.scale
    } else {
        1.0
    };
    if scale != 1.0 || own.shift < 0.0 || own.shift + own.scale > 1.0 {
        let centred = PanZoom { shift: own.shift + (own.scale - scale) / 2.0, scale };
        state.look_at(camera.moved(centred, PanZoom::NONE, state.whole));
    }
    reveal_row(state, bounds);
}

/// A list that scrolls shows more or fewer rows when the plot grows by `points`, and keeps their height.
pub(super) fn keep_row_height(state: &mut State, store: &Store, points: f32) {
    let height = state.chart.plot.height();
    if is_list(state) && state.settings.range.is_some() && points != 0.0 && height > 0.0 && height + points > 0.0 {
        let part = state.offsets_in_view();
        scroll_within(state, PanZoom { scale: part.scale * f64::from((height + points) / height), ..part });
        state.chart.plot.max.y += points;
        state.selected_bounds(store).filter(|_| points < 0.0).into_iter().for_each(|bounds| reveal_row(state, bounds));
    }
}

/// Moves up or down only if the element is out of sight, and zooms only if it is too low to see.
fn reveal_row(state: &mut State, bounds: Bounds) {
    let subplot = state.subplots().of(bounds);
    let Some(placed) = state.layout.place(bounds.drawn()) else { return };
    let rect = subplot.viewport.rect(placed);
    let own_height = subplot.viewport.y.scale.abs() * placed.height() as f64;
    let height = if state.layout.slots.is_empty() { own_height } else { row_points(state) };
    let is_in_sight = subplot.area.top() - 1.0 <= rect.top() && rect.bottom() <= subplot.area.bottom() + 1.0;
    if is_in_sight && height >= LOWEST_ROW {
        return;
    }
    let plot_height = f64::from(state.chart.plot.height());
    let scale = if height < LOWEST_ROW { height / READABLE_ROW } else { (1.4 * height / plot_height).max(1.0) };
    let camera = state.camera();
    let own = camera.offsets.pan_zoom_to(Camera::over(&state.trace, &state.layout, placed).offsets);
    let centred = camera.offsets.after_pan_zoom(PanZoom { shift: own.shift + (own.scale - scale) / 2.0, scale });
    scroll_within(state, state.whole.offsets.pan_zoom_to(centred));
}
