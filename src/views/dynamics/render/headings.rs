//! The title, and each run's heading.

use super::RunScene;
use super::regions::{Regions, RunRegions};
use crate::canvas::{Canvas, heading};
use crate::format;
use egui::{Align2, Rect};

pub(super) fn draw(canvas: &mut Canvas, scene: &RunScene, regions: &Regions) {
    let first = &scene.run_set.runs[0];
    let mut facts = Vec::new();
    let titles: Vec<_> = scene.data.files.iter().map(|file| file.title.as_str()).collect();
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

pub(super) fn waiting(canvas: &mut Canvas, plot: Rect, progress: Option<f32>) {
    let text = format!("Laying out the graph… {:.0}%", progress.unwrap_or(0.0) * 100.0);
    canvas.text(plot.center(), Align2::CENTER_CENTER, &text, canvas.colors.note());
}

/// What ran, over the overview, and where it is now, over the diagram.
fn run_heading(canvas: &mut Canvas, scene: &RunScene, index: usize, place: &RunRegions) {
    let run = &scene.run_set.runs[index];
    let vertices = &scene.run_set.vertices;
    let mut facts = Vec::from_iter((scene.data.files.len() > 1).then(|| scene.data.files[run.file].title.clone()));
    facts.extend(run.outcome());
    let split = match (place.network.is_positive(), place.overview.is_positive()) {
        (true, true) => place.network.left(),
        _ => place.heading.lerp_inside([0.56, 0.0]).x,
    };
    let (left, right) = place.heading.split_left_right_at_x(split);
    heading::subtitle(canvas, left.with_max_x(split - 12.0), &run.title(vertices), &facts);

    let (when, what) = match scene.arranged.states[index].step {
        step if step == run.steps.len() => ("Finished".to_owned(), None),
        0 => ("Not started".to_owned(), None),
        step => (format!("Step {}", format::count(step as u64)), Some(run.describe(step - 1, vertices))),
    };
    heading::subtitle(canvas, right, &when, what.as_slice());
}
