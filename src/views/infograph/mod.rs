//! Information graphs: an algorithm's operations and their data dependencies, in 3D.
//!
//! `model` builds the whole graph, gives each vertex a place, and gathers the vertices into groups. `render` turns that
//! into a scene in which a closed group is one solid, so opening a macro vertex changes the picture and no fact. Both
//! steps run in the background, and are redone only when a setting outdates them.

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

use crate::canvas::Canvas;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::graph::import::{self, Document};
use crate::input::{Confidence, Sample, Source};
use crate::store::Store;
use crate::views::{
    Animation, BackgroundValue, DrawMode, Drawn, KeyHelp, Player, SelectionFlag, SelectionPart, Stop, Stopwatch, View,
    ViewInfo,
};
use model::Model;
use render::Display;
use settings::Settings;
use std::io::Write;
use std::sync::Arc;

const KEYS: &[KeyHelp] = &[
    KeyHelp { keys: "Drag, W A S D", action: "Orbit" },
    KeyHelp { keys: "Right drag, Shift + drag", action: "Pan" },
    KeyHelp { keys: "Wheel, Q  E", action: "Zoom" },
    KeyHelp { keys: "Click", action: "Select a vertex, a line of code, or a level in the chart" },
    KeyHelp { keys: "Double click", action: "Focus on a vertex; open a macro vertex" },
    KeyHelp { keys: "Right click", action: "Open a macro vertex, or close the one around a vertex" },
    KeyHelp { keys: "F  H", action: "Show everything; go back to the first viewpoint" },
    KeyHelp { keys: "1  2  3", action: "Project on XY, XZ or YZ" },
    KeyHelp { keys: "P  R", action: "Perspective on and off; auto-rotate" },
    KeyHelp { keys: "Space", action: "Play or pause the levels" },
    KeyHelp { keys: "←  →,  [  ]", action: "One level back or on; to the first or the last" },
    KeyHelp { keys: "L  C", action: "Lay out by level; light the critical path" },
    KeyHelp { keys: "Esc", action: "Clear the selection, the search and the level" },
];

pub(crate) struct Infograph {
    settings: Settings,
    model: BackgroundValue<Model>,
    display: Display,
    controls: Controls,
}

impl Infograph {
    fn of(model: BackgroundValue<Model>, settings: Settings) -> Self {
        Self { settings, model, display: Display::default(), controls: Controls::default() }
    }
}

#[derive(Default)]
struct Controls {
    animation: Option<Animation<Settings>>,
    player: Player,
    /// Set while the camera rotates by itself.
    spin: Option<Stopwatch>,
    /// The solid under the pointer, and where the pointer was when that was found.
    hovered: Option<u32>,
    probed_at: Option<egui::Pos2>,
    /// The line of code under the pointer.
    hovered_line: Option<u32>,
}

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
        keys: &[KEYS],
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
        let mut blended = motion::between(&self.model, from, to, t, crate::views::settings::blend(from, to, t));
        if let (None, Some(level)) = (from.level, to.level) {
            blended.level = Some((f64::from(level) * t).round() as u32);
        }
        blended
    }
}
