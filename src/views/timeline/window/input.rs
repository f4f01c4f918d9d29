//! The pointer over the timeline.

use super::description::{Description, exactly};
use crate::error::Kind;
use crate::jobs::Effort;
use crate::views::timeline::picking;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::Timeline;
use crate::views::{Gesture, PanZoom, widgets};
use egui::{Pos2, Response, Ui};

/// Seconds between looks at a job in the background.
pub(super) const POLL: f32 = 0.03;
/// The same while a tree is built. On a software adapter, each frame takes the processor from it.
const SLOW_POLL: f32 = 0.2;

impl Timeline {
    pub(in crate::views::timeline) fn handle_input(&mut self, ui: &mut Ui, canvas: &Response) {
        let layout = self.screen.layout;
        // The plot's size is known only once a frame has been drawn.
        if !layout.plot.is_positive() {
            ui.ctx().request_repaint();
            return;
        }
        if !std::mem::replace(&mut self.screen.has_met_user, true) {
            self.keep_rows_readable();
        }
        let has_headers = !self.layout.slots.is_empty();
        let reach = layout.plot.union(layout.time_axis);
        let reach = if has_headers { reach } else { reach.union(layout.offset_axis) };
        let pointer = ui.input(|input| input.pointer.press_origin()).or(canvas.hover_pos()).unwrap_or(layout.plot.min);
        let region = self.panes().region_at(pointer);
        let plot = region.map_or(layout.plot, |index| self.screen.region_plots[index].layout.plot);
        match Gesture::read(ui, canvas, plot, reach).filter(|_| !self.screen.details.is_on_flame) {
            // Each of the regions keeps all its addresses in view.
            Some(Gesture::Move { x, .. }) if region.is_some() => self.move_camera(x, PanZoom::NONE),
            Some(Gesture::Move { x, y }) => self.move_camera(x, y),
            Some(Gesture::Fit) => self.show_everything(),
            None => {}
        }
        // Esc is first for the list that the legend opens.
        if self.screen.legend.list.is_none() {
            self.handle_keys(ui);
        }
        self.handle_headers(ui, canvas);
        self.handle_selection(ui, canvas, reach);
        self.screen.pointing.drag.take_if(|_| !canvas.dragged());
        self.handle_bars(canvas);
        self.handle_overview(ui, canvas);
        self.handle_legend(ui, canvas);
        self.handle_pointer(canvas);
        self.handle_region_names(canvas);
        self.follow_hovered_cluster(ui);
        self.follow_step(ui);
        self.follow_analysis(ui);
    }

    /// Takes in what the background has finished. A job that failed or was cancelled leaves the clusters as they were.
    fn follow_analysis(&mut self, ui: &Ui) {
        let outcome =
            self.analyse(Effort::Background).and_then(|is_done| Ok(self.update_legend(Effort::Background)? && is_done));
        let clustering = &self.analysis.clustering;
        let is_clustering = self.settings.cluster.is_some_and(|metric| clustering.progress(metric).is_some());
        match outcome {
            Ok(true) => {}
            Ok(false) => ui.ctx().request_repaint_after_secs(if is_clustering { SLOW_POLL } else { POLL }),
            Err(error) => {
                let mut settings = self.settings.clone();
                clustering.choose(clustering.grouping().map(|grouping| grouping.metric), &mut settings);
                self.analysis.fault = (error.kind() != Kind::Cancelled).then(|| error.to_string());
                self.change(settings);
            }
        }
    }

    fn handle_bars(&mut self, canvas: &Response) {
        let pointer = canvas.hover_pos().filter(|_| !canvas.dragged());
        let readings = pointer.map(|at| self.readings(at)).filter(|readings| !readings.is_empty());
        self.screen.pointing.on_bar = pointer.filter(|_| readings.is_some());
        if let Some(readings) = readings {
            widgets::tooltip(canvas, |ui| {
                ui.set_max_width(440.0);
                widgets::details(ui, "bars", readings);
            });
        }
    }

    /// Names and values at `pointer`, if it is on a bar or a counter.
    fn readings(&self, pointer: Pos2) -> Vec<(String, String)> {
        let pane = self.panes().at(pointer);
        if !pane.area.contains(pointer) {
            let screen = &self.screen;
            return match self.panes().region_at(pointer) {
                Some(index) => {
                    screen.region_bars[index].readings(&self.trace, &screen.region_plots[index].layout, &pane, pointer)
                }
                None => screen.bars.readings(&self.trace, &screen.layout, &pane, pointer),
            };
        }
        let slot = self.layout.slots_at(pane.line_at(pointer.y)).next();
        let Some(counter) = slot.and_then(|slot| self.tracks.counter(self.layout.slots[slot].node)) else {
            return Vec::new();
        };
        let counter = &self.trace.info.counters[counter];
        let clock = self.trace.info.clock;
        let time = pane.viewport.x.coordinate(pointer.x.into());
        let earlier = &counter.samples[..counter.samples.partition_point(|sample| sample.time <= time)];
        let Some(sample) = earlier.last() else { return Vec::new() };
        vec![
            (counter.name.clone(), exactly(sample.value, counter.unit, clock)),
            ("since".to_owned(), clock.moment(sample.time, self.trace.extent().start)),
        ]
    }

    fn handle_overview(&mut self, ui: &Ui, canvas: &Response) {
        let bar = self.screen.layout.overview;
        let pressed_at = ui.input(|input| input.pointer.press_origin());
        let Some(pointer) = canvas.interact_pointer_pos().filter(|&at| bar.contains(pressed_at.unwrap_or(at))) else {
            return;
        };
        if canvas.drag_stopped() {
            return;
        }
        let shown = self.whole.time.pan_zoom_to(self.camera().time);
        let centre = f64::from((pointer.x - bar.left()) / bar.width());
        let shift = (centre - shown.scale / 2.0).min(1.0 - shown.scale).max(0.0);
        self.look_at(self.camera().with(Some(self.whole.time.after_pan_zoom(PanZoom { shift, ..shown })), None));
    }

    /// A click on the name of one of the regions side by side shows that alone.
    fn handle_region_names(&mut self, canvas: &Response) {
        let Some(at) = canvas.hover_pos() else { return };
        let Some(index) = self.screen.region_plots.iter().position(|region| region.layout.heading.contains(at)) else {
            return;
        };
        canvas.ctx.set_cursor_icon(egui::CursorIcon::PointingHand);
        widgets::tooltip(canvas, |ui| _ = ui.label("Click to see it alone. F shows all again."));
        if canvas.clicked() {
            self.change(Settings { region: Some(self.trace.info.tracks[index].name.clone()), ..self.settings.clone() });
        }
    }

    fn handle_pointer(&mut self, canvas: &Response) {
        let is_on_plot = |at: Pos2| self.panes().iter().any(|pane| pane.area.contains(at));
        let pointer = canvas.hover_pos().filter(|&at| is_on_plot(at) && !canvas.dragged());
        let on_elements = pointer.filter(|_| self.screen.pointing.on_bar.is_none());
        let hovered = on_elements.and_then(|at| picking::pick(&self.trace, &self.coloring, &self.panes().at(at), at));
        self.screen.pointing.hovered = hovered;
        if pointer.is_some() && canvas.double_clicked() {
            // The first click may have opened the details, and so moved the element from under the pointer.
            let clicked = self.selected_element().and_then(|position| self.bounds_at(position));
            clicked.into_iter().for_each(|bounds| self.zoom_to(bounds));
        } else if pointer.is_some() && canvas.clicked() {
            self.select(hovered);
            canvas.ctx.request_repaint();
        }
        let Some(position) = hovered else { return };
        widgets::tooltip(canvas, |ui| {
            ui.set_max_width(440.0);
            match Description::at(&self.trace, position) {
                Ok(description) => description.show_briefly(ui),
                Err(error) => _ = ui.colored_label(ui.visuals().error_fg_color, error.to_string()),
            }
            self.describe_cluster(ui, position);
        });
    }
}
