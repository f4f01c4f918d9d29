//! Stacked area plots whose layers lie in the order that is easiest to read.

mod chart;
pub(crate) mod import;
pub(crate) mod model;
mod panel;
mod render;
mod settings;

use crate::canvas::{Canvas, format};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::input::{Builtin, Progress, Sample, Source};
use crate::view::{self, About, Drawn, Easing, Fit, GESTURE_KEYS, Keyframe, Pace, Request, View, Worker};
use crate::view::{plot, text_cell, widgets};
use chart::Chart;
use model::Method;
use render::{Frame, Layout, Move};
use settings::StackSettings;
use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

/// How long the layers take to move after a change in the window.
const MOVE_SECONDS: f64 = 0.9;

pub(crate) struct Stack {
    settings: StackSettings,
    chart: Worker<Chart>,
    /// The chart that the window is moving away from, and since when.
    leaving: Option<(Arc<Chart>, Instant)>,
    hover: Hover,
    layout: Option<Layout>,
}

#[derive(Clone, Copy, Default)]
struct Hover {
    layer: Option<usize>,
    point: Option<usize>,
}

#[derive(serde::Serialize)]
struct Facts<'a> {
    layers: usize,
    points: usize,
    order: Vec<&'a str>,
    cost: f64,
    input_cost: f64,
}

impl Stack {
    fn new(settings: StackSettings, chart: Worker<Chart>) -> Self {
        Self { settings, chart, leaving: None, hover: Hover::default(), layout: None }
    }

    /// Forgets what points into `old`, unless the new chart has the same layers. Returns whether it has.
    fn keeps_layers_of(&mut self, old: &Chart) -> bool {
        let same = Arc::ptr_eq(&old.layers, &self.chart.result.layers);
        if !same {
            (self.leaving, self.hover, self.layout) = (None, Hover::default(), None);
        }
        same
    }

    fn finish(&mut self, settings: &StackSettings, progress: &Progress) -> Result<()> {
        let old = self.chart.result.clone();
        self.chart.finish(settings, progress)?;
        self.keeps_layers_of(&old);
        Ok(())
    }

    fn moving(&self) -> Option<Move<'_>> {
        let chart = &self.chart.result;
        if let Some(departure) = &chart.departure {
            return Some(Move { from: &departure.arrangement, progress: self.settings.progress, parts: true });
        }
        self.leaving.as_ref().map(|(old, since)| Move {
            from: &old.arrangement,
            progress: Easing::Smooth.apply(since.elapsed().as_secs_f64() / MOVE_SECONDS),
            parts: old.full_order != chart.full_order,
        })
    }
}

impl View for Stack {
    type Settings = StackSettings;

    const ABOUT: About = About {
        name: "stack",
        summary: "Stack series over time, or a trace's totals, in the order that is easiest to read",
        example: "tracescape stack heaptrack.app.zst --top 12 -o heap.svg",
        builtins: &[
            Builtin {
                name: "rustc-time",
                title: "Where the Rust compiler spends its time",
                bytes: include_bytes!("../../assets/stack/rustc-time.csv"),
            },
            Builtin {
                name: "gcc-heap",
                title: "The C++ compiler's heap, by function",
                bytes: include_bytes!("../../assets/stack/gcc-heap.csv"),
            },
        ],
        keys: &[GESTURE_KEYS, plot::LEGEND_KEYS],
        follows_changes: true,
    };

    fn suits(source: &Source, sample: &Sample) -> Fit {
        import::suits(source, sample)
    }

    fn load(inputs: &[Source], settings: StackSettings, progress: &Progress) -> Result<Self> {
        let chart = Worker::new(Chart::load(inputs, &settings, progress)?, &settings);
        Ok(Self::new(settings, chart))
    }

    fn settings(&self) -> &StackSettings {
        &self.settings
    }

    fn apply(&mut self, settings: StackSettings, progress: &Progress) -> Result<()> {
        settings.check()?;
        self.finish(&settings, progress)?;
        self.settings = settings;
        Ok(())
    }

    fn fork(&self) -> Self {
        Self::new(self.settings.clone(), self.chart.fork())
    }

    fn facts(&self) -> impl serde::Serialize {
        let Chart { layers, arrangement, cost, input_cost, .. } = &*self.chart.result;
        let order: Vec<&str> = arrangement.order.iter().map(|&layer| layers.names[layer].as_str()).collect();
        Facts { layers: order.len(), points: layers.time.len(), order, cost: *cost, input_cost: *input_cost }
    }

    fn warnings(&self) -> Vec<String> {
        [&self.chart.result.loaded.warnings[..], &self.chart.result.warnings].concat()
    }

    fn report(&self) -> Option<String> {
        let chart = &self.chart.result;
        let layers = format::counted(chart.arrangement.order.len() as u64, "layer");
        let change = panel::cost_change(chart.input_cost, chart.cost);
        Some(format!("{layers} in {} order: cost {change}", widgets::value_name(&chart.method)))
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        let (layers, order) = (&self.chart.result.layers, &self.chart.result.arrangement.order);
        out.write_field(text_cell(if layers.time.name.is_empty() { "time" } else { &layers.time.name }).as_bytes())?;
        out.write_record(order.iter().map(|&layer| text_cell(&layers.names[layer]).into_owned()))?;
        for point in 0..layers.time.len() {
            out.write_field(text_cell(&layers.time.cell(point)).as_bytes())?;
            out.write_record(order.iter().map(|&layer| layers.layer(layer)[point].to_string()))?;
        }
        Ok(())
    }

    fn draw(&mut self, canvas: &mut Canvas, _: &Gpu, pace: Pace) -> Result<Drawn> {
        if pace == Pace::Exact {
            self.finish(&self.settings.clone(), &Progress::default())?;
            (self.leaving, self.hover) = (None, Hover::default());
        }
        let (chart, settings, Hover { layer, point }) = (&*self.chart.result, &self.settings, self.hover);
        let frame = Frame { chart, settings, moving: self.moving(), layer, point, is_busy: self.chart.is_busy() };
        self.layout = Some(frame.draw(canvas));
        Ok(Drawn::Exact)
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response) {
        self.follow_pointer(ui, canvas);
        if let Some(old) = self.chart.follow(&mut self.settings, ui.ctx())
            && self.keeps_layers_of(&old)
        {
            self.leaving = old.departure.is_none().then(|| (old, Instant::now()));
        }
        self.leaving.take_if(|(_, since)| since.elapsed().as_secs_f64() > MOVE_SECONDS);
        if self.leaving.is_some() {
            ui.ctx().request_repaint();
        }
    }

    fn panel(&mut self, ui: &mut egui::Ui) -> Option<Request> {
        self.controls(ui);
        None
    }

    fn tour(&self) -> Vec<Keyframe<StackSettings>> {
        let order = if self.settings.order == Method::Input { Method::Best } else { self.settings.order };
        let at = |progress| StackSettings { order, progress, ..self.settings.clone() };
        let caption = |method: &Method| format!("Layers in {} order", widgets::value_name(method));
        vec![
            Keyframe::new(at(0.0), 0.0, 1.5).captioned(caption(&self.settings.from_order)),
            Keyframe::new(at(1.0), 5.0, 2.5).captioned(format!("Settling into {} order", widgets::value_name(&order))),
        ]
    }

    fn benchmark_path(&self) -> Vec<StackSettings> {
        plot::benchmark_zooms().map(|[zoom_x, zoom_y]| StackSettings { zoom_x, zoom_y, ..self.settings.clone() }).into()
    }

    fn blend(&self, from: &StackSettings, to: &StackSettings, t: f64) -> StackSettings {
        // Criteria and --top switch half way, as names do: every value between would need an ordering of its own.
        let nearer = if t < 0.5 { from } else { to };
        let (zoom_x, zoom_y) = (from.zoom_x.toward(to.zoom_x, t), from.zoom_y.toward(to.zoom_y, t));
        let progress = view::settings::blend(from, to, t).progress.clamp(0.0, 1.0);
        let blended = StackSettings { zoom_x, zoom_y, progress, ..nearer.clone() };
        if from.order == to.order || t <= 0.0 || t >= 1.0 {
            return blended;
        }
        StackSettings { from_order: from.order, order: to.order, progress: t, ..blended }
    }
}
