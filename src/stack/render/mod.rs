//! Draws a stack with its axes, labels and legend.

mod labels;
mod shapes;

pub(super) use shapes::{Move, Shapes};

use super::chart::Chart;
use super::model::{Arrangement, Baseline, Quantity};
use super::settings::StackSettings;
use crate::canvas::chart::{self, Key, Surround};
use crate::canvas::ticks::{self, Tick};
use crate::canvas::{Canvas, axis, format, legend};
use crate::view::{Interval, widgets};
use egui::{Rect, Stroke, pos2};

/// One frame's content.
pub(super) struct Frame<'a> {
    pub chart: &'a Chart,
    pub settings: &'a StackSettings,
    pub moving: Option<Move<'a>>,
    /// The layer to bring out, and the point to mark.
    pub layer: Option<usize>,
    pub point: Option<usize>,
    pub is_busy: bool,
}

/// Where things were drawn, for the pointer.
pub(super) struct Layout {
    pub plot: Rect,
    /// The plot with its axes.
    pub reach: Rect,
    pub keys: Vec<(Rect, usize)>,
    pub shapes: Shapes,
}

impl Frame<'_> {
    pub fn draw(&self, canvas: &mut Canvas) -> Layout {
        let (mut plot, mut reach, mut keys) = (canvas.area, canvas.area, Vec::new());
        if !canvas.bare {
            let title = self.settings.title.clone().unwrap_or_else(|| self.chart.title());
            let mut surround = Surround::new(canvas, &title, &self.subtitle());
            keys = self.legend(canvas, &mut surround);
            reach = surround.body;
            plot = self.axes(canvas, reach);
        }
        let shapes = Shapes::new(self, plot, canvas.pixels_per_point());
        canvas.clipped(plot, |canvas| {
            canvas.areas(shapes.areas(self.layer, canvas.ink.background));
            if self.settings.labels && !canvas.bare {
                labels::write(canvas, plot, &shapes, &self.chart.layers, self.layer);
            }
            if let Some(point) = self.point {
                let x = self.x(plot, self.chart.layers.time.places[point]);
                canvas.line(pos2(x, plot.top()), pos2(x, plot.bottom()), Stroke::new(1.0, canvas.ink.text));
            }
        });
        Layout { plot, reach, keys, shapes }
    }

    fn x(&self, plot: Rect, place: f64) -> f32 {
        plot.left() + plot.width() * self.settings.zoom_x.fraction(place) as f32
    }

    fn subtitle(&self) -> String {
        let Chart { loaded, arrangement, method, cost, input_cost, departure, .. } = self.chart;
        let layers = format::counted(arrangement.order.len() as u64, "layer");
        let by = loaded.by.as_ref().map(|by| format!(" by {by}")).unwrap_or_default();
        let [name, cost_text] = [widgets::value_name(method), format::number(*cost)];
        let order = match departure {
            _ if self.is_busy => "ordering…".to_owned(),
            Some(from) if self.settings.progress == 0.0 => {
                format!("{} order, cost {}", widgets::value_name(&from.method), format::number(from.cost))
            }
            Some(from) => format!("moving to {name} order, cost {} to {cost_text}", format::number(from.cost)),
            None if cost == input_cost => format!("{name} order, cost {cost_text}"),
            None => format!("{name} order, cost {cost_text} (input order: {})", format::number(*input_cost)),
        };
        format!("{layers}{by}  ·  {order}")
    }

    /// The arrangement that the picture is nearer to, whose axis and legend it takes.
    fn nearer(&self) -> &Arrangement {
        self.moving.filter(|moving| moving.progress < 0.5).map_or(&self.chart.arrangement, |moving| moving.from)
    }

    /// The largest layers that there is room for. A column lists them as they lie, from the top.
    fn legend(&self, canvas: &mut Canvas, surround: &mut Surround) -> Vec<(Rect, usize)> {
        let (Chart { layers, full_order, shown, .. }, nearer) = (self.chart, self.nearer());
        let mut listed = layers.by_size();
        listed.truncate(surround.room_for_keys(layers.len()));
        if surround.has_column() {
            let order = if nearer.order.len() == layers.len() { &nearer.order[..] } else { full_order };
            listed.sort_by_cached_key(|layer| order.iter().rev().position(|other| other == layer));
        }
        let key = |&layer: &usize| Key {
            entry: legend::Entry { name: &layers.names[layer], color: nearer.colors[layer], dimmed: !shown[layer] },
            note: String::new(),
        };
        surround.legend(canvas, listed.iter().map(key).collect(), layers.len()).into_iter().zip(listed).collect()
    }

    /// Returns the data area within `area`.
    fn axes(&self, canvas: &mut Canvas, area: Rect) -> Rect {
        let (layers, Arrangement { extent, baseline, .. }) = (&self.chart.layers, self.nearer());
        let StackSettings { zoom_x, zoom_y, .. } = *self.settings;
        let time_title = layers.time.title(zoom_x);
        let mut plot = area.with_min_y(area.top() + 6.0);
        plot.max.y -= axis::HEIGHT + chart::foot_height(area, &time_title);

        let shown = Interval { from: extent.at(zoom_y.from), to: extent.at(zoom_y.to) };
        let ticks = value_ticks(shown, (plot.height() / 55.0).max(2.0) as usize, *baseline, &layers.quantity);
        let title = match (baseline, layers.quantity.name.as_str()) {
            (Baseline::Normalised, "") => "share".to_owned(),
            (Baseline::Normalised, name) => format!("share of {name}"),
            (_, name) => name.to_owned(),
        };
        plot.min.x += chart::side_title(canvas, plot, &title) + axis::left_width(canvas, &ticks, canvas.ink.note());
        plot.max.x -= 8.0;
        let plot = canvas.snap(plot);
        if !plot.is_positive() {
            return area;
        }
        let y = |value: f64| plot.bottom() - plot.height() * shown.fraction(value) as f32;
        let ticks: Vec<_> = ticks.into_iter().map(|tick| tick.placed(y)).collect();
        for tick in &ticks {
            canvas.line(
                pos2(plot.left(), tick.value),
                pos2(plot.right(), tick.value),
                Stroke::new(1.0, canvas.ink.grid),
            );
        }
        axis::left(canvas, plot, &ticks, canvas.ink.note());
        let times = layers.time.ticks(zoom_x, (plot.width() / 75.0).max(2.0) as usize);
        let times: Vec<_> = times.into_iter().map(|tick| tick.placed(|place| self.x(plot, place))).collect();
        axis::below(canvas, plot, &times);
        chart::foot_title(canvas, area, plot, &time_title);
        plot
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
