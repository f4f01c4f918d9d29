//! Stacked area plots whose layers lie in the order that is easiest to read.
//!
//! A layer takes on the bends of all layers under it, so their order decides how well each can be read. In the
//! background, `chart` has `crate::series` search for an order of low cost, and stacks the layers on a baseline. A
//! frame only turns that arrangement into outlines, or blends two of them while the layers change places.

mod arrangement;
mod chart;
mod colors;
mod interact;
mod panel;
mod render;
mod settings;
mod tour;

use crate::canvas::Canvas;
use crate::error::Result;
use crate::format;
use crate::gpu::Gpu;
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::series::import;
use crate::store::{NameColors, Store};
use crate::trace::model::Attribute;
use crate::views::{
    self, Animation, BackgroundValue, DrawMode, Drawn, GESTURE_KEYS, KeyHelp, SelectionFlag, SelectionPart, Stop, View,
    ViewInfo,
};
use crate::views::{plot, text_cell, widgets};
use chart::Chart;
use render::{StackPlot, StackRegions, Transition};
use settings::Settings;
use std::io::Write;
use std::sync::Arc;

/// How long the layers take to move after a change in the window.
const MOVE_SECONDS: f64 = 0.9;

pub(crate) struct Stack {
    settings: Settings,
    chart: BackgroundValue<Chart>,
    /// The chart that the window is moving away from.
    leaving: Option<Animation<Arc<Chart>>>,
    hover: Hover,
    layout: Option<StackRegions>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    counts: Option<serde_json::Value>,
}

impl Stack {
    fn showing(settings: Settings, chart: BackgroundValue<Chart>) -> Self {
        Self { settings, chart, leaving: None, hover: Hover::default(), layout: None }
    }

    fn title(&self) -> String {
        Source::title(&self.chart.input.sources)
    }

    fn moving(&self) -> Option<Transition<'_>> {
        let chart = &self.chart;
        if let Some(departure) = &chart.departure {
            return Some(Transition { from: departure, progress: self.settings.progress, parts: true });
        }
        self.leaving.as_ref().map(|animation| Transition {
            from: &animation.from.arrangement,
            progress: animation.progress(),
            parts: animation.from.full_order != chart.full_order,
        })
    }
}

/// The attribute of a trace that names the layers.
fn layer_attribute(settings: &Settings, store: &Store) -> Option<Attribute> {
    let trace = store.data.trace()?;
    trace.attribute(settings.by.as_ref().unwrap_or(&trace.info.default_color)).cloned()
}

fn layer_colors(settings: &Settings, store: &Store) -> NameColors {
    store.name_colors(layer_attribute(settings, store).as_ref())
}

impl View for Stack {
    type Settings = Settings;
    type Data = import::Input;

    const INFO: ViewInfo = ViewInfo {
        name: "stack",
        summary: "Stack series over time, or a trace's totals, in the order that is easiest to read",
        example: "tracescape stack heaptrack.app.zst --top 12 -o heap.svg",
        // Both are recordings; docs/stack.md says of what.
        builtins: &[
            Builtin {
                name: "rustc-time",
                title: "Where the Rust compiler spends its time",
                bytes: include_bytes!("../../../assets/stack/rustc-time.csv"),
            },
            Builtin {
                name: "gcc-heap",
                title: "The C++ compiler's heap, by function",
                bytes: include_bytes!("../../../assets/stack/gcc-heap.csv"),
            },
        ],
        selection: &[
            SelectionFlag {
                part: SelectionPart::Name,
                key: "highlight",
                help: "Bring out one layer, with a callout that gives its share and its peak",
            },
            SelectionFlag { part: SelectionPart::Time, key: "select-time", help: "Mark a range of time in every pane" },
            SelectionFlag::ELEMENT,
        ],
        keys: &[GESTURE_KEYS, plot::PLOT_KEYS, &[KeyHelp { keys: "Shift + drag", action: "Select a range of time" }]],
        follows_changes: true,
    };

    const SUITS: fn(&Source, &Sample) -> Confidence = import::suits;
    const CHECK: fn(&Settings) -> Result<()> = Settings::check;

    fn new(input: Arc<import::Input>, settings: Settings, store: &Store) -> Result<Self> {
        let chart = BackgroundValue::new(input, &settings, layer_colors(&settings, store), store)?;
        Ok(Self::showing(settings, chart))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn adopt(&mut self, settings: Settings, _: &mut Store) -> Result<()> {
        self.settings = settings;
        Ok(())
    }

    fn update(&mut self, store: &mut Store) {
        let colors = layer_colors(&self.settings, store);
        let Some(old) = self.chart.follow(&mut self.settings, colors, store) else { return };
        if Arc::ptr_eq(&old.layers, &self.chart.layers) {
            self.leaving = old.departure.is_none().then(|| Animation::new(old, MOVE_SECONDS));
        } else {
            // These point into the old layers.
            self.leaving = None;
            self.hover = Hover::default();
            self.layout = None;
        }
    }

    fn fork(&self) -> Self {
        Self::showing(self.settings.clone(), self.chart.clone())
    }

    fn facts(&self, _: &Store) -> impl serde::Serialize {
        let Chart { layers, arrangement, input_cost, .. } = &*self.chart;
        let order: Vec<&str> = arrangement.order.iter().map(|&layer| layers.names[layer].as_str()).collect();
        Facts {
            layers: order.len(),
            points: layers.time.len(),
            order,
            cost: arrangement.cost,
            input_cost: *input_cost,
            counts: self.chart.loaded.peak_bytes.map(|bytes| serde_json::json!({ "peak_bytes": bytes })),
        }
    }

    fn warnings(&self, store: &Store) -> Vec<String> {
        let names: Vec<&str> = self.chart.layers.names.iter().map(String::as_str).collect();
        let of_hide = plot::shown(&names, &self.settings.hide).1;
        let of_highlight = plot::highlight_warning(names.into_iter(), store);
        [&self.chart.loaded.warnings[..], &of_hide, of_highlight.as_slice()].concat()
    }

    fn report(&self) -> Option<String> {
        let chart = &self.chart;
        let layers = format::counted(chart.arrangement.order.len() as u64, "layer");
        let change = chart.cost_change();
        Some(format!("{layers} in {} order: cost {change}", widgets::value_name(&chart.method)))
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        let layers = &self.chart.layers;
        let order = &self.chart.arrangement.order;
        out.write_field(text_cell(if layers.time.name.is_empty() { "time" } else { &layers.time.name }).as_bytes())?;
        out.write_record(order.iter().map(|&layer| text_cell(&layers.names[layer]).into_owned()))?;
        for point in 0..layers.time.len() {
            out.write_field(text_cell(&layers.time.cell(point)).as_bytes())?;
            out.write_record(order.iter().map(|&layer| layers.layer(layer)[point].to_string()))?;
        }
        Ok(())
    }

    fn draw(&mut self, canvas: &mut Canvas, _: &Gpu, store: &Store, draw_mode: DrawMode) -> Result<Drawn> {
        if draw_mode == DrawMode::Exact {
            self.leaving = None;
            self.hover = Hover::default();
        }
        let chart = &*self.chart;
        let settings = &self.settings;
        let Hover { layer, point } = self.hover;
        let lit = store.lit_name(layer_attribute(settings, store).as_ref());
        let highlighted = lit.and_then(|name| chart.shown_layer(&name));
        let frame = StackPlot {
            chart,
            settings,
            title: &settings.title.clone().unwrap_or_else(|| self.title()),
            moving: self.moving(),
            layer: layer.or(highlighted),
            point,
            highlighted,
            selected_time: store.selection.time,
            is_busy: self.chart.is_busy(),
        };
        self.layout = Some(frame.draw(canvas));
        Ok(Drawn::Exact)
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response, store: &mut Store) {
        self.follow_pointer(ui, canvas, &mut store.selection);
        self.leaving.take_if(|animation| animation.advance(ui));
    }

    fn panel(&mut self, ui: &mut egui::Ui, store: &mut Store) {
        self.controls(ui, &mut store.selection);
    }

    fn tour(&self, _: &Store) -> Vec<Stop<Settings>> {
        self.story()
    }

    fn benchmark_path(&self) -> Vec<Settings> {
        plot::benchmark_zooms().map(|[zoom_x, zoom_y]| Settings { zoom_x, zoom_y, ..self.settings.clone() }).into()
    }

    fn blend(&self, from: &Settings, to: &Settings, t: f64) -> Settings {
        // Criteria and --top switch half way, as names do: every value between would need an ordering of its own.
        let nearer = if t < 0.5 { from } else { to };
        let zoom_x = from.zoom_x.toward(to.zoom_x, t);
        let zoom_y = from.zoom_y.toward(to.zoom_y, t);
        let progress = views::settings::blend(from, to, t).progress.clamp(0.0, 1.0);
        let blended = Settings { zoom_x, zoom_y, progress, ..nearer.clone() };
        if from.order == to.order {
            return blended;
        }
        Settings { from_order: from.order, order: to.order, progress: t, ..blended }
    }
}
