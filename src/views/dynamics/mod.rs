//! Graph algorithm dynamics: a whole run at a glance, and step by step.
//!
//! After Burch and others, "The dynamics of graph algorithms". The overview maps time to space, as a sequence of
//! bipartite graphs; the node-link diagram maps time to time.

mod arrangement;
mod controls;
mod facts;
mod interact;
mod panel;
mod player;
mod render;
mod settings;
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
use crate::runs::run_set::RunSet;
use crate::views::{
    BackgroundValue, Derived, DrawMode, Drawn, GESTURE_KEYS, Keyframe, Player, Request, Status, View, ViewInfo,
};
use arrangement::{Arrangement, PickedVertices};
use render::Renderer;
use settings::Settings;
use std::io::Write;
use std::sync::Arc;

pub(crate) struct Dynamics {
    settings: Settings,
    run_set: BackgroundValue<RunSet>,
    picks: PickedVertices,
    arrangement: Arrangement,
    renderer: Renderer,
    player: Player,
    pointer: controls::Pointer,
    form: controls::EditForm,
}

impl View for Dynamics {
    type Settings = Settings;

    const INFO: ViewInfo = ViewInfo {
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
        Self::of_graph(&inputs[0], import::read_graphs(inputs, progress)?, settings, progress)
    }

    fn of_graph(_: &Source, graphs: GraphFiles, settings: Settings, progress: &Progress) -> Result<Self> {
        settings.check()?;
        let run_set = BackgroundValue::new(graphs, &settings, progress)?;
        let picks = PickedVertices::new(&settings, &run_set.input, &run_set)?;
        Ok(Self::new(settings, run_set, picks, Arrangement::default()))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn apply(&mut self, settings: Settings, progress: &Progress) -> Result<()> {
        settings.check()?;
        // On a copy, so that a failure changes nothing.
        let mut run_set = self.run_set.fork();
        let replaced = run_set.finish(&settings, progress)?;
        self.picks = PickedVertices::new(&settings, &run_set.input, &run_set)?;
        self.run_set = run_set;
        if replaced.is_some() {
            self.forget_run_set();
        }
        self.settings = settings;
        Ok(())
    }

    fn apply_in_background(&mut self, settings: Settings) -> Result<()> {
        if settings.plan() == self.run_set.plan {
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
        Self::new(self.settings.clone(), self.run_set.fork(), self.picks.clone(), self.arrangement.fork())
    }

    fn facts(&self) -> impl serde::Serialize {
        facts::Facts::new(&self.run_set)
    }

    fn warnings(&self) -> Vec<String> {
        [&self.run_set.input.warnings[..], &self.run_set.warnings].concat()
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        facts::write_steps(&self.run_set, self.settings.chart.contains(&settings::Measure::Time), out)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, draw_mode: DrawMode) -> Result<Drawn> {
        let Self { settings, run_set, picks, arrangement, .. } = self;
        let data = &run_set.input;
        let arranged = arrangement.update(run_set, settings, picks, draw_mode)?;
        let palette = render::Palette::new(canvas.colors, settings.colormap);
        let scene =
            render::RunScene { settings, data, run_set, picks, arranged, hovered: self.pointer.hovered, palette };
        self.renderer.draw(canvas, gpu, &scene, draw_mode)
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response) {
        self.handle_pointer(ui, canvas);
        self.handle_keys(ui);
        self.play(ui);
        self.follow_settings(ui.ctx());
    }

    fn status(&mut self) -> Status {
        self.run_set.status()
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

impl Derived for RunSet {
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
        let run_set = Self::new(data, settings.plan(), progress)?;
        // The next picture would otherwise wait for this. The first set of runs may never be drawn.
        if earlier.is_some() {
            progress.begin("Ordering the vertices", 0);
            run_set.ranking(arrangement::vertex_order(settings, &run_set));
        }
        Ok(run_set)
    }
}

impl Dynamics {
    fn new(
        settings: Settings,
        run_set: BackgroundValue<RunSet>,
        picks: PickedVertices,
        arrangement: Arrangement,
    ) -> Self {
        Self {
            settings,
            run_set,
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
        match settings.check().and_then(|()| PickedVertices::new(&settings, &self.run_set.input, &self.run_set)) {
            Ok(picks) => self.picks = picks,
            // The settings may name a vertex that only the coming runs have.
            Err(_) if settings.plan() != self.run_set.plan => {}
            Err(error) => return self.run_set.refuse(error),
        }
        self.form.weight.take_if(|_| settings.select != self.settings.select);
        self.settings = settings;
    }

    /// Runs the algorithms again in the background when a change calls for it.
    fn follow_settings(&mut self, context: &egui::Context) {
        let wanted = self.settings.plan();
        let was_behind = wanted != self.run_set.plan;
        if self.run_set.follow(&mut self.settings, context).is_some() {
            self.forget_run_set();
        }
        if was_behind && !self.run_set.is_busy() {
            // Edits that were made during one run are taken back together, and the good ones must not be lost.
            if wanted.edits.len() > self.settings.edit.len() + 1 {
                self.form.history = wanted.edits;
            }
            self.picks =
                PickedVertices::new(&self.settings, &self.run_set.input, &self.run_set).unwrap_or_else(|error| {
                    self.run_set.refuse(error);
                    (self.settings.select, self.settings.place) = Default::default();
                    PickedVertices::default()
                });
        }
    }

    fn forget_run_set(&mut self) {
        self.arrangement.forget_run_set();
        self.pointer = Default::default();
    }

    /// The user's marks and the notes in step logs, in order.
    fn step_notes(&self) -> Vec<render::StepNote<'_>> {
        render::step_notes(&self.settings, &self.run_set.input, &self.run_set.runs)
    }
}
