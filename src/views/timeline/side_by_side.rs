//! A pool's bins, or a machine's devices, each in a small plot of its own.
//!
//! On one axis of addresses, the bins of small blocks are slivers beside the heap. Here each fills its plot. All plots
//! show the same time.

use super::analysis::{BarScene, Bars};
use super::chart;
use super::panes::{DrawnPlots, Panes, RegionPlot};
use super::render::{LivePicture, Scene};
use super::state::Timeline;
use crate::canvas::{Canvas, TextStyle};
use crate::error::Result;
use crate::format;
use crate::gpu::Gpu;
use crate::trace::model::{Bounds, Track};
use crate::views::{DrawMode, Drawn};
use egui::{Align2, Rect, vec2};

impl Timeline {
    /// Divides the plot among the regions. There are none if the settings ask for one plot, or if it is too small.
    pub(super) fn lay_out_regions(&self, canvas: &Canvas, parts: &chart::Parts) -> Vec<RegionPlot> {
        let regions = self.settings.regions_side_by_side(&self.trace);
        let layouts = chart::Layout::side_by_side(canvas, regions.len(), parts);
        let plot = |(region, layout): (&Track, _)| RegionPlot {
            bounds: Bounds { low: region.low, high: region.high, ..self.trace.extent() },
            layout,
        };
        regions.iter().zip(layouts).map(plot).collect()
    }

    /// The elements and the bars of each region.
    pub(super) fn draw_regions(
        &mut self,
        canvas: &mut Canvas,
        gpu: &Gpu,
        scene: &Scene,
        draw_mode: DrawMode,
    ) -> Result<DrawnPlots> {
        let camera = self.camera();
        let [_, selected_time] = self.bar_scopes();
        let screen = &mut self.screen;
        screen.region_pictures.resize_with(screen.region_plots.len(), LivePicture::default);
        screen.region_bars.resize_with(screen.region_plots.len(), Bars::default);
        let mut drawn = DrawnPlots { elements: Drawn::Exact, bars: Drawn::Exact };
        for (index, region) in screen.region_plots.iter().enumerate() {
            let pane = region.pane(camera, &self.layout);
            let whole = pane.camera.with(Some(self.whole.time), None);
            let elements = pane.draw(&mut screen.region_pictures[index], canvas, gpu, scene, whole, draw_mode)?;
            let shown = BarScene {
                scene,
                layout: &region.layout,
                panes: Panes::new(pane.plot, pane.camera, &self.layout),
                scopes: [region.bounds, Bounds { start: selected_time.start, end: selected_time.end, ..region.bounds }],
            };
            let bars = screen.region_bars[index].draw(canvas, gpu, &self.bars, &shown, draw_mode)?;
            drawn = DrawnPlots { elements: drawn.elements.and(elements), bars: drawn.bars.and(bars) };
        }
        Ok(drawn)
    }

    /// The name, the frame and the marks of each region, and a time axis under each column.
    pub(super) fn draw_region_charts(&self, canvas: &mut Canvas) {
        let trace = &*self.trace;
        let colors = canvas.colors;
        for (index, (region, track)) in self.screen.region_plots.iter().zip(&*trace.info.tracks).enumerate() {
            let layout = &region.layout;
            let camera = region.pane(self.camera(), &self.layout).camera;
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
}
