//! Draws a stack with its axes, labels and legend.
//!
//! The layers are thinned to about two points for each column of pixels, stacked into outlines, and handed to the
//! canvas as areas without seams. A change of order blends the outlines of two arrangements.

mod labels;
mod plot;
mod shapes;
mod time_axis;

pub(super) use plot::{StackPlot, Transition};
pub(super) use shapes::Shapes;

use super::arrangement::{Arrangement, Baseline};
use super::chart::Chart;
use crate::axis_range::AxisRange;
use crate::canvas::axis::{self, Axis};
use crate::canvas::legend::LegendEntry;
use crate::canvas::ticks::{self, Tick};
use crate::canvas::{Canvas, ChartFrame, callout};
use crate::format;
use crate::series::Quantity;
use crate::views::plot::PlotArea;
use crate::views::{Interval, widgets};
use egui::{Rect, Stroke, pos2};

/// In points. The colour of a layer that is nowhere this thick cannot be matched to a legend.
const THINNEST_LISTED: f64 = 9.0;

/// Where things were drawn, for the pointer.
pub(crate) struct StackRegions {
    pub area: PlotArea,
    /// Each entry of the legend, with its layer.
    pub keys: Vec<(Rect, usize)>,
    pub shapes: Shapes,
}

impl StackPlot<'_> {
    pub fn draw(&self, canvas: &mut Canvas) -> StackRegions {
        let mut plot = canvas.area;
        let mut reach = canvas.area;
        let mut keys = Vec::new();
        if !canvas.bare {
            let mut chart_frame = ChartFrame::new(canvas, self.title, &self.facts());
            keys = self.legend(canvas, &mut chart_frame);
            reach = chart_frame.body;
            plot = self.axes(canvas, reach).unwrap_or(reach);
        }
        let shapes = Shapes::new(self, plot, canvas);
        canvas.clipped(plot, |canvas| {
            canvas.areas(shapes.areas());
            if self.settings.labels && !canvas.bare {
                labels::write(canvas, plot, &shapes, &self.chart.layers);
            }
            if let Some(time) = self.selected_time.filter(|_| !canvas.bare) {
                self.mark_time(canvas, plot, time);
            }
            if let Some(point) = self.point {
                let x = self.x(plot, self.chart.layers.time.places[point]);
                canvas.line(pos2(x, plot.top()), pos2(x, plot.bottom()), Stroke::new(1.0, canvas.colors.text));
            }
        });
        if let Some(layer) = self.highlighted.filter(|_| !canvas.bare) {
            self.call_out(canvas, plot, &shapes, layer);
        }
        StackRegions { area: PlotArea { data: plot, reach }, keys, shapes }
    }

    /// The time around it is veiled, since a tint over it would falsify its colours.
    fn mark_time(&self, canvas: &mut Canvas, plot: Rect, time: AxisRange) {
        let places = self.chart.layers.time.places_of(time);
        let [left, right] = places.map(|place| plot.x_range().expand(2.0).clamp(self.x(plot, place)));
        for (outside, edge) in [(plot.with_max_x(left), left), (plot.with_min_x(right), right)] {
            canvas.fill(outside, canvas.colors.background.gamma_multiply(0.4));
            canvas.line(pos2(edge, plot.top()), pos2(edge, plot.bottom()), Stroke::new(2.0, canvas.colors.accent));
        }
    }

    /// Points at a layer's peak.
    fn call_out(&self, canvas: &mut Canvas, plot: Rect, shapes: &Shapes, layer: usize) {
        let layers = &self.chart.layers;
        let Some(shape) = shapes.shapes.iter().find(|shape| shape.layer == layer) else { return };
        let x = self.x(plot, layers.time.places[layers.peak(layer)]);
        // The layer's name is often in the middle of its peak.
        let target = Rect::from_pos(pos2(x, egui::lerp(shapes.height_at(shape, x), 0.2)));
        callout::draw(canvas, plot, target, &layers.describe(layer), &mut Vec::new());
    }

    fn facts(&self) -> Vec<String> {
        let Chart { loaded, arrangement, method, input_cost, departure, .. } = self.chart;
        let layers = format::counted(arrangement.order.len() as u64, "layer");
        let by = loaded.by.as_ref().map(|by| format!(" by {by}")).unwrap_or_default();
        let [name, cost_text] = [widgets::value_name(method), format::number(arrangement.cost)];
        let order = match departure {
            _ if self.is_busy => "ordering…".to_owned(),
            Some(from) if self.settings.progress == 0.0 => {
                format!("{} order, cost {}", widgets::value_name(&self.settings.from_order), format::number(from.cost))
            }
            Some(from) => format!("moving to {name} order, cost {} to {cost_text}", format::number(from.cost)),
            None if arrangement.cost == *input_cost => format!("{name} order, cost {cost_text}"),
            None => format!("{name} order, cost {cost_text} (input order: {})", format::number(*input_cost)),
        };
        let whole = if self.settings.time.is_some() { " in the whole run" } else { "" };
        let peak = |bytes: u64| format!("peak {}{whole}; each step shows its mean", format::bytes(bytes as f64));
        [layers + &by].into_iter().chain(loaded.peak_bytes.map(peak)).chain([order]).collect()
    }

    /// The arrangement that the picture is nearer to, whose axis and legend it takes.
    fn nearer(&self) -> &Arrangement {
        self.moving.filter(|moving| moving.progress < 0.5).map_or(&self.chart.arrangement, |moving| moving.from)
    }

    /// The largest layers that can be seen, and hidden ones, which a click brings back. A column lists them as they
    /// lie, from the top.
    fn legend(&self, canvas: &mut Canvas, chart_frame: &mut ChartFrame) -> Vec<(Rect, usize)> {
        let Chart { layers, full_order, shown, .. } = self.chart;
        let nearer = self.nearer();
        // Where all layers are thin, the thickest of them still tell most.
        let thickest = nearer.order.iter().map(|&layer| nearer.thickest[layer]).fold(0.0, f64::max);
        let least = (THINNEST_LISTED / f64::from(chart_frame.body.height())).min(thickest / 4.0);
        let mut listed = layers.by_size();
        let is_hairline = |layer: usize| shown[layer] && nearer.thickest[layer] < least;
        // The name of a lone one takes no more room than "+1 more".
        if listed.iter().filter(|&&layer| is_hairline(layer)).count() > 1 {
            listed.retain(|&layer| !is_hairline(layer));
        }
        listed.truncate(chart_frame.room_for_entries(layers.len()));
        if chart_frame.has_column() {
            let order = if nearer.order.len() == layers.len() { &nearer.order[..] } else { full_order };
            let layers_above = |layer: &usize| order.iter().rev().take_while(|&other| other != layer).count() as i64;
            crate::sort::by_key(&mut listed, layers_above);
        }
        let entry = |&layer: &usize| LegendEntry {
            dimmed: !shown[layer],
            ..LegendEntry::new(&layers.names[layer], nearer.colors[layer])
        };
        chart_frame.legend(canvas, listed.iter().map(entry).collect(), layers.len()).into_iter().zip(listed).collect()
    }

    /// Returns the data area within `area`.
    fn axes(&self, canvas: &mut Canvas, area: Rect) -> Option<Rect> {
        let layers = &self.chart.layers;
        let Arrangement { extent, baseline, .. } = self.nearer();
        let zoom_x = self.settings.zoom_x;
        let shown = extent.part(self.settings.zoom_y);
        let title = match (baseline, layers.quantity.name.as_str()) {
            (Baseline::Normalised, "") => "share".to_owned(),
            (Baseline::Normalised, name) => format!("share of {name}"),
            (_, name) => name.to_owned(),
        };
        let within = |axis: Interval, ticks: Vec<Tick<f64>>| {
            ticks.into_iter().map(|tick| tick.placed(|value| axis.fraction(value) as f32)).collect()
        };
        let times = |most| within(zoom_x, time_axis::ticks(&layers.time, zoom_x, most));
        let values = |most| within(shown, value_ticks(shown, most, *baseline, &layers.quantity));
        let across = Axis { title: &time_axis::title(&layers.time, zoom_x), spacing: 75.0, ticks: &times };
        axis::both(canvas, area, across, Axis { title: &title, spacing: 55.0, ticks: &values })
    }
}

fn value_ticks(shown: Interval, most: usize, baseline: Baseline, quantity: &Quantity) -> Vec<Tick<f64>> {
    let (unit, name) = match baseline {
        Baseline::Normalised => (0.01, "%"),
        _ if quantity.in_bytes => {
            let names = [" B", " KiB", " MiB", " GiB", " TiB"];
            let power = (((shown.to / 2.0).max(1.0).log2() / 10.0) as usize).min(names.len() - 1);
            (1024f64.powi(power as i32), names[power])
        }
        _ => (1.0, ""),
    };
    let round = ticks::linear(shown.from / unit..=shown.to / unit, most).into_iter();
    round.map(|tick| Tick { value: tick.value * unit, label: tick.label + name }).collect()
}
