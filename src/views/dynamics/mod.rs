//! Graph algorithm dynamics: a whole run at a glance, and step by step.
//!
//! After Burch and others, "The dynamics of graph algorithms". The overview maps time to space, as a sequence of
//! bipartite graphs; the node-link diagram maps time to time.

pub(crate) mod algorithms;
mod arrangement;
mod controls;
mod facts;
mod interact;
mod layout;
pub(crate) mod model;
mod order;
mod panel;
mod player;
mod render;
mod settings;
pub(crate) mod study;
#[cfg(test)]
mod tests;
mod tour;

use crate::canvas::Canvas;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::graph::GraphFiles;
use crate::graph::import;
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::jobs::Progress;
use crate::views::{About, Derived, Drawn, GESTURE_KEYS, Keyframe, Pace, Player, Request, Status, View, Worker};
use arrangement::{Arrangement, Picks};
use render::Renderer;
use settings::Settings;
use std::io::Write;
use std::sync::Arc;
use study::Study;

pub(crate) struct Dynamics {
    settings: Settings,
    study: Worker<Study>,
    picks: Picks,
    arrangement: Arrangement,
    renderer: Renderer,
    player: Player,
    pointer: controls::Pointer,
    form: controls::Form,
}

impl View for Dynamics {
    type Settings = Settings;

    const ABOUT: About = About {
        name: "dynamics",
        summary: "A graph algorithm's whole run at a glance, and step by step",
        example: "tracescape dynamics flights.csv --algorithm dijkstra --source LAS",
        builtins: &[
            Builtin {
                name: "roads",
                title: "The roads of a town",
                bytes: include_bytes!("../../../assets/dynamics/roads.gr.gz"),
            },
            Builtin {
                name: "lecture",
                title: "A graph for a lecture",
                bytes: include_bytes!("../../../assets/dynamics/lecture.dot"),
            },
        ],
        keys: &[controls::KEYS, GESTURE_KEYS],
        follows_changes: true,
    };

    const USER_EDIT_KEYS: &[&str] = &["edit", "bookmark", "place"];

    fn suits(source: &Source, sample: &Sample) -> Confidence {
        import::suitability(source, sample).network
    }

    fn formats() -> Vec<&'static str> {
        import::formats()
    }

    fn load(inputs: &[Source], settings: Settings, progress: &Progress) -> Result<Self> {
        settings.check()?;
        let study = Worker::new(import::read_graphs(inputs, progress)?, &settings, progress)?;
        let picks = Picks::new(&settings, &study.input, &study)?;
        Ok(Self::new(settings, study, picks, Arrangement::default()))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn apply(&mut self, settings: Settings, progress: &Progress) -> Result<()> {
        settings.check()?;
        // On a copy, so that a failure changes nothing.
        let mut study = self.study.fork();
        let replaced = study.finish(&settings, progress)?;
        self.picks = Picks::new(&settings, &study.input, &study)?;
        self.study = study;
        if replaced.is_some() {
            self.forget_study();
        }
        self.settings = settings;
        Ok(())
    }

    fn apply_in_background(&mut self, settings: Settings) -> Result<()> {
        if settings.plan() == self.study.plan {
            // No algorithm has to run, so this is quick.
            return self.apply(settings, &Progress::default());
        }
        settings.check()?;
        self.settings = settings;
        Ok(())
    }

    fn weight_column(&self) -> Option<&str> {
        self.settings.weight.as_deref()
    }

    fn fork(&self) -> Self {
        Self::new(self.settings.clone(), self.study.fork(), self.picks.clone(), self.arrangement.fork())
    }

    fn facts(&self) -> impl serde::Serialize {
        facts::Facts::new(&self.study)
    }

    fn warnings(&self) -> Vec<String> {
        [&self.study.input.warnings[..], &self.study.warnings].concat()
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        facts::write_steps(&self.study, self.settings.chart.contains(&settings::Measure::Time), out)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, pace: Pace) -> Result<Drawn> {
        let Self { settings, study, picks, arrangement, .. } = self;
        let data = &study.input;
        let arranged = arrangement.update(study, settings, picks, pace)?;
        let palette = render::Palette::new(canvas.colors, settings.colormap);
        let scene = render::Scene { settings, data, study, picks, arranged, hovered: self.pointer.hovered, palette };
        self.renderer.draw(canvas, gpu, &scene, pace)
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response) {
        self.handle_pointer(ui, canvas);
        self.handle_keys(ui);
        self.play(ui);
        self.follow_settings(ui.ctx());
    }

    fn status(&mut self) -> Status {
        self.study.status()
    }

    fn panel(&mut self, ui: &mut egui::Ui) -> Option<Request> {
        self.show_panel(ui);
        None
    }

    fn tour(&self) -> Vec<Keyframe<Settings>> {
        self.default_tour()
    }

    fn benchmark_path(&self) -> Vec<Settings> {
        self.benchmark_stops()
    }

    fn blend(&self, from: &Settings, to: &Settings, t: f64) -> Settings {
        self.between(from, to, t)
    }
}

impl Derived for Study {
    type Input = GraphFiles;
    type Settings = Settings;

    fn alike(one: &Settings, other: &Settings) -> bool {
        one.plan() == other.plan()
    }

    fn derive(
        data: &Arc<GraphFiles>,
        earlier: Option<&Self>,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<Self> {
        let study = Self::new(data, settings.plan(), progress)?;
        // The next picture would otherwise wait for this. A first study may never be drawn.
        if earlier.is_some() {
            progress.begin("Ordering the vertices", 0);
            study.ranking(arrangement::vertex_order(settings, &study));
        }
        Ok(study)
    }
}

impl Dynamics {
    fn new(settings: Settings, study: Worker<Study>, picks: Picks, arrangement: Arrangement) -> Self {
        Self {
            settings,
            study,
            picks,
            arrangement,
            renderer: Renderer::default(),
            player: Default::default(),
            pointer: Default::default(),
            form: Default::default(),
        }
    }

    /// Makes a change that the user asked for in the window. If it cannot be made, all stays as it was.
    fn change(&mut self, edit: impl FnOnce(&mut Settings)) {
        let mut settings = self.settings.clone();
        edit(&mut settings);
        if settings == self.settings {
            return;
        }
        match settings.check().and_then(|()| Picks::new(&settings, &self.study.input, &self.study)) {
            Ok(picks) => self.picks = picks,
            // The settings may name a vertex that only the coming study has.
            Err(_) if settings.plan() != self.study.plan => {}
            Err(error) => return self.study.refuse(error),
        }
        self.form.weight.take_if(|_| settings.select != self.settings.select);
        self.settings = settings;
    }

    /// Runs the algorithms again in the background when a change calls for it.
    fn follow_settings(&mut self, context: &egui::Context) {
        let wanted = self.settings.plan();
        let was_behind = wanted != self.study.plan;
        if self.study.follow(&mut self.settings, context).is_some() {
            self.forget_study();
        }
        if was_behind && !self.study.is_busy() {
            // Edits that were made during one run are taken back together, and the good ones must not be lost.
            if wanted.edits.len() > self.settings.edit.len() + 1 {
                self.form.history = wanted.edits;
            }
            self.picks = Picks::new(&self.settings, &self.study.input, &self.study).unwrap_or_else(|error| {
                self.study.refuse(error);
                (self.settings.select, self.settings.place) = Default::default();
                Picks::default()
            });
        }
    }

    fn forget_study(&mut self) {
        self.arrangement.forget_study();
        self.pointer = Default::default();
    }

    /// The user's marks and the notes in step logs, in order.
    fn landmarks(&self) -> Vec<render::Landmark<'_>> {
        render::landmarks(&self.settings, &self.study.input, &self.study.runs)
    }
}
