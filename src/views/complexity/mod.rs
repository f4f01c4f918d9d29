//! Complexity plots: how time, memory or energy grows with the size of the input, on one chart without units.
//!
//! At each size, an estimator fits the latest measurements of a series. It also fits each class's own function at the
//! same sizes, and the series is placed between those results. So a curve needs no units, and settles on its class as
//! the input grows. `analysis` works the curves and the verdicts out in the background, and a frame only draws them.

mod analysis;
mod interact;
mod panel;
mod render;
mod report;
mod settings;
mod tour;

use crate::canvas::{Canvas, Theme};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::measurements::import;
use crate::store::Store;
use crate::views::{
    self, BackgroundValue, DrawMode, Drawn, GESTURE_KEYS, SelectionFlag, SelectionPart, Stop, View, ViewInfo, plot,
};
use analysis::Analysis;
use render::{ComplexityPlot, ComplexityRegions, Palette};
use settings::Settings;
use std::io::Write;
use std::sync::Arc;

pub(crate) struct Complexity {
    settings: Settings,
    analysis: BackgroundValue<Analysis>,
    /// The series under the pointer, rising.
    chosen: Vec<usize>,
    /// Of the last frame.
    layout: Option<ComplexityRegions>,
    theme: Theme,
}

impl Complexity {
    fn showing(settings: Settings, analysis: BackgroundValue<Analysis>) -> Self {
        Self { settings, analysis, chosen: Vec::new(), layout: None, theme: Theme::default() }
    }

    fn shown(&self) -> Vec<bool> {
        plot::shown(&self.analysis.names(), &self.settings.hide).0
    }
}

impl View for Complexity {
    type Settings = Settings;
    type Data = import::Results;

    const INFO: ViewInfo = ViewInfo {
        name: "complexity",
        summary: "Show how time, memory or energy grows with the input, from benchmark results or a table",
        example: "tracescape complexity target/criterion --expect 'n log n' -o growth.svg",
        builtins: &[Builtin {
            name: "algorithms",
            title: "How sorting and matrix multiplication scale",
            bytes: include_bytes!("../../../assets/complexity/algorithms.csv"),
        }],
        selection: &[SelectionFlag {
            part: SelectionPart::Name,
            key: "highlight",
            help: "Bring out one series, with a callout that gives its class",
        }],
        keys: &[GESTURE_KEYS, plot::PLOT_KEYS],
        follows_changes: true,
    };

    const SUITS: fn(&Source, &Sample) -> Confidence = import::suits;
    const CHECK: fn(&Settings) -> Result<()> = Settings::check;

    fn new(results: Arc<import::Results>, settings: Settings, store: &Store) -> Result<Self> {
        let analysis = BackgroundValue::new(results, &settings, (), store)?;
        Ok(Self::showing(settings, analysis))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn adopt(&mut self, settings: Settings, _: &mut Store) -> Result<()> {
        self.settings = settings;
        Ok(())
    }

    fn update(&mut self, store: &mut Store) {
        if self.analysis.follow(&mut self.settings, (), store).is_some() {
            self.chosen = Vec::new();
            self.layout = None;
        }
    }

    fn fork(&self) -> Self {
        Self::showing(self.settings.clone(), self.analysis.clone())
    }

    fn facts(&self, _: &Store) -> impl serde::Serialize {
        report::facts(&self.analysis, &self.shown())
    }

    fn warnings(&self, store: &Store) -> Vec<String> {
        let analysis = &self.analysis;
        let of_hide = plot::shown(&analysis.names(), &self.settings.hide).1;
        let of_highlight = plot::highlight_warning(analysis.names().into_iter(), store);
        [&analysis.loaded.warnings[..], &of_hide, of_highlight.as_slice()].concat()
    }

    fn report(&self) -> Option<String> {
        Some(report::table(&self.analysis, &self.shown()))
    }

    fn verify(&self) -> Result<()> {
        self.settings.expect.map_or(Ok(()), |expected| report::verify(expected, &self.analysis, &self.shown()))
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        report::write_csv(&self.analysis, &self.shown(), out)
    }

    fn draw(&mut self, canvas: &mut Canvas, _: &Gpu, store: &Store, draw_mode: DrawMode) -> Result<Drawn> {
        if draw_mode == DrawMode::Exact {
            self.chosen.clear();
        }
        self.theme = canvas.colors.theme;
        let analysis = &*self.analysis;
        let settings = &self.settings;
        let shown = &self.shown();
        let palette = &Palette::new(analysis, self.theme, &store.name_colors(None));
        let named = analysis.names().into_iter().position(|name| Some(name) == store.selection.name());
        let highlighted = named.filter(|&series| shown[series]);
        let chosen = if self.chosen.is_empty() { highlighted.as_slice() } else { &self.chosen };
        self.layout = Some(ComplexityPlot { analysis, settings, palette, shown, chosen, highlighted }.draw(canvas));
        Ok(Drawn::Exact)
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response, store: &mut Store) {
        self.follow_pointer(ui, canvas);
        if let Some(layout) = &self.layout {
            let name = self.chosen.first().map(|&series| self.analysis.names()[series]);
            plot::select_by_click(ui, canvas, layout.plot, name, &mut store.selection);
        }
    }

    fn panel(&mut self, ui: &mut egui::Ui, store: &mut Store) {
        self.controls(ui, store);
    }

    fn tour(&self, _: &Store) -> Vec<Stop<Settings>> {
        self.story()
    }

    fn benchmark_path(&self) -> Vec<Settings> {
        let stop = |[zoom_x, zoom_y]: [_; 2]| Settings { zoom_x: Some(zoom_x), zoom_y, ..self.settings.clone() };
        plot::benchmark_zooms().map(stop).into()
    }

    fn blend(&self, from: &Settings, to: &Settings, t: f64) -> Settings {
        let [start, end] = [from, to].map(|settings| self.analysis.shown_classes(settings));
        let zoom_x = from.zoom_x.or(to.zoom_x).map(|_| start.toward(end, t));
        let zoom_y = from.zoom_y.toward(to.zoom_y, t);
        Settings { zoom_x, zoom_y, ..views::settings::blend(from, to, t) }
    }
}
