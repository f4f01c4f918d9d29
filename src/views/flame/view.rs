//! The flame graph as the viewer and the exporters see it.

use super::graph::{Click, FLAME_KEYS, FlameGraph};
use super::highlight::Emphasis;
use super::merged::{FromStore, Merged};
use super::settings::Settings;
use super::{Camera, Shape, report, table, tour};
use crate::axis_range::AxisRange;
use crate::canvas::{Canvas, ChartFrame, Theme, ThemeColors, callout};
use crate::error::Result;
use crate::format;
use crate::gpu::Gpu;
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::store::{RecordedRun, Recordings, Selection, Store};
use crate::trace::analysis::call_tree::NameId;
use crate::trace::analysis::metrics::owner;
use crate::trace::import;
use crate::views::{
    BackgroundValue, DrawMode, Drawn, KeyHelp, SelectionFlag, SelectionPart, Stop, View, ViewInfo, keys,
};
use egui::{Align2, Key, Rect, Response, Ui};
use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

const KEYS: &[KeyHelp] = &[
    KeyHelp { keys: "Click in the table", action: "Go to the name's largest node" },
    KeyHelp { keys: "B", action: "Switch between top down and bottom up" },
    KeyHelp { keys: "Escape", action: "Leave the callers and callees, or drop the selection" },
];

pub(crate) struct FlameView {
    /// Names the inputs.
    inputs_title: String,
    pub(super) settings: Settings,
    pub(super) merged: BackgroundValue<Merged>,
    pub(super) graph: FlameGraph,
    /// Those of the last frame.
    pub(super) colors: ThemeColors,
    table_lines: Vec<table::Line>,
    /// The selected time that the camera was set for.
    framed_time: Option<AxisRange>,
}

impl FlameView {
    fn showing(inputs_title: String, settings: Settings, merged: BackgroundValue<Merged>) -> Self {
        let colors = ThemeColors::new(Theme::default(), None);
        let framed_time = merged.shared.time;
        Self {
            inputs_title,
            settings,
            merged,
            graph: FlameGraph::default(),
            colors,
            table_lines: Vec::new(),
            framed_time,
        }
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

    /// Selects `name`, and zooms to the node where it has the most self weight.
    pub(super) fn go_to(&mut self, name: NameId, selection: &mut Selection) {
        let flame = &self.merged.flame;
        selection.select_name(Some(flame.tree.name(name).to_owned()));
        if let Some((row, node)) = flame.largest_node(name) {
            let mut camera = self.settings.camera();
            self.graph.animate_to(&mut camera, flame.camera_on(row, node));
            self.settings.look_at(camera);
        }
    }

    /// Shows the callers and callees of a name, or with None the whole tree again.
    pub(super) fn focus(&mut self, name: Option<String>, selection: &mut Selection) {
        if name.is_some() {
            selection.select_name(name.clone());
        }
        self.settings.focus = name;
        self.settings.look_at(Camera::default());
    }

    fn follow_table(&mut self, ui: &Ui, canvas: &Response, selection: &mut Selection) {
        let pointer = canvas.hover_pos();
        let line = self.table_lines.iter().find(|line| pointer.is_some_and(|at| line.rect.contains(at)));
        let Some(name) = line.map(|line| line.name) else { return };
        ui.ctx().set_cursor_icon(egui::CursorIcon::PointingHand);
        self.graph.hovered = Some(name);
        if canvas.clicked() {
            self.go_to(name, selection);
        } else if canvas.secondary_clicked() {
            self.focus(Some(self.merged.flame.tree.name(name).to_owned()), selection);
        }
    }

    fn follow_keys(&mut self, ui: &Ui, selection: &mut Selection) {
        for key in keys::plain_presses(ui) {
            match key {
                Key::B => {
                    self.settings.bottom_up ^= true;
                    self.focus(None, selection);
                }
                Key::Escape if self.settings.focus.is_some() => self.focus(None, selection),
                Key::Escape => *selection = Selection::default(),
                _ => {}
            }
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
        let share = self.graph.matching_share(flame, &self.settings.search);
        let found = share.map(|share| format!("{} found", format::percent(share))).unwrap_or_default();
        let title = self.settings.title.clone().unwrap_or_else(|| self.usual_title());
        let facts = [report::summary(flame), self.part(), shape, found, key.to_owned()];
        let mut body = ChartFrame::new(canvas, &title, &facts).body;
        body.min.y += 4.0;
        if self.settings.table {
            self.table_lines = table::draw(canvas, &mut body, flame, flame.greatest_height());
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
        keys: &[FLAME_KEYS, KEYS],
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
        let mut counts = BTreeMap::<String, u64>::new();
        for (name, &count) in self.merged.input.runs.iter().flat_map(RecordedRun::counts) {
            let sum = counts.entry(name.clone()).or_default();
            *sum = sum.saturating_add(count);
        }
        report::facts(&self.merged.flame, counts)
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
        if draw_mode == DrawMode::Exact {
            self.graph.rest();
        }
        self.colors = canvas.colors;
        self.table_lines.clear();
        let plot = if canvas.bare { canvas.area } else { self.draw_chart_frame(canvas) };
        let flame = &self.merged.flame;
        if flame.tree.is_empty() && !canvas.bare {
            canvas.text(plot.center(), Align2::CENTER_CENTER, "No stack has any weight here", canvas.colors.note());
        }
        let lit = Self::lit_name(store);
        let selected = lit.as_deref().or(self.settings.focus.as_deref());
        let emphasis = Emphasis { search: &self.settings.search, selected };
        self.graph.draw(canvas, plot, flame, self.settings.camera(), emphasis);
        let called_out = selected.filter(|_| !self.settings.callout.is_empty() && !canvas.bare);
        if let Some(target) = called_out.and_then(|name| self.graph.place_of(name)) {
            callout::draw(canvas, plot, target, &self.settings.callout, &mut Vec::new());
        }
        Ok(Drawn::Exact)
    }

    fn interact(&mut self, ui: &mut Ui, canvas: &Response, store: &mut Store) {
        let selection = &mut store.selection;
        let mut camera = self.settings.camera();
        let click = self.graph.interact(ui, canvas, &mut camera);
        self.settings.look_at(camera);
        match click {
            Some(Click::Select(name)) => selection.select_name(name),
            Some(Click::Focus(name)) => self.focus(Some(name), selection),
            None => self.follow_table(ui, canvas, selection),
        }
        self.follow_keys(ui, selection);
        let pointed_at = || store.name_at(store.hovered_position?, owner(&*store.data.trace()?)?);
        self.graph.hovered = self.graph.hovered.or_else(|| self.merged.flame.tree.find(&pointed_at()?));
    }

    fn panel(&mut self, ui: &mut Ui, store: &mut Store) {
        self.controls(ui, store);
    }

    fn tour(&self, _: &Store) -> Vec<Stop<Settings>> {
        tour::heaviest_names(&self.merged.flame, &self.usual_title(), &self.settings)
    }

    fn benchmark_path(&self) -> Vec<Settings> {
        tour::benchmark_path(&self.settings)
    }

    fn blend(&self, from: &Settings, to: &Settings, t: f64) -> Settings {
        let mut blended = if t < 0.5 { from } else { to }.clone();
        blended.look_at(from.camera().toward(to.camera(), t));
        blended
    }
}
