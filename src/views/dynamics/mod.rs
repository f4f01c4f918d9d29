//! Graph algorithm dynamics: a whole run at a glance, and step by step.
//!
//! After Burch and others, "The dynamics of graph algorithms". The overview maps time to space, as a sequence of
//! bipartite graphs; the node-link diagram maps time to time.

mod arrangement;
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
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::graph::{GraphFiles, Vertex, import};
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::jobs::Progress;
use crate::runs::model::Edit;
use crate::runs::run_set::RunSet;
use crate::store::Store;
use crate::views::{
    BackgroundValue, Derived, DrawMode, Drawn, GESTURE_KEYS, KeyHelp, Player, SelectionFlag, SelectionPart, Stop, View,
    ViewInfo,
};
use arrangement::{Arrangement, PickedVertices};
use egui::Pos2;
use render::Renderer;
use settings::Settings;
use std::io::Write;
use std::sync::Arc;

const KEYS: &[KeyHelp] = &[
    KeyHelp { keys: "Space", action: "Play or pause" },
    KeyHelp { keys: "←  →", action: "One step back or on; with Shift, to the next change" },
    KeyHelp { keys: "M", action: "Mark this step, to give it a note" },
    KeyHelp { keys: "[  ]", action: "To the previous or next mark" },
    KeyHelp { keys: "Drag under the overview", action: "Scrub" },
    KeyHelp { keys: "Click", action: "Select a vertex or an edge; with Shift, add to the selection" },
    KeyHelp { keys: "Shift + drag", action: "Select a range of steps" },
    KeyHelp { keys: "Drag a vertex", action: "Move it" },
    KeyHelp { keys: "Double click", action: "Start from this vertex" },
    KeyHelp { keys: "Delete, Backspace", action: "Remove the selected vertex, or the edge between two" },
    KeyHelp { keys: "Ctrl + Z", action: "Undo an edit; with Shift, redo it" },
    KeyHelp { keys: "Esc", action: "Select nothing" },
];

pub(crate) struct Dynamics {
    settings: Settings,
    run_set: BackgroundValue<RunSet>,
    picks: PickedVertices,
    /// The selected names that `picks` were made for. None if the runs or the settings have changed since.
    picked_names: Option<Vec<String>>,
    /// Why a change was not made, until the store has been told.
    refusal: Option<Error>,
    arrangement: Arrangement,
    renderer: Renderer,
    player: Player,
    pointer: Pointer,
    form: EditForm,
}

#[derive(Default)]
struct Pointer {
    hovered: Option<Vertex>,
    drag: Option<Drag>,
    /// Where the drag began, which egui forgets on the frame that it ends.
    origin: Option<Pos2>,
}

#[derive(Clone, Copy)]
enum Drag {
    Scrub,
    /// From this step.
    Steps(f64),
    Vertex(Vertex),
}

/// What the user has typed or undone, which is no setting yet.
#[derive(Default)]
struct EditForm {
    /// For the selected edge.
    weight: Option<f64>,
    /// The edits before any was undone. Those that the settings lack can be redone.
    history: Vec<Edit>,
}

impl View for Dynamics {
    type Settings = Settings;
    type Data = GraphFiles;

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
        selection: &[SelectionFlag {
            part: SelectionPart::Names,
            key: "select",
            help: "Highlight a vertex everywhere. May repeat",
        }],
        keys: &[KEYS, GESTURE_KEYS],
        follows_changes: true,
    };

    const USER_EDIT_KEYS: &[&str] = &["edit", "bookmark", "place"];

    const SUITS: fn(&Source, &Sample) -> Confidence = |source, sample| import::suitability(source, sample).network;
    const CHECK: fn(&Settings) -> Result<()> = Settings::check;

    fn new(graphs: Arc<GraphFiles>, settings: Settings, store: &Store) -> Result<Self> {
        let run_set = BackgroundValue::new(graphs, &settings, (), store)?;
        Ok(Self::showing(settings, run_set, Arrangement::default()))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn adopt(&mut self, settings: Settings, _: &mut Store) -> Result<()> {
        self.settings = settings;
        self.picked_names = None;
        Ok(())
    }

    fn update(&mut self, store: &mut Store) {
        self.refusal.take().into_iter().for_each(|error| store.analyses.refuse(error));
        let edits = self.settings.edit.clone();
        let is_replaced = self.run_set.follow(&mut self.settings, (), store).is_some();
        if is_replaced {
            self.arrangement.forget_run_set();
            self.pointer = Default::default();
        }
        // Edits that were made during one run are taken back together, and the good ones must not be lost.
        if edits.len() > self.settings.edit.len() + 1 {
            self.form.history = edits;
        }
        // While a run is under way, the settings may name a vertex that only that has.
        if is_replaced || (!self.run_set.is_busy() && self.picked_names.as_ref() != Some(&store.selection.names)) {
            self.pick(store);
        }
    }

    fn weight_column(&self) -> Option<&str> {
        self.settings.weight.as_deref()
    }

    fn fork(&self) -> Self {
        Self::showing(self.settings.clone(), self.run_set.clone(), self.arrangement.fork())
    }

    fn facts(&self, _: &Store) -> impl serde::Serialize {
        facts::facts(&self.run_set)
    }

    fn warnings(&self, _: &Store) -> Vec<String> {
        [&self.run_set.input.warnings[..], &self.run_set.warnings].concat()
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        facts::write_steps(&self.run_set, self.settings.chart.contains(&settings::Measure::Time), out)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, store: &Store, draw_mode: DrawMode) -> Result<Drawn> {
        let Self { settings, run_set, picks, arrangement, pointer, .. } = self;
        arrangement.update(run_set, settings, picks, store)?;
        let palette = render::Palette::new(canvas.colors, settings.colormap);
        let scene = render::RunScene { settings, run_set, picks, arrangement, hovered: pointer.hovered, palette };
        self.renderer.draw(canvas, gpu, &scene, draw_mode)
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response, store: &mut Store) {
        self.handle_pointer(ui, canvas, &mut store.selection.names);
        self.handle_keys(ui, &mut store.selection.names);
        self.play(ui);
    }

    fn panel(&mut self, ui: &mut egui::Ui, store: &mut Store) {
        self.show_panel(ui, &mut store.selection.names);
    }

    fn tour(&self, _: &Store) -> Vec<Stop<Settings>> {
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
    type Shared = ();

    fn alike(one: &Settings, other: &Settings) -> bool {
        one.plan() == other.plan()
    }

    fn derive(
        data: &Arc<GraphFiles>,
        earlier: Option<&Self>,
        settings: &Settings,
        _: &(),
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
    fn showing(settings: Settings, run_set: BackgroundValue<RunSet>, arrangement: Arrangement) -> Self {
        Self {
            settings,
            run_set,
            picks: PickedVertices::default(),
            picked_names: None,
            refusal: None,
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
        match settings.check().and_then(|()| arrangement::placed_vertices(&settings, &self.run_set)) {
            Ok(placed) => self.picks.placed = placed,
            // The settings may name a vertex that only the coming runs have.
            Err(_) if settings.plan() != self.run_set.plan => {}
            Err(error) => return self.refusal = Some(error),
        }
        self.settings = settings;
    }

    /// Finds the vertices that the settings and the selection name.
    fn pick(&mut self, store: &mut Store) {
        let Store { selection, analyses, is_shared, .. } = store;
        let placed = arrangement::placed_vertices(&self.settings, &self.run_set).unwrap_or_else(|error| {
            analyses.refuse(error);
            self.settings.place.clear();
            Vec::new()
        });
        let mut selected = Vec::new();
        selection.names.retain(|name| match self.run_set.vertices.find(name) {
            Ok(vertex) => {
                selected.extend(self.run_set.runs.iter().any(|run| run.graph.has(vertex)).then_some(vertex));
                true
            }
            // It may be a vertex of another pane.
            Err(_) if *is_shared => true,
            Err(error) => {
                // A vertex that an undo has taken away just leaves the selection.
                if self.picked_names.as_ref().is_none_or(|picked| !picked.contains(name)) {
                    analyses.refuse(error.in_file(&self.run_set.input.files[0].path));
                }
                false
            }
        });
        self.form.weight.take_if(|_| selected != self.picks.selected);
        self.picks = PickedVertices { selected, placed };
        self.picked_names = Some(selection.names.clone());
    }

    /// The user's marks and the notes in step logs, in order.
    fn step_notes(&self) -> Vec<render::StepNote<'_>> {
        render::step_notes(&self.settings, &self.run_set.input, &self.run_set.runs)
    }
}
