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
use crate::error::Result;
use crate::gpu::Gpu;
use crate::graph::import::{self, Document};
use crate::input::{Confidence, Sample, Source};
use crate::store::Store;
use crate::views::{BackgroundValue, DrawMode, Drawn, SelectionFlag, SelectionPart, Stop, View, ViewInfo};
use settings::Settings;
use state::Controls;
use std::io::Write;
use std::sync::Arc;

impl View for Infograph {
    type Settings = Settings;
    type Data = Document;

    const INFO: ViewInfo = ViewInfo {
        name: "infograph",
        summary: "An algorithm's operations and dependencies in 3D, from C, Algolang, ONNX, workflows or graph files",
        example: "tracescape infograph builtin:cholesky --param n=7 --level 9",
        builtins: library::ALL,
        selection: &[SelectionFlag {
            part: SelectionPart::Name,
            key: "select",
            help: "Light a vertex, all that it depends on and all that depends on it",
        }],
        keys: &[interact::KEYS],
        follows_changes: true,
    };

    const USER_EDIT_KEYS: &[&str] = &["viewpoints"];

    const SUITS: fn(&Source, &Sample) -> Confidence = |source, sample| import::suitability(source, sample).dependencies;
    const CHECK: fn(&Settings) -> Result<()> = Settings::check;

    fn new(document: Arc<Document>, settings: Settings, store: &Store) -> Result<Self> {
        Ok(Self::of(BackgroundValue::new(document, &settings, (), store)?, settings))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn adopt(&mut self, settings: Settings, _: &mut Store) -> Result<()> {
        self.settings = settings;
        self.controls = Controls::default();
        Ok(())
    }

    fn update(&mut self, store: &mut Store) {
        if self.model.follow(&mut self.settings, (), store).is_some() {
            self.controls.hovered = None;
            self.controls.probed_at = None;
        }
    }

    fn fork(&self) -> Self {
        Self::of(self.model.clone(), self.settings.clone())
    }

    fn facts(&self, _: &Store) -> impl serde::Serialize {
        facts::Facts::new(&self.model.graph)
    }

    fn warnings(&self, store: &Store) -> Vec<String> {
        self.model.warnings(&self.settings, store.selection.name().filter(|_| !store.is_shared))
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        facts::write_csv(&self.model, out)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, store: &Store, draw_mode: DrawMode) -> Result<Drawn> {
        let is_live = draw_mode == DrawMode::Live;
        let mut settings = if is_live { self.shown_settings() } else { self.settings.clone() };
        settings.line = self.controls.hovered_line.filter(|_| is_live).or(settings.line);
        self.display.prepare(gpu, &self.model, &settings, canvas.colors, store);
        self.display.draw(canvas, gpu, &settings, self.controls.hovered.filter(|_| is_live), draw_mode)
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response, store: &mut Store) {
        self.react(ui, canvas, &mut store.selection);
        self.advance(ui);
    }

    fn panel(&mut self, ui: &mut egui::Ui, store: &mut Store) {
        self.show_panel(ui, &mut store.selection);
    }

    fn tour(&self, _: &Store) -> Vec<Stop<Settings>> {
        motion::tour(&self.model, &self.settings)
    }

    fn benchmark_path(&self) -> Vec<Settings> {
        motion::benchmark_path(&self.model, &self.settings)
    }

    fn blend(&self, from: &Settings, to: &Settings, t: f64) -> Settings {
        motion::blend(&self.model, from, to, t)
    }
}
