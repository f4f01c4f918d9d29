//! The plot: the picture of the elements with its bars, heading, legend and axes, and the pointer over all those.
//!
//! Each frame divides the canvas anew, and then draws from the bottom up: the data, the flows, the chart, the overlay.

mod flows;
mod legend;
mod notes;
mod pointer;
mod veil;

use super::bars::{BarScene, Bars};
use super::camera::Camera;
use super::chart::{self, ChartLayout};
use super::navigation;
use super::render::{LivePicture, Scene, Style, Summaries, SummaryInput};
use super::state::State;
use super::subplots::{RegionPlot, Subplots};
use crate::canvas::{Canvas, TextStyle, heading};
use crate::error::Result;
use crate::format;
use crate::gpu::Gpu;
use crate::store::{Analysis, Store};
use crate::trace::model::{Bounds, Trace, Track};
use crate::views::{DrawMode, Drawn};
use egui::{Align2, Rect, Response, Ui, vec2};
use flows::DrawnFlows;
use legend::Legend;
use pointer::Pointer;
use std::sync::Arc;
use veil::Veil;

const SUMMARIES: Analysis = Analysis::new("summaries");

/// It holds GPU resources from its first drawing on.
#[derive(Default)]
pub(super) struct Plot {
    /// One for each of `State::plots`.
    pictures: Vec<LivePicture>,
    bars: Vec<Bars>,
    /// Draws the pinned tracks while they stand still above the others.
    pinned: LivePicture,
    offset_axis_width: Option<f32>,
    last_camera: Option<Camera>,
    is_moving: bool,
    /// That of the pane in the last frame of the window.
    height: Option<f32>,
    legend: Legend,
    pointer: Pointer,
    veil: Veil,
}

impl Plot {
    /// Divides the canvas, and returns what is to be drawn.
    pub fn lay_out(&mut self, canvas: &Canvas, state: &mut State, store: &Store, draw_mode: DrawMode) -> Scene {
        let State { trace, settings, tree, .. } = &*state;
        let axis_width = self.offset_axis_width.get_or_insert_with(|| chart::offset_axis_width(canvas, trace, tree));
        let parts = chart::Parts {
            offset_axis_width: *axis_width,
            is_in_window: draw_mode == DrawMode::Live,
            bars: state.bars.len(),
            has_row_bar: settings.row_bar,
            has_marks: !trace.info.marks.is_empty(),
        };
        let regions = settings.regions_side_by_side(trace);
        let plot = |(region, layout): (&Track, _)| RegionPlot {
            bounds: Bounds { low: region.low, high: region.high, ..trace.extent() },
            layout,
        };
        state.regions =
            regions.iter().zip(ChartLayout::side_by_side(canvas, regions.len(), &parts)).map(plot).collect();
        state.chart = ChartLayout::new(canvas, if state.regions.is_empty() { parts } else { chart::Parts::default() });
        // The window asks in `interact`, since a picture is exact without it.
        if draw_mode == DrawMode::Exact && state.chart.heading.is_positive() {
            self.legend.update(state, store, true);
        }
        let camera = state.camera();
        self.is_moving =
            self.last_camera.replace(camera).is_some_and(|last| last != camera) && draw_mode == DrawMode::Live;
        Scene {
            trace: state.trace.clone(),
            coloring: state.coloring.clone(),
            layout: state.layout.clone(),
            clusters: state.grouping.clone().map(|grouping| grouping as _),
            style: Style::new(&state.settings, canvas.colors),
            summaries: summaries(state, store),
        }
    }

    /// Draws the elements and the bars. Returns how far the elements have got.
    pub fn draw_data(
        &mut self,
        canvas: &mut Canvas,
        gpu: &Gpu,
        state: &State,
        scene: &Scene,
        store: &Store,
        draw_mode: DrawMode,
    ) -> Result<Drawn> {
        let plots = state.plots();
        if self.pictures.len() != plots.len() {
            self.pictures = plots.iter().map(|_| LivePicture::default()).collect();
            self.bars = plots.iter().map(|_| Bars::default()).collect();
        }
        let all_time = |camera: Camera| camera.with(Some(state.whole.time), None);
        let time = state.selected_box(&store.selection).unwrap_or(state.trace.extent());
        let mut drawn = Drawn::Exact;
        for (index, (subplot, layout)) in plots.into_iter().enumerate() {
            let region = state.regions.get(index).map(|region| region.bounds);
            let whole = region.map_or(state.whole, |_| all_time(subplot.camera));
            drawn = drawn.and(self.pictures[index].draw(canvas, gpu, &subplot, scene, whole, draw_mode)?);
            let subplots = Subplots::new(subplot.plot, subplot.camera, &scene.layout);
            if let Some(pinned) = subplots.pinned {
                canvas.fill(pinned.plot, canvas.colors.background);
                drawn = drawn.and(self.pinned.draw(canvas, gpu, &pinned, scene, all_time(pinned.camera), draw_mode)?);
            }
            // The bars under the picture sum up the chosen region, and the one beside it the selected time.
            let beside = Bounds { start: time.start, end: time.end, ..region.unwrap_or(state.trace.extent()) };
            let scopes = [region.unwrap_or(state.region), beside];
            let region = region.map(|_| index);
            let shown = BarScene { scene, layout, subplots, scopes, region, is_resting: !self.is_moving };
            self.bars[index].draw(canvas, gpu, &state.bars, &shown, store);
        }
        Ok(drawn)
    }

    pub fn draw_flows(&self, canvas: &mut Canvas, state: &State, store: &Store) -> DrawnFlows {
        flows::draw(canvas, state, store, self.is_moving)
    }

    /// The heading with its `remarks`, the legend and the axes.
    pub fn draw_chart(&mut self, canvas: &mut Canvas, state: &State, store: &Store, remarks: Vec<String>) {
        let State { trace, chart: layout, .. } = state;
        let camera = state.camera();
        let info = &trace.info;
        let elements = format::counted(trace.len() as u64, info.kind.noun());
        let instants = if info.has_instants { " and instants" } else { "" };
        let length = info.clock.length(trace.extent().duration() as f64);
        let mut facts = vec![format!("{elements}{instants} over {length}")];
        facts.extend(info.peak_bytes.map(|peak| format!("peak {}", format::bytes(peak as f64))));
        facts.extend(remarks);
        heading::title(canvas, layout.heading, &store.data.title(), &facts);
        self.legend.draw(canvas, state);
        if !state.regions.is_empty() {
            return draw_regions(canvas, trace, &state.subplots());
        }
        chart::draw_marks(canvas, layout.plot, layout.mark_names, trace, camera);
        chart::draw_offset_axis(canvas, layout.offset_axis, layout.plot, trace, camera);
        chart::draw_time_axis(canvas, layout.plot.with_max_y(layout.time_axis.top()), trace, camera);
        if layout.overview.is_positive() {
            chart::draw_overview(canvas, layout.overview, self.pictures[0].overview(), state.whole, camera);
        }
    }

    /// What shows the pointer and the selection, and what tells a story.
    pub fn draw_overlay(&mut self, canvas: &mut Canvas, gpu: &Gpu, state: &State, store: &Store) -> Result<()> {
        self.veil.draw(canvas, gpu, state);
        self.pointer.draw(canvas, state, store);
        notes::draw(canvas, state)
    }

    pub fn has_open_list(&self) -> bool {
        self.legend.has_open_list()
    }

    pub fn interact(&mut self, ui: &Ui, canvas: &Response, state: &mut State, store: &mut Store) {
        match self.height.replace(canvas.rect.height()) {
            None => navigation::keep_rows_readable(state),
            Some(before) => navigation::keep_row_height(state, store, canvas.rect.height() - before),
        }
        self.pointer.interact(ui, canvas, state, store, &self.bars);
        self.legend.interact(ui, canvas, state);
        self.legend.update(state, store, self.last_camera == Some(state.camera()));
        self.veil.follow(ui, state, store, self.pointer.hovered());
    }
}

/// Those for the present colouring, once they are there.
fn summaries(state: &State, store: &Store) -> Option<Arc<Summaries>> {
    let trace = Some(state.trace.clone()).filter(|trace| Summaries::are_useful(trace))?;
    let input = SummaryInput::new(state.coloring.clone(), &state.settings);
    let analysis = SUMMARIES.at_once(Summaries::are_stored(&trace, &input));
    store.analyses.ask(analysis, input.clone(), move |progress| Summaries::get(&trace, input, progress)).current()
}

/// The name, the frame and the marks of each region, and a time axis under each column.
///
/// On one axis of addresses, a pool's bins of small blocks are slivers beside the heap. Here each bin or device fills a
/// small plot of its own, and all show the same time.
fn draw_regions(canvas: &mut Canvas, trace: &Trace, subplots: &Subplots) {
    let colors = canvas.colors;
    for (index, (region, track)) in subplots.regions.iter().zip(&*trace.info.tracks).enumerate() {
        let layout = &region.layout;
        let camera = subplots.of_region(region).camera;
        let style = TextStyle::new(14.0, colors.text).within(layout.heading.width() / 2.0);
        let name = canvas.text(layout.heading.left_center(), Align2::LEFT_CENTER, &track.name, style);
        let height = format!("spans {}", format::bytes(region.bounds.height() as f64));
        let note = canvas.text(name.right_center() + vec2(8.0, 1.0), Align2::LEFT_CENTER, &height, colors.note());
        canvas.outline(layout.plot.expand(0.5), egui::Stroke::new(1.0, colors.line));
        // The marks are the same in every plot, so the first names them.
        let mark_names = if index == 0 { layout.heading.with_min_x(note.right() + 8.0) } else { Rect::NOTHING };
        chart::draw_marks(canvas, layout.plot, mark_names, trace, camera);
        if layout.time_axis.is_positive() {
            chart::draw_time_axis(canvas, layout.plot.with_max_y(layout.time_axis.top()), trace, camera);
        }
    }
}
