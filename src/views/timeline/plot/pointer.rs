//! The pointer over the plot: it moves the camera, selects, asks what it is on, and shows that by outlines.

use crate::axis_range::AxisRange;
use crate::canvas::Canvas;
use crate::store::Store;
use crate::trace::model::Bounds;
use crate::views::timeline::bars::Bars;
use crate::views::timeline::chart::ChartLayout;
use crate::views::timeline::description::{Description, describe_cluster, exactly};
use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::State;
use crate::views::timeline::subplots::Subplot;
use crate::views::timeline::{navigation, picking};
use crate::views::{Gesture, PanZoom, widgets};
use egui::{Color32, PointerButton, Pos2, Rect, Response, Stroke, Ui, Vec2, pos2};

/// A drag that strays up or down by fewer points selects all rows.
const LEAST_BOX_HEIGHT: f32 = 12.0;
const TOOLTIP_WIDTH: f32 = 440.0;

#[derive(Default)]
pub(super) struct Pointer {
    hovered: Option<usize>,
    /// Where it is, if that is on a bar or a counter.
    on_bar: Option<Pos2>,
    /// Where the drag began that is selecting.
    anchor: Option<Place>,
}

#[derive(Clone, Copy)]
struct Place {
    time: i64,
    line: i64,
}

impl Pointer {
    /// The position of the element under it.
    pub fn hovered(&self) -> Option<usize> {
        self.hovered
    }

    /// Outlines what is under it and what is selected.
    pub fn draw(&self, canvas: &mut Canvas, state: &State, store: &Store) {
        outline_element(canvas, state, self.hovered, canvas.colors.text);
        outline_element(canvas, state, store.selected_position(), canvas.colors.accent);
        outline_cluster(canvas, state, self.hovered);
        if let Some(selected) = state.selected_box(&store.selection).filter(|_| !canvas.bare) {
            let is_pinned =
                state.layout.pinned_end.is_some_and(|end| selected.high <= end * state.layout.line_height());
            let pinned = state.subplots().pinned.filter(|_| is_pinned);
            for (subplot, layout) in state.plots() {
                draw_selection(canvas, state, &pinned.unwrap_or(subplot), layout, selected);
            }
        }
        self.on_bar.into_iter().for_each(|at| draw_hairline(canvas, state.plot_at(at).1, at));
    }

    pub fn interact(&mut self, ui: &Ui, canvas: &Response, state: &mut State, store: &mut Store, bars: &[Bars]) {
        let layout = state.chart;
        let has_headers = !state.layout.slots.is_empty();
        let reach = layout.plot.union(layout.time_axis);
        let reach = if has_headers { reach } else { reach.union(layout.offset_axis) };
        let pointer = ui.input(|input| input.pointer.press_origin()).or(canvas.hover_pos()).unwrap_or(layout.plot.min);
        match Gesture::read(ui, canvas, state.plot_at(pointer).1.plot, reach) {
            // Each of the regions keeps all its addresses in view.
            Some(Gesture::Move { x, .. }) if !state.regions.is_empty() => {
                navigation::move_camera(state, x, PanZoom::NONE)
            }
            Some(Gesture::Move { x, y }) => navigation::move_camera(state, x, y),
            Some(Gesture::Fit) => navigation::show_everything(state),
            None => {}
        }
        self.select_range(ui, canvas, reach, state, store);
        drag_overview(ui, canvas, state);
        self.point_at_bars(canvas, state, bars);
        self.point_at_elements(canvas, state, store);
        point_at_region_names(canvas, state);
    }

    /// `reach` is where such a drag may begin.
    fn select_range(&mut self, ui: &Ui, canvas: &Response, reach: Rect, state: &mut State, store: &mut Store) {
        let origin = ui.input(|input| input.pointer.press_origin()).filter(|_| canvas.dragged());
        let Some((origin, pointer)) = origin.zip(canvas.interact_pointer_pos()) else { return self.anchor = None };
        // Outside the plot where the drag began, it is the nearest place in that plot.
        let place_under = |point: Pos2| {
            let point = state.plot_at(origin).1.plot.clamp(point);
            let subplot = state.subplots().at(point);
            Place { time: subplot.viewport.x.coordinate(point.x.into()), line: subplot.line_at(point.y) }
        };
        let begins = canvas.drag_started_by(PointerButton::Primary) && ui.input(|input| input.modifiers.shift);
        if begins && reach.contains(origin) {
            self.anchor = Some(place_under(origin));
        }
        let Some((from, to)) = self.anchor.map(|anchor| (anchor, place_under(pointer))) else { return };
        let range = |a: i64, b: i64, places| AxisRange::over(a.min(b), a.max(b) + 1, places);
        let is_box = state.chart.plot.contains(origin) && (pointer.y - origin.y).abs() >= LEAST_BOX_HEIGHT;
        let info = &state.trace.info;
        store.selection.select_time(Some(range(from.time, to.time, info.clock.places())));
        state.settings.select_rows = is_box.then(|| range(from.line, to.line, info.offsets.places()));
        state.share_rows(&mut store.selection);
    }

    fn point_at_bars(&mut self, canvas: &Response, state: &State, bars: &[Bars]) {
        let pointer = canvas.hover_pos().filter(|_| !canvas.dragged());
        let readings = pointer.map(|at| readings(state, bars, at)).filter(|readings| !readings.is_empty());
        self.on_bar = pointer.filter(|_| readings.is_some());
        if let Some(readings) = readings {
            widgets::tooltip(canvas, |ui| {
                ui.set_max_width(TOOLTIP_WIDTH);
                widgets::details(ui, "bars", readings);
            });
        }
    }

    fn point_at_elements(&mut self, canvas: &Response, state: &mut State, store: &mut Store) {
        let subplots = state.subplots();
        let is_on_plot = |at: Pos2| subplots.iter().any(|subplot| subplot.area.contains(at));
        let pointer = canvas.hover_pos().filter(|&at| is_on_plot(at) && !canvas.dragged());
        let on_elements = pointer.filter(|_| self.on_bar.is_none());
        let hovered = on_elements.and_then(|at| picking::pick(&state.trace, &state.coloring, &subplots.at(at), at));
        if std::mem::replace(&mut self.hovered, hovered).or(hovered).is_some() {
            store.hovered_position = hovered;
        }
        if pointer.is_some() && canvas.double_clicked() {
            // The first click may have opened the details, and so moved the element from under the pointer.
            navigation::zoom_to_selected(state, store);
        } else if pointer.is_some() && canvas.clicked() {
            navigation::select(state, store, hovered);
        }
        let Some(position) = hovered else { return };
        widgets::tooltip(canvas, |ui| {
            ui.set_max_width(TOOLTIP_WIDTH);
            match Description::at(&state.trace, position) {
                Ok(description) => description.show_briefly(ui),
                Err(error) => _ = ui.colored_label(ui.visuals().error_fg_color, error.to_string()),
            }
            describe_cluster(ui, state, store, position);
        });
    }
}

/// Names and values at `pointer`, if it is on a bar or a counter.
fn readings(state: &State, bars: &[Bars], pointer: Pos2) -> Vec<(String, String)> {
    let State { trace, layout, tree, .. } = state;
    let subplot = state.subplots().at(pointer);
    if !subplot.area.contains(pointer) {
        let (index, chart) = state.plot_at(pointer);
        return bars.get(index).map(|bars| bars.readings(trace, chart, &subplot, pointer)).unwrap_or_default();
    }
    let slot = layout.slots_at(subplot.line_at(pointer.y)).next();
    let Some(counter) = slot.and_then(|slot| tree.counter(layout.slots[slot].node)) else { return Vec::new() };
    let counter = &trace.info.counters[counter];
    let clock = trace.info.clock;
    let time = subplot.viewport.x.coordinate(pointer.x.into());
    let earlier = &counter.samples[..counter.samples.partition_point(|sample| sample.time <= time)];
    let Some(sample) = earlier.last() else { return Vec::new() };
    vec![
        (counter.name.clone(), exactly(sample.value, counter.unit, clock)),
        ("since".to_owned(), clock.moment(sample.time, trace.extent().start)),
    ]
}

fn drag_overview(ui: &Ui, canvas: &Response, state: &mut State) {
    let bar = state.chart.overview;
    let pressed_at = ui.input(|input| input.pointer.press_origin());
    let pointer = canvas.interact_pointer_pos().filter(|&at| bar.contains(pressed_at.unwrap_or(at)));
    let Some(pointer) = pointer.filter(|_| !canvas.drag_stopped()) else { return };
    let shown = state.whole.time.pan_zoom_to(state.camera().time);
    let centre = f64::from((pointer.x - bar.left()) / bar.width());
    let shift = (centre - shown.scale / 2.0).min(1.0 - shown.scale).max(0.0);
    state.look_at(state.camera().with(Some(state.whole.time.after_pan_zoom(PanZoom { shift, ..shown })), None));
}

/// A click on the name of one of the regions side by side shows that alone.
fn point_at_region_names(canvas: &Response, state: &mut State) {
    let Some(at) = canvas.hover_pos() else { return };
    let Some(index) = state.regions.iter().position(|region| region.layout.heading.contains(at)) else { return };
    canvas.ctx.set_cursor_icon(egui::CursorIcon::PointingHand);
    widgets::tooltip(canvas, |ui| _ = ui.label("Click to see it alone. F shows all again."));
    if canvas.clicked() {
        let region = Some(state.trace.info.tracks[index].name.clone());
        navigation::change(state, Settings { region, ..state.settings.clone() });
    }
}

fn outline_element(canvas: &mut Canvas, state: &State, position: Option<usize>, color: Color32) {
    let Some(bounds) = position.and_then(|position| state.bounds_at(position)) else { return };
    let subplot = state.subplots().of(bounds);
    let Some(rect) = subplot.rect(bounds).map(|rect| rect.intersect(canvas.area.expand(8.0))) else { return };
    if rect.is_negative() {
        return;
    }
    let rect = Rect::from_center_size(rect.center(), rect.size().max(Vec2::splat(5.0)));
    canvas.clipped(subplot.area, |canvas| {
        canvas.outline(rect.expand(1.5), Stroke::new(1.5, canvas.colors.background));
        canvas.outline(rect, Stroke::new(1.5, color));
    });
}

fn outline_cluster(canvas: &mut Canvas, state: &State, hovered: Option<usize>) {
    let hovered = state.grouping.as_ref().zip(hovered);
    let cluster = hovered.map(|(grouping, at)| grouping.cluster_at(at)).filter(|cluster| cluster.members > 1);
    let Some(cluster) = cluster else { return };
    for (subplot, _) in state.plots() {
        let outline = subplot.rect(cluster.outline).map(|outline| outline.intersect(subplot.plot.expand(8.0)));
        let Some(outline) = outline.filter(|outline| !outline.is_negative()) else { continue };
        canvas.clipped(subplot.plot.expand(2.0), |canvas| {
            canvas.outline(outline, Stroke::new(4.0, canvas.colors.background));
            canvas.outline(outline, Stroke::new(2.0, canvas.colors.text));
        });
    }
}

/// Only the part under the picture is tinted: a tint over the picture would falsify its colours.
fn draw_selection(canvas: &mut Canvas, state: &State, subplot: &Subplot, layout: &ChartLayout, selected: Bounds) {
    let colors = canvas.colors;
    let column = layout.column();
    let boxed = subplot.viewport.rect(selected).intersect(canvas.area.expand(8.0));
    let band = Rect::from_x_y_ranges(boxed.x_range(), column.y_range());
    let (outline, clip) = if state.settings.select_rows.is_some() { (boxed, subplot.area) } else { (band, column) };
    if outline.is_negative() {
        return;
    }
    canvas.clipped(layout.under, |canvas| canvas.fill(band, colors.accent.gamma_multiply(0.16)));
    canvas.clipped(clip.expand(1.0), |canvas| {
        canvas.outline(outline, Stroke::new(4.0, colors.background));
        canvas.outline(outline, Stroke::new(2.0, colors.accent));
    });
}

/// From a hovered bar across the picture.
fn draw_hairline(canvas: &mut Canvas, layout: &ChartLayout, at: Pos2) {
    let hairline = Stroke::new(1.0, canvas.colors.text);
    if layout.row_bar.contains(at) {
        canvas.line(pos2(layout.plot.left(), at.y), pos2(layout.row_bar.right(), at.y), hairline);
    } else {
        canvas.line(pos2(at.x, layout.plot.top()), pos2(at.x, layout.column().bottom()), hairline);
    }
}
