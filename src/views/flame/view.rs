//! The flame graph as the viewer and the exporters see it.

use super::merged::Merged;
use super::run::Run;
use super::settings::Settings;
use super::{report, table, tour};
use crate::canvas::{Canvas, ChartFrame, Theme, ThemeColors, callout};
use crate::error::Result;
use crate::format;
use crate::gpu::Gpu;
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::jobs::Progress;
use crate::trace::analysis::call_tree::NameId;
use crate::trace::import;
use crate::trace::model::Trace;
use crate::views::flame_graph::{Camera, Click, Emphasis, FLAME_KEYS, FlameGraph, Shape};
use crate::views::{BackgroundValue, DrawMode, Drawn, KeyHelp, Keyframe, Request, Status, View, ViewInfo, keys};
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
}

impl FlameView {
    fn new(inputs_title: String, settings: Settings, merged: BackgroundValue<Merged>) -> Self {
        let colors = ThemeColors::new(Theme::default(), None);
        Self { inputs_title, settings, merged, graph: FlameGraph::default(), colors, table_lines: Vec::new() }
    }

    pub(super) fn usual_title(&self) -> String {
        match &self.merged.before {
            Some(before) => format!("{} against {}", self.inputs_title, before.source.short_name()),
            None => self.inputs_title.clone(),
        }
    }

    fn of_runs(inputs: &[Source], runs: Vec<Run>, settings: Settings, progress: &Progress) -> Result<Self> {
        let merged = BackgroundValue::new(runs, &settings, progress).map_err(|error| error.in_file(&inputs[0]))?;
        Ok(Self::new(Source::title(inputs), settings, merged))
    }

    /// Selects `name`, and zooms to the node where it has the most self weight.
    pub(super) fn go_to(&mut self, name: NameId) {
        let flame = &self.merged.flame;
        self.settings.select = Some(flame.tree.name(name).to_owned());
        if let Some((row, node)) = flame.largest_node(name) {
            let mut camera = self.settings.camera();
            self.graph.animate_to(&mut camera, flame.camera_on(row, node));
            self.settings.look_at(camera);
        }
    }

    /// Shows the callers and callees of a name, or with None the whole tree again.
    pub(super) fn focus(&mut self, name: Option<String>) {
        self.settings.select = name.clone().or(self.settings.select.take());
        self.settings.focus = name;
        self.settings.look_at(Camera::default());
    }

    fn follow_table(&mut self, ui: &Ui, canvas: &Response) {
        let pointer = canvas.hover_pos();
        let line = self.table_lines.iter().find(|line| pointer.is_some_and(|at| line.rect.contains(at)));
        let Some(name) = line.map(|line| line.name) else { return };
        ui.ctx().set_cursor_icon(egui::CursorIcon::PointingHand);
        self.graph.hovered = Some(name);
        if canvas.clicked() {
            self.go_to(name);
        } else if canvas.secondary_clicked() {
            self.focus(Some(self.merged.flame.tree.name(name).to_owned()));
        }
    }

    fn follow_keys(&mut self, ui: &Ui) {
        for key in keys::plain_presses(ui) {
            match key {
                Key::B => {
                    self.settings.bottom_up ^= true;
                    self.focus(None);
                }
                Key::Escape if self.settings.focus.is_some() => self.focus(None),
                Key::Escape => self.settings.select = None,
                _ => {}
            }
        }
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
        let part = self.settings.region.clone().unwrap_or_default();
        let title = self.settings.title.clone().unwrap_or_else(|| self.usual_title());
        let facts = [report::summary(flame), part, shape, found, key.to_owned()];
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

    const INFO: ViewInfo = ViewInfo {
        name: "flame",
        summary: "Where the time or the memory goes, as a call tree, and what changed since another run",
        example: "tracescape flame after.json --against before.json -o change.png",
        builtins: &[Builtin {
            name: "python-job",
            title: "Where a Python job spends its time",
            bytes: include_bytes!("../../../assets/flame/python-job.folded.gz"),
        }],
        keys: &[FLAME_KEYS, KEYS],
        follows_changes: false,
    };

    fn formats() -> Vec<&'static str> {
        import::formats()
    }

    fn suits(source: &Source, _: &Sample) -> Confidence {
        if import::is_untimed(source) { Confidence::Certain } else { Confidence::No }
    }

    fn load(inputs: &[Source], settings: Settings, progress: &Progress) -> Result<Self> {
        settings.check()?;
        Self::of_runs(inputs, Run::read_all(inputs, &settings, progress)?, settings, progress)
    }

    fn of_trace(inputs: &[Source], trace: Arc<Trace>, settings: Settings, progress: &Progress) -> Result<Self> {
        settings.check()?;
        Self::of_runs(inputs, vec![Run::of_trace(&inputs[0], trace)], settings, progress)
    }

    fn trace(&self) -> Option<Arc<Trace>> {
        if let [only] = &self.merged.input[..] { only.trace().cloned() } else { None }
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn apply(&mut self, settings: Settings, progress: &Progress) -> Result<()> {
        settings.check()?;
        self.merged.finish(&settings, progress)?;
        self.settings = settings;
        Ok(())
    }

    fn apply_in_background(&mut self, settings: Settings) -> Result<()> {
        settings.check()?;
        self.settings = settings;
        Ok(())
    }

    fn fork(&self) -> Self {
        Self::new(self.inputs_title.clone(), self.settings.clone(), self.merged.fork())
    }

    fn facts(&self) -> impl serde::Serialize {
        let mut counts = BTreeMap::<String, u64>::new();
        for (name, &count) in self.merged.input.iter().flat_map(Run::counts) {
            let sum = counts.entry(name.clone()).or_default();
            *sum = sum.saturating_add(count);
        }
        report::facts(&self.merged.flame, counts)
    }

    fn warnings(&self) -> Vec<String> {
        let runs: Vec<&Run> = self.merged.input.iter().chain(self.merged.before.as_deref()).collect();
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
        self.settings.max_growth.map_or(Ok(()), check).map_err(|error| error.in_file(&self.merged.input[0].source))
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        report::write_csv(&self.merged.flame, out)
    }

    fn draw(&mut self, canvas: &mut Canvas, _: &Gpu, draw_mode: DrawMode) -> Result<Drawn> {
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
        let selected = self.settings.select.as_deref().or(self.settings.focus.as_deref());
        let emphasis = Emphasis { search: &self.settings.search, selected };
        self.graph.draw(canvas, plot, flame, self.settings.camera(), emphasis);
        let called_out = selected.filter(|_| !self.settings.callout.is_empty() && !canvas.bare);
        if let Some(target) = called_out.and_then(|name| self.graph.place_of(name)) {
            callout::draw(canvas, plot, target, &self.settings.callout, &mut Vec::new());
        }
        Ok(Drawn::Exact)
    }

    fn interact(&mut self, ui: &mut Ui, canvas: &Response) {
        let mut camera = self.settings.camera();
        let click = self.graph.interact(ui, canvas, &mut camera);
        self.settings.look_at(camera);
        match click {
            Some(Click::Select(name)) => self.settings.select = name,
            Some(Click::Focus(name)) => self.focus(Some(name)),
            None => self.follow_table(ui, canvas),
        }
        self.follow_keys(ui);
        self.merged.follow(&mut self.settings, ui.ctx());
    }

    fn status(&mut self) -> Status {
        self.merged.status()
    }

    fn panel(&mut self, ui: &mut Ui) -> Option<Request> {
        self.controls(ui)
    }

    fn tour(&self) -> Vec<Keyframe<Settings>> {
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
