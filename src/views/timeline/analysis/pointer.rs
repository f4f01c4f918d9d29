//! The pointer over clusters and bars, and the time range that it selects.

use super::clustering::Grouping;
use super::panel::show_summary;
use crate::canvas::Canvas;
use crate::error::Kind;
use crate::format;
use crate::jobs::{Effort, Latest};
use crate::trace::analysis::metrics::Summary;
use crate::trace::model::{Bounds, Trace};
use crate::views::axis_range::AxisRange;
use crate::views::timeline::view::Timeline;
use crate::views::widgets;
use egui::{PointerButton, Pos2, Rect, Response, Stroke, Ui, pos2};
use std::sync::Arc;

/// Seconds between looks at a job in the background.
const POLL: f32 = 0.03;
/// The same while a tree is built. On a software adapter, each frame takes the processor from it.
const SLOW_POLL: f32 = 0.2;

#[derive(Default)]
pub(crate) struct Pointer {
    /// The time at which a selection began to be dragged.
    anchor: Option<i64>,
    on_bar: Option<Pos2>,
    /// Of the hovered cluster, which its outline and member count tell from any other in a tree.
    summary: Latest<(Bounds, u32), Summary>,
}

impl Timeline {
    /// The selected time, in the chosen region.
    pub(in crate::views::timeline) fn selected(&self) -> Option<Bounds> {
        self.settings.select.map(|time| self.home.with(Some(time), None).bounds().drawn())
    }

    /// The bars under the picture sum up the chosen region, and the one beside it the selected time.
    pub(in crate::views::timeline) fn bar_scopes(&self) -> [Bounds; 2] {
        [self.home, self.whole.with(self.settings.select, None)].map(|camera| camera.bounds().drawn())
    }

    /// Takes in what the background has finished. A job that failed or was cancelled leaves the clusters as they were.
    pub(in crate::views::timeline) fn follow_analysis(&mut self, ui: &Ui) {
        match self.analyse(Effort::Background) {
            Ok(true) => {}
            Ok(false)
                if self.settings.cluster.is_some_and(|metric| self.analysis.clustering.progress(metric).is_some()) =>
            {
                ui.ctx().request_repaint_after_secs(SLOW_POLL);
            }
            Ok(false) => ui.ctx().request_repaint_after_secs(POLL),
            Err(error) => {
                let (clustering, mut settings) = (&self.analysis.clustering, self.settings.clone());
                clustering.choose(clustering.grouping().map(|grouping| grouping.metric), &mut settings);
                self.analysis.fault = (error.kind() != Kind::Cancelled).then(|| error.to_string());
                self.change(settings);
            }
        }
    }

    pub(in crate::views::timeline) fn handle_selection(&mut self, ui: &Ui, canvas: &Response, reach: Rect) {
        let (plot, anchor) = (self.screen.layout.plot, &mut self.screen.pointer.anchor);
        let x = self.home.with(self.settings.time, None).onto(plot).x;
        let time = |at: Pos2| x.coordinate(plot.x_range().clamp(at.x).into());
        if canvas.drag_started_by(PointerButton::Primary) && ui.input(|input| input.modifiers.shift) {
            *anchor = ui.input(|input| input.pointer.press_origin()).filter(|&at| reach.contains(at)).map(time);
        }
        if let Some((from, to)) = anchor.zip(canvas.interact_pointer_pos().map(time)) {
            self.settings.select =
                Some(AxisRange::over(from.min(to), from.max(to) + 1, self.trace.info.clock.places()));
        }
        anchor.take_if(|_| !canvas.dragged());
    }

    pub(in crate::views::timeline) fn handle_bars(&mut self, canvas: &Response) {
        let pointer = canvas.hover_pos().filter(|_| !canvas.dragged());
        let readings = pointer.map(|at| self.screen.bars.readings(&self.trace, &self.screen.layout, self.camera(), at));
        let readings = readings.filter(|readings| !readings.is_empty());
        self.screen.pointer.on_bar = pointer.filter(|_| readings.is_some());
        if let Some(readings) = readings {
            widgets::tooltip(canvas, |ui| {
                ui.set_max_width(440.0);
                widgets::details(ui, "bars", readings);
            });
        }
    }

    /// Sums up the cluster of the element at `position`, unless it is alone.
    pub(in crate::views::timeline) fn describe_cluster(&mut self, ui: &mut Ui, position: usize) {
        let Some(grouping) = self.analysis.clustering.grouping() else { return };
        let (cluster, clock) = (*grouping.cluster_at(position), self.trace.info.clock);
        if cluster.members == 1 {
            return;
        }
        ui.add_space(6.0);
        let members = format::counted(cluster.members.into(), self.trace.info.kind.noun());
        ui.strong(format!("Cluster {}: {members}", grouping.section.cluster_of[position]));
        let [from, to] =
            [cluster.outline.start, cluster.outline.end].map(|end| clock.moment(end, self.trace.extent().start));
        let share = format!("{} of all", format::percent(cluster.area / grouping.total_area));
        widgets::details(ui, "cluster", [("from", from), ("to", to), ("area", share)]);
        match self.screen.pointer.sum_up(&self.trace, grouping, position) {
            Some(summary) => show_summary(ui, &self.trace, summary, 3, false),
            None => ui.ctx().request_repaint_after_secs(POLL),
        }
    }

    /// The hovered cluster's outline, the selection, and a hairline from a hovered bar across the picture.
    pub(in crate::views::timeline) fn draw_analysis(&self, canvas: &mut Canvas) {
        let (layout, colors) = (&self.screen.layout, canvas.colors);
        let (viewport, column) = (self.camera().onto(layout.plot), layout.plot.union(layout.under));
        let hovered = self.analysis.clustering.grouping().zip(self.screen.pointing.hovered);
        if let Some(cluster) =
            hovered.map(|(grouping, at)| grouping.cluster_at(at)).filter(|cluster| cluster.members > 1)
        {
            let outline = viewport.rect(cluster.outline).intersect(layout.plot.expand(8.0));
            canvas.clipped(layout.plot.expand(2.0), |canvas| {
                canvas.outline(outline, Stroke::new(4.0, colors.background));
                canvas.outline(outline, Stroke::new(2.0, colors.text));
            });
        }
        if let Some(selected) = self.selected().filter(|_| !canvas.bare) {
            let band = Rect::from_x_y_ranges(viewport.rect(selected).x_range(), column.y_range());
            canvas.clipped(column.expand(1.0), |canvas| draw_selection(canvas, band, layout.plot.bottom()));
        }
        let hairline = Stroke::new(1.0, colors.text);
        match self.screen.pointer.on_bar {
            Some(at) if layout.under.contains(at) => {
                canvas.line(pos2(at.x, column.top()), pos2(at.x, column.bottom()), hairline)
            }
            Some(at) => canvas.line(pos2(column.left(), at.y), pos2(layout.row_bar.right(), at.y), hairline),
            None => {}
        }
    }
}

/// Only the part under the picture is tinted: a tint over the picture would falsify its colours.
fn draw_selection(canvas: &mut Canvas, band: Rect, picture_bottom: f32) {
    let (colors, band) = (canvas.colors, band.intersect(canvas.area.expand(8.0)));
    if band.is_negative() {
        return;
    }
    canvas.fill(band.with_min_y(picture_bottom), colors.accent.gamma_multiply(0.16));
    canvas.outline(band, Stroke::new(4.0, colors.background));
    canvas.outline(band, Stroke::new(2.0, colors.accent));
}

impl Pointer {
    /// None until it is ready.
    fn sum_up(&mut self, trace: &Arc<Trace>, grouping: &Arc<Grouping>, position: usize) -> Option<&Summary> {
        let (trace, grouping) = (trace.clone(), grouping.clone());
        let (cluster, index) = (*grouping.cluster_at(position), grouping.section.cluster_of[position]);
        let key = (cluster.outline, cluster.members);
        self.summary.cancel_if(|&running| running != key);
        let work = move |progress: &_| {
            Summary::of(
                &trace,
                cluster.outline,
                |element| grouping.section.cluster_of[element.position] == index,
                progress,
            )
        };
        let is_ready = self.summary.poll_or_start(key, Effort::Background, work).unwrap_or(false);
        self.summary.value().filter(|_| is_ready).map(Arc::as_ref)
    }
}
