//! Complexity plots: how time, memory or energy grows with the size of the input, on one chart without units.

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
use crate::jobs::Progress;
use crate::measurements::import;
use crate::views::{
    self, BackgroundValue, DrawMode, Drawn, GESTURE_KEYS, Keyframe, Request, Status, View, ViewInfo, plot,
};
use analysis::Analysis;
use render::{ComplexityPlot, ComplexityRegions, Palette};
use settings::Settings;
use std::io::Write;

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
    fn new(settings: Settings, analysis: BackgroundValue<Analysis>) -> Self {
        Self { settings, analysis, chosen: Vec::new(), layout: None, theme: Theme::default() }
    }

    fn shown(&self) -> Vec<bool> {
        plot::shown(&self.analysis.names(), &self.settings.hide).0
    }
}

impl View for Complexity {
    type Settings = Settings;

    const INFO: ViewInfo = ViewInfo {
        name: "complexity",
        summary: "Show how time, memory or energy grows with the input, from benchmark results or a table",
        example: "tracescape complexity target/criterion --expect 'n log n' -o growth.svg",
        builtins: &[Builtin {
            name: "algorithms",
            title: "How sorting and matrix multiplication scale",
            bytes: include_bytes!("../../../assets/complexity/algorithms.csv"),
        }],
        keys: &[GESTURE_KEYS, plot::LEGEND_KEYS],
        follows_changes: true,
    };

    fn formats() -> Vec<&'static str> {
        import::formats()
    }

    fn suits(source: &Source, sample: &Sample) -> Confidence {
        import::suits(source, sample)
    }

    fn load(inputs: &[Source], settings: Settings, progress: &Progress) -> Result<Self> {
        settings.check()?;
        let analysis = BackgroundValue::new(import::read(inputs, progress)?, &settings, progress)?;
        Ok(Self::new(settings, analysis))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn apply(&mut self, settings: Settings, progress: &Progress) -> Result<()> {
        settings.check()?;
        if self.analysis.finish(&settings, progress)?.is_some() {
            self.chosen = Vec::new();
            self.layout = None;
        }
        self.settings = settings;
        Ok(())
    }

    fn apply_in_background(&mut self, settings: Settings) -> Result<()> {
        settings.check()?;
        self.settings = settings;
        Ok(())
    }

    fn fork(&self) -> Self {
        Self::new(self.settings.clone(), self.analysis.fork())
    }

    fn facts(&self) -> impl serde::Serialize {
        report::facts(&self.analysis, &self.shown())
    }

    fn warnings(&self) -> Vec<String> {
        let analysis = &self.analysis;
        let of_hide = plot::shown(&analysis.names(), &self.settings.hide).1;
        let of_highlight = plot::highlight_warning(analysis.names().into_iter(), self.settings.highlight.as_deref());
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

    fn draw(&mut self, canvas: &mut Canvas, _: &Gpu, draw_mode: DrawMode) -> Result<Drawn> {
        if draw_mode == DrawMode::Exact {
            self.chosen.clear();
        }
        self.theme = canvas.colors.theme;
        let analysis = &*self.analysis;
        let settings = &self.settings;
        let shown = &self.shown();
        let palette = &Palette::new(analysis, self.theme);
        let named = analysis.names().into_iter().position(|name| Some(name) == settings.highlight.as_deref());
        let highlighted = named.filter(|&series| shown[series]);
        let chosen = if self.chosen.is_empty() { highlighted.as_slice() } else { &self.chosen };
        self.layout = Some(ComplexityPlot { analysis, settings, palette, shown, chosen, highlighted }.draw(canvas));
        Ok(Drawn::Exact)
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response) {
        if self.analysis.follow(&mut self.settings, ui.ctx()).is_some() {
            self.layout = None;
        }
        self.follow_pointer(ui, canvas);
    }

    fn status(&mut self) -> Status {
        self.analysis.status()
    }

    fn panel(&mut self, ui: &mut egui::Ui) -> Option<Request> {
        self.controls(ui);
        None
    }

    fn tour(&self) -> Vec<Keyframe<Settings>> {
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
