//! The flame graph as the viewer and the exporters see it.

use super::draw::{Drawing, Matches};
use super::merged::{FromStore, Merged};
use super::placement::Placement;
use super::settings::Settings;
use super::{Camera, Flame, Shape, report, table, tour};
use crate::axis_range::AxisRange;
use crate::canvas::{Canvas, ChartFrame, Theme, ThemeColors, callout};
use crate::error::Result;
use crate::format;
use crate::gpu::Gpu;
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::store::{Recordings, Store};
use crate::trace::analysis::call_tree::NameId;
use crate::trace::analysis::metrics::owner;
use crate::trace::import;
use crate::views::{
    Animation, BackgroundValue, DrawMode, Drawn, Interval, KeyHelp, SelectionFlag, SelectionPart, Stop, View, ViewInfo,
    plot,
};
use egui::{Align2, Rect, Response, Ui};
use std::io::Write;
use std::sync::Arc;

const KEYS: &[KeyHelp] = &[
    KeyHelp { keys: "Click", action: "Zoom to a node, and select its name" },
    KeyHelp { keys: "Right click", action: "Show the callers and callees of a name" },
    KeyHelp { keys: "Wheel, W  S", action: "Zoom in and out" },
    KeyHelp { keys: "Drag, A  D", action: "Pan" },
    KeyHelp { keys: "Shift + wheel, Up  Down", action: "Scroll through deep stacks" },
    KeyHelp { keys: "Right drag, Ctrl + drag", action: "Zoom to a range" },
    KeyHelp { keys: "F", action: "Show everything" },
    KeyHelp { keys: "Click in the table", action: "Go to the name's largest node" },
    KeyHelp { keys: "B", action: "Switch between top down and bottom up" },
    KeyHelp { keys: "Escape", action: "Leave the callers and callees, or drop the selection" },
];

pub(crate) struct FlameView {
    /// Names the inputs.
    inputs_title: String,
    pub(super) settings: Settings,
    pub(super) merged: BackgroundValue<Merged>,
    pub(super) screen: Screen,
    /// Those of the last frame.
    pub(super) colors: ThemeColors,
    /// The selected time that the camera was set for.
    framed_time: Option<AxisRange>,
}

/// What is kept from frame to frame, for as long as the graph stays the same.
#[derive(Default)]
pub(super) struct Screen {
    /// What was drawn last, and where.
    pub shown: Option<(Arc<Flame>, Placement)>,
    pub table_lines: Vec<(Rect, NameId)>,
    /// None without a search.
    pub matches: Option<Matches>,
    /// Its nodes are outlined.
    pub hovered: Option<NameId>,
    pub animation: Option<Animation<Camera>>,
}

impl FlameView {
    fn showing(inputs_title: String, settings: Settings, merged: BackgroundValue<Merged>) -> Self {
        let colors = ThemeColors::new(Theme::default(), None);
        let framed_time = merged.shared.time;
        Self { inputs_title, settings, merged, screen: Screen::default(), colors, framed_time }
    }

    pub(super) fn lit_name(store: &Store) -> Option<String> {
        store.lit_name(store.data.trace().as_deref().and_then(owner))
    }

    pub(super) fn usual_title(&self) -> String {
        match &self.merged.before {
            Some(before) => format!("{} against {}", self.inputs_title, before.source.short_name()),
            None => self.inputs_title.clone(),
        }
    }

    /// In words, which part of the trace the tree on screen is of.
    fn part(&self) -> String {
        let FromStore { time, offsets, .. } = &self.merged.shared;
        let length = |time: &AxisRange| {
            let clock = self.merged.input.runs[0].trace()?.info.clock;
            let [start, end] = time.touched(clock.places());
            Some(clock.length((end - start) as f64))
        };
        let during = time.as_ref().map(|time| format!("the selected {}", length(time).as_deref().unwrap_or("time")));
        let tracks = offsets.as_ref().map(|_| "the selected rows".to_owned()).or(self.settings.region.clone());
        during.into_iter().chain(tracks).collect::<Vec<_>>().join(" of ")
    }

    /// Draws the heading and the table, and returns the room that is left for the graph.
    fn draw_chart_frame(&mut self, canvas: &mut Canvas) -> Rect {
        let flame = &self.merged.flame;
        let shape = match flame.shape {
            Shape::TopDown => String::new(),
            Shape::BottomUp => "bottom up".to_owned(),
            Shape::Around(name) => format!("callers and callees of {}", flame.tree.name(name)),
        };
        let key = if flame.tree.meaning.is_comparison { "red grew, blue shrank" } else { "" };
        let share = self.screen.matches.as_ref().map(|matches| matches.share);
        let found = share.map(|share| format!("{} found", format::percent(share))).unwrap_or_default();
        let title = self.settings.title.clone().unwrap_or_else(|| self.usual_title());
        let facts = [report::summary(flame), self.part(), shape, found, key.to_owned()];
        let mut body = ChartFrame::new(canvas, &title, &facts).body;
        body.min.y += 4.0;
        if self.settings.table {
            self.screen.table_lines = table::draw(canvas, &mut body, flame);
        }
        body
    }
}

impl View for FlameView {
    type Settings = Settings;
    type Data = Recordings;

    const INFO: ViewInfo = ViewInfo {
        name: "flame",
        summary: "Where the time or the memory goes, as a call tree, and what changed since another run",
        example: "tracescape flame after.json --against before.json -o change.png",
        builtins: &[Builtin {
            name: "python-job",
            title: "Where a Python job spends its time",
            bytes: include_bytes!("../../../assets/flame/python-job.folded.gz"),
        }],
        selection: &[
            SelectionFlag { part: SelectionPart::Name, key: "select", help: "Outline the nodes of this name" },
            SelectionFlag {
                part: SelectionPart::Time,
                key: "select-time",
                help: "Select a range of time in every pane, and weigh only that",
            },
            SelectionFlag::ELEMENT,
        ],
        keys: &[KEYS],
        follows_changes: false,
    };

    const SUITS: fn(&Source, &Sample) -> Confidence =
        |source, _| if import::is_untimed(source) { Confidence::Certain } else { Confidence::No };
    const CHECK: fn(&Settings) -> Result<()> = Settings::check;

    fn new(recordings: Arc<Recordings>, settings: Settings, store: &Store) -> Result<Self> {
        let merged = BackgroundValue::new(recordings, &settings, FromStore::new(store, &settings), store)?;
        Ok(Self::showing(store.data.title(), settings, merged))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn adopt(&mut self, settings: Settings, store: &mut Store) -> Result<()> {
        self.framed_time = store.selection.time;
        self.settings = settings;
        Ok(())
    }

    fn update(&mut self, store: &mut Store) {
        // A zoom is in shares of the tree, so it would show something else in that of another time.
        if std::mem::replace(&mut self.framed_time, store.selection.time) != store.selection.time {
            self.settings.look_at(Camera::default());
        }
        let shared = FromStore::new(store, &self.settings);
        self.merged.follow(&mut self.settings, shared, store);
    }

    fn fork(&self) -> Self {
        let copy = Self::showing(self.inputs_title.clone(), self.settings.clone(), self.merged.clone());
        Self { framed_time: self.framed_time, ..copy }
    }

    fn facts(&self, _: &Store) -> impl serde::Serialize {
        report::facts(&self.merged.flame, &self.merged.input.runs)
    }

    fn warnings(&self, _: &Store) -> Vec<String> {
        let runs: Vec<_> = self.merged.input.runs.iter().chain(self.merged.before.as_deref()).collect();
        let mut warnings = Vec::new();
        for run in &runs {
            let place = if runs.len() > 1 { format!("{}: ", run.source.short_name()) } else { String::new() };
            warnings.extend(run.warnings().iter().map(|warning| format!("{place}{warning}")));
        }
        warnings.extend(self.merged.flame.warnings());
        warnings
    }

    fn report(&self) -> Option<String> {
        Some(report::text(&self.merged.flame))
    }

    fn verify(&self) -> Result<()> {
        let check = |percent| report::check_growth(&self.merged.flame, percent);
        self.settings.max_growth.map_or(Ok(()), check).map_err(|error| error.in_file(&self.merged.input.runs[0].source))
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        report::write_csv(&self.merged.flame, out)
    }

    fn draw(&mut self, canvas: &mut Canvas, _: &Gpu, store: &Store, draw_mode: DrawMode) -> Result<Drawn> {
        let flame = self.merged.flame.clone();
        if self.screen.shown.as_ref().is_some_and(|(shown, _)| !Arc::ptr_eq(shown, &flame)) {
            self.screen = Screen::default();
        }
        if draw_mode == DrawMode::Exact {
            self.screen.hovered = None;
            self.screen.animation = None;
        }
        let search = &self.settings.search;
        let known = self.screen.matches.take().filter(|matches| matches.search == *search);
        self.screen.matches = (!search.is_empty()).then(|| known.unwrap_or_else(|| Matches::new(&flame, search)));
        self.colors = canvas.colors;
        self.screen.table_lines.clear();
        let plot = if canvas.bare { canvas.area } else { self.draw_chart_frame(canvas) };
        if flame.tree.is_empty() && !canvas.bare {
            canvas.text(plot.center(), Align2::CENTER_CENTER, "No stack has any weight here", canvas.colors.note());
        }
        let lit = Self::lit_name(store);
        let selected = lit.as_ref().or(self.settings.focus.as_ref()).and_then(|name| flame.tree.find(name));
        let Screen { matches, hovered, animation, .. } = &self.screen;
        let camera = self.settings.camera();
        let camera = animation.as_ref().map_or(camera, |animation| animation.from.toward(camera, animation.progress()));
        let placement = Placement::new(&flame, canvas.snap(plot), camera, canvas.bare);
        if placement.plot.is_positive() {
            Drawing { flame: &flame, placement, matches: matches.as_ref(), selected, hovered: *hovered }.draw(canvas);
        }
        let called_out = selected.filter(|_| !self.settings.callout.is_empty() && !canvas.bare);
        if let Some((row, node)) = called_out.and_then(|name| flame.largest_node(name)) {
            let target = Rect::from_x_y_ranges(placement.x_range(node), placement.y_range(row));
            callout::draw(canvas, plot, target, &self.settings.callout, &mut Vec::new());
        }
        self.screen.shown = Some((flame, placement));
        Ok(Drawn::Exact)
    }

    fn interact(&mut self, ui: &mut Ui, canvas: &Response, store: &mut Store) {
        self.follow_pointer(ui, canvas, &mut store.selection);
        self.follow_keys(ui, &mut store.selection);
        let pointed_at = || store.name_at(store.hovered_position?, owner(&*store.data.trace()?)?);
        self.screen.hovered = self.screen.hovered.or_else(|| self.merged.flame.tree.find(&pointed_at()?));
    }

    fn panel(&mut self, ui: &mut Ui, store: &mut Store) {
        self.controls(ui, store);
    }

    fn tour(&self, _: &Store) -> Vec<Stop<Settings>> {
        tour::heaviest_names(&self.merged.flame, &self.usual_title(), &self.settings)
    }

    fn benchmark_path(&self) -> Vec<Settings> {
        let zooms = [Interval { from: 0.2, to: 0.25 }, Interval { from: 0.7, to: 0.9 }, plot::WHOLE];
        zooms.map(|zoom| Settings { zoom, ..self.settings.clone() }).into()
    }

    fn blend(&self, from: &Settings, to: &Settings, t: f64) -> Settings {
        let mut blended = if t < 0.5 { from } else { to }.clone();
        blended.look_at(from.camera().toward(to.camera(), t));
        blended
    }
}
