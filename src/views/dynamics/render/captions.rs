//! The words around the runs: the title, each run's heading, and the legends.

use super::regions::{Regions, RunRegions};
use super::{Palette, RunScene};
use crate::canvas::legend::{self, LegendEntry, ROW_HEIGHT, Sign};
use crate::canvas::{Canvas, Symbol, heading};
use crate::format;
use crate::runs::model::Run;
use crate::views::dynamics::settings::{Coloring, ShownParts};
use egui::{Color32, Rect};

pub(super) fn headings(canvas: &mut Canvas, scene: &RunScene, regions: &Regions) {
    let first = &scene.run_set.runs[0];
    let mut facts = Vec::new();
    let titles: Vec<_> = scene.run_set.input.files.iter().map(|file| file.title.as_str()).collect();
    if titles.len() == 1 {
        let vertices = if first.vertex_count == 1 { "vertex" } else { "vertices" };
        facts.push(format!("{} {vertices}", format::count(first.vertex_count as u64)));
        facts.push(format::counted(first.graph.ends.len() as u64, "edge"));
    }
    facts.extend(first.weight.as_ref().filter(|name| *name != "weight").map(|name| format!("weights from {name}")));
    facts.extend(Some(scene.run_set.plan.edits.len() as u64).filter(|&n| n > 0).map(|n| format::counted(n, "edit")));
    heading::title(canvas, regions.title, &titles.join(", "), &facts);
    for (index, place) in regions.runs.iter().enumerate() {
        run_heading(canvas, scene, index, place);
    }
}

/// What ran, over the overview, and where it is now, over the diagram.
fn run_heading(canvas: &mut Canvas, scene: &RunScene, index: usize, place: &RunRegions) {
    let run = &scene.run_set.runs[index];
    let vertices = &scene.run_set.vertices;
    let mut facts = Vec::from_iter(
        (scene.run_set.input.files.len() > 1).then(|| scene.run_set.input.files[run.file].title.clone()),
    );
    facts.extend(run.outcome());
    let split = match (place.network.is_positive(), place.overview.is_positive()) {
        (true, true) => place.network.left(),
        _ => place.heading.lerp_inside([0.56, 0.0]).x,
    };
    let (left, right) = place.heading.split_left_right_at_x(split);
    heading::subtitle(canvas, left.with_max_x(split - 12.0), &run.title(vertices), &facts);

    let (when, what) = match scene.arrangement.states[index].step {
        step if step == run.steps.len() => ("Finished".to_owned(), None),
        0 => ("Not started".to_owned(), None),
        step => (format!("Step {}", format::count(step as u64)), Some(run.describe(step - 1, vertices))),
    };
    heading::subtitle(canvas, right, &when, what.as_slice());
}

/// Between the two legends when they share a row.
const GAP: f32 = 32.0;

pub(super) struct Legends {
    overview: Vec<LegendEntry<'static>>,
    network: Vec<LegendEntry<'static>>,
    /// Of the diagram's legend, if one row has room for both.
    network_width: Option<f32>,
}

impl Legends {
    pub fn new(canvas: &Canvas, scene: &RunScene) -> Self {
        let overview = if scene.settings.panes == ShownParts::Graph { Vec::new() } else { overview_entries(scene) };
        let network = if scene.settings.panes == ShownParts::Overview { Vec::new() } else { network_entries(scene) };
        let room = canvas.area.shrink2(heading::MARGIN).width();
        let beside = |taken: f32| legend::row_width(canvas, &network, room - taken - GAP);
        Self { network_width: legend::row_width(canvas, &overview, room).and_then(beside), overview, network }
    }

    pub fn rows(&self) -> u8 {
        if self.network_width.is_some() { 1 } else { 2 }
    }

    /// The diagram's legend starts as near to `network_left` as it can.
    pub fn draw(&self, canvas: &mut Canvas, area: Rect, network_left: f32) {
        let (overview, network) = match self.network_width {
            _ if self.overview.is_empty() || self.network.is_empty() => (area, area),
            Some(width) => {
                let taken = legend::row_width(canvas, &self.overview, area.width()).unwrap_or_default();
                area.split_left_right_at_x(network_left.max(area.left() + taken + GAP).min(area.right() - width))
            }
            None => area.split_top_bottom_at_y(area.top() + ROW_HEIGHT),
        };
        legend::rows(canvas, overview, &self.overview, self.overview.len());
        legend::rows(canvas, network, &self.network, self.network.len());
    }
}

fn searches(run: &Run) -> bool {
    run.source.is_some() || run.is_logged()
}

fn dot(name: &'static str, color: Color32) -> LegendEntry<'static> {
    LegendEntry::new(name, color).shaped(Symbol::Disc)
}

fn overview_entries(scene: &RunScene) -> Vec<LegendEntry<'static>> {
    let palette = &scene.palette;
    let mut entries = Vec::new();
    let marks = |test: fn(&Run) -> bool| scene.settings.markers && scene.run_set.runs.iter().any(test);
    if marks(searches) {
        entries.push(dot("discovered", palette.discovered));
        entries.push(dot("replacing", palette.replacing));
        entries.push(dot("replaced", palette.replaced));
    }
    entries.extend(marks(|run| run.source.is_none() || run.is_logged()).then(|| dot("kept", palette.selected)));
    entries.extend(marks(|run| run.is_flow()).then(|| dot("flow", palette.flow)));
    let words = match scene.settings.color {
        Coloring::Vertex => "start vertex",
        Coloring::Density => "edges per pixel",
    };
    entries.push(ramp(words, palette));
    entries
}

fn ramp(name: &'static str, palette: &Palette) -> LegendEntry<'static> {
    const STRIPES: u8 = 22;
    let colors = (0..STRIPES).map(|stripe| palette.ramp(f32::from(stripe) / f32::from(STRIPES - 1)));
    LegendEntry { sign: Sign::Ramp(colors.collect()), ..LegendEntry::new(name, palette.edge) }
}

fn network_entries(scene: &RunScene) -> Vec<LegendEntry<'static>> {
    let palette = &scene.palette;
    let any = |test: fn(&Run) -> bool| scene.run_set.runs.iter().any(test);
    let by_distance = scene.settings.color_by_distance;
    let entries = [
        any(|run| run.source.is_some()).then(|| LegendEntry::new("source", palette.source)),
        any(searches).then(|| dot("current", palette.current)),
        Some(dot("considered", palette.considered)),
        any(searches).then(|| dot("waiting", palette.waiting)),
        by_distance.then(|| ramp("visited, near to far", palette)).or(Some(dot("visited", palette.visited))),
        Some(dot("unseen", palette.unseen)),
        any(|run| run.is_flow()).then(|| LegendEntry::new("flow", palette.flow)),
    ];
    entries.into_iter().flatten().collect()
}
