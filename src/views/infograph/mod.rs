//! Information graphs: an algorithm's operations and their data dependencies, in 3D.

mod controls;
mod facts;
mod home;
mod interact;
mod library;
mod model;
mod motion;
mod panel;
mod range_slider;
mod render;
mod settings;
mod state;

pub(crate) use state::Infograph;

use crate::canvas::Canvas;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::graph::GraphFiles;
use crate::graph::import::{self, Document};
use crate::input::{Confidence, Sample, Source};
use crate::jobs::Progress;
use crate::views::{BackgroundValue, DrawMode, Drawn, Keyframe, Request, Status, View, ViewInfo};
use settings::Settings;
use state::Controls;
use std::io::Write;

impl View for Infograph {
    type Settings = Settings;

    const INFO: ViewInfo = ViewInfo {
        name: "infograph",
        summary: "An algorithm's operations and dependencies in 3D, from C, Algolang, ONNX, workflows or graph files",
        example: "tracescape infograph builtin:cholesky --param n=7 --level 9",
        builtins: library::ALL,
        keys: &[interact::KEYS],
        follows_changes: true,
    };

    const USER_EDIT_KEYS: &[&str] = &["viewpoints"];

    fn suits(source: &Source, sample: &Sample) -> Confidence {
        import::suitability(source, sample).dependencies
    }

    fn formats() -> Vec<&'static str> {
        import::formats()
    }

    fn load(inputs: &[Source], settings: Settings, progress: &Progress) -> Result<Self> {
        if let Some(second) = inputs.get(1) {
            return Err(Error::usage("infograph shows one graph").in_file(second).remedy("Name a single file."));
        }
        settings.check()?;
        Ok(Self::of(BackgroundValue::new(Document::read(&inputs[0], progress)?, &settings, progress)?, settings))
    }

    fn of_graph(source: &Source, graphs: GraphFiles, settings: Settings, progress: &Progress) -> Result<Self> {
        settings.check()?;
        Ok(Self::of(BackgroundValue::new(Document::of_graph(source, graphs), &settings, progress)?, settings))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn apply(&mut self, settings: Settings, progress: &Progress) -> Result<()> {
        settings.check()?;
        self.model.finish(&settings, progress)?;
        self.settings = settings;
        self.controls = Controls::default();
        Ok(())
    }

    fn apply_in_background(&mut self, settings: Settings) -> Result<()> {
        settings.check()?;
        self.settings = settings;
        self.controls = Controls::default();
        Ok(())
    }

    fn fork(&self) -> Self {
        Self::of(self.model.fork(), self.settings.clone())
    }

    fn facts(&self) -> impl serde::Serialize {
        facts::Facts::new(&self.model.graph)
    }

    fn warnings(&self) -> Vec<String> {
        self.model.warnings(&self.settings)
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        facts::write_csv(&self.model, out)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, draw_mode: DrawMode) -> Result<Drawn> {
        match draw_mode {
            DrawMode::Exact => self.display.draw(canvas, gpu, &self.model, &self.settings, None, draw_mode),
            DrawMode::Live => {
                let mut settings = self.shown_settings();
                settings.line = self.controls.hovered_line.or(settings.line);
                self.display.draw(canvas, gpu, &self.model, &settings, self.controls.hovered, draw_mode)
            }
        }
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response) {
        self.react(ui, canvas);
        self.advance(ui);
    }

    fn status(&mut self) -> Status {
        self.model.status()
    }

    fn panel(&mut self, ui: &mut egui::Ui) -> Option<Request> {
        self.show_panel(ui);
        None
    }

    fn tour(&self) -> Vec<Keyframe<Settings>> {
        motion::tour(&self.model, &self.settings)
    }

    fn benchmark_path(&self) -> Vec<Settings> {
        motion::benchmark_path(&self.model, &self.settings)
    }

    fn blend(&self, from: &Settings, to: &Settings, t: f64) -> Settings {
        motion::blend(&self.model, from, to, t)
    }
}
