//! Graph algorithm dynamics: a whole run at a glance, and step by step.
//!
//! After Burch and others, "The dynamics of graph algorithms". The overview maps time to space, as a sequence of
//! bipartite graphs; the node-link diagram maps time to time.

pub(crate) mod algorithms;
mod arrangement;
mod facts;
pub(crate) mod import;
mod interact;
mod layout;
pub(crate) mod model;
mod panel;
mod player;
mod render;
mod settings;
#[cfg(test)]
mod tests;
mod tour;

use crate::canvas::Canvas;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::input::{Builtin, Progress, Sample, Source};
use crate::view::{About, Drawn, Fit, GESTURE_KEYS, Keyframe, Pace, Request, View};
use arrangement::{Arrangement, Picks};
use model::{Data, Study};
use render::Renderer;
use settings::Settings;
use std::io::Write;
use std::sync::Arc;

pub(crate) struct Dynamics {
    settings: Settings,
    data: Arc<Data>,
    study: Arc<Study>,
    picks: Picks,
    arrangement: Arrangement,
    renderer: Renderer,
    player: player::Player,
    pointer: interact::Pointer,
    form: panel::Form,
    /// Why the user's last change was refused.
    refusal: Option<Error>,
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
                bytes: include_bytes!("../../assets/dynamics/roads.gr.gz"),
            },
            Builtin {
                name: "lecture",
                title: "A graph for a lecture",
                bytes: include_bytes!("../../assets/dynamics/lecture.dot"),
            },
        ],
        keys: &[interact::KEYS, GESTURE_KEYS],
        follows_changes: true,
    };

    fn suits(source: &Source, sample: &Sample) -> Fit {
        import::suits(source, sample)
    }

    fn load(inputs: &[Source], settings: Settings, progress: &Progress) -> Result<Self> {
        settings.check()?;
        let data = import::read(inputs, progress)?;
        let study = Study::new(&data, settings.plan(), progress)?;
        let picks = Picks::new(&settings, &data, &study)?;
        Ok(Self::new(settings, Arc::new(data), Arc::new(study), picks, Arrangement::default()))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn apply(&mut self, settings: Settings, progress: &Progress) -> Result<()> {
        settings.check()?;
        let plan = settings.plan();
        let rerun = (plan != self.study.plan).then(|| Study::new(&self.data, plan, progress)).transpose()?;
        self.picks = Picks::new(&settings, &self.data, rerun.as_ref().unwrap_or(&self.study))?;
        if let Some(study) = rerun {
            self.study = Arc::new(study);
            self.arrangement.forget_study();
            self.pointer.hovered = None;
        }
        self.settings = settings;
        Ok(())
    }

    fn fork(&self) -> Self {
        let (data, study) = (self.data.clone(), self.study.clone());
        Self::new(self.settings.clone(), data, study, self.picks.clone(), self.arrangement.fork())
    }

    fn facts(&self) -> impl serde::Serialize {
        facts::Facts::new(&self.study)
    }

    fn warnings(&self) -> Vec<String> {
        [&self.data.warnings[..], &self.study.warnings].concat()
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        facts::write_steps(&self.study, self.settings.chart.contains(&settings::Measure::Time), out)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, pace: Pace) -> Result<Drawn> {
        let Self { settings, data, study, picks, arrangement, .. } = self;
        let arranged = arrangement.update(data, study, settings, picks, pace)?;
        let palette = render::Palette::new(canvas.ink, settings.colormap);
        let scene = render::Scene { settings, data, study, picks, arranged, hovered: self.pointer.hovered, palette };
        self.renderer.draw(canvas, gpu, &scene, pace)
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response) {
        self.handle_pointer(ui, canvas);
        self.handle_keys(ui);
        self.play(ui);
        self.show_refusal(ui);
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

impl Dynamics {
    fn new(settings: Settings, data: Arc<Data>, study: Arc<Study>, picks: Picks, arrangement: Arrangement) -> Self {
        Self {
            settings,
            data,
            study,
            picks,
            arrangement,
            renderer: Renderer::default(),
            player: Default::default(),
            pointer: Default::default(),
            form: Default::default(),
            refusal: None,
        }
    }

    /// Makes a change that the user asked for in the window. If it cannot be made, all stays as it was.
    fn change(&mut self, edit: impl FnOnce(&mut Settings)) -> bool {
        let mut settings = self.settings.clone();
        edit(&mut settings);
        if settings == self.settings {
            return true;
        }
        self.refusal = self.apply(settings, &Progress::default()).err();
        self.refusal.is_none()
    }

    /// The user's bookmarks and the notes in step logs, in order.
    fn landmarks(&self) -> Vec<render::Landmark<'_>> {
        render::landmarks(&self.settings, &self.data, &self.study.runs)
    }
}
