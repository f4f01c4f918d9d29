//! The title, each run's heading, and the legends.

use super::Scene;
use super::regions::{Regions, RunRegions};
use crate::canvas::legend::{self, Entry};
use crate::canvas::{Canvas, TextStyle, format};
use crate::dynamics::model::{Answer, Run};
use crate::dynamics::settings::Coloring;
use egui::{Align2, Color32, Pos2, Rect, vec2};

pub(super) fn draw(canvas: &mut Canvas, scene: &Scene, regions: &Regions) {
    let first = &scene.study.runs[0];
    let titles: Vec<_> = scene.data.files.iter().map(|file| file.title.as_str()).collect();
    let mut about = if titles.len() == 1 { vec![size(first)] } else { Vec::new() };
    about.extend(first.weight.as_ref().filter(|name| *name != "weight").map(|name| format!("weights from {name}")));
    about.extend(Some(scene.settings.edit.len() as u64).filter(|&n| n > 0).map(|n| format::counted(n, "edit")));
    let (at, room) = (regions.title.left_center(), regions.title.width());
    two_tones(canvas, at, room, &titles.join(", "), canvas.ink.title(), &about.join(" · "));
    for (index, place) in regions.runs.iter().enumerate() {
        heading(canvas, scene, index, place);
    }
    if regions.overview_legend.is_positive() {
        overview_legend(canvas, scene, regions.overview_legend);
    }
    if regions.network_legend.is_positive() {
        network_legend(canvas, scene, regions.network_legend);
    }
}

pub(super) fn waiting(canvas: &mut Canvas, plot: Rect, progress: Option<f32>) {
    let text = format!("Laying out the graph… {:.0}%", progress.unwrap_or(0.0) * 100.0);
    canvas.text(plot.center(), Align2::CENTER_CENTER, &text, canvas.ink.note());
}

fn size(run: &Run) -> String {
    let vertices = if run.vertex_count == 1 { "vertex" } else { "vertices" };
    let edges = format::counted(run.graph.ends.len() as u64, "edge");
    format!("{} {vertices} · {edges}", format::count(run.vertex_count as u64))
}

fn two_tones(canvas: &mut Canvas, at: Pos2, room: f32, strong: &str, style: TextStyle, faint: &str) {
    let taken = canvas.text(at, Align2::LEFT_CENTER, strong, style.within(room)).width() + 10.0;
    if room - taken > 30.0 {
        canvas.text(at + vec2(taken, 0.5), Align2::LEFT_CENTER, faint, canvas.ink.note().within(room - taken));
    }
}

fn heading(canvas: &mut Canvas, scene: &Scene, index: usize, place: &RunRegions) {
    let (run, vertices) = (&scene.study.runs[index], &scene.study.vertices);
    let mut about = Vec::new();
    if scene.data.files.len() > 1 {
        about.push(scene.data.files[run.file].title.clone());
    }
    about.push(format::counted(run.steps.len() as u64, "step"));
    about.extend(run.source.map(|_| format!("{} reached", format::count(run.reached as u64))));
    about.extend(match run.answer {
        Answer::TreeWeight(weight) => Some(format!("tree weight {}", format::number(weight))),
        Answer::MaxFlow(flow) => Some(format!("maximum flow {}", format::number(flow))),
        _ => None,
    });
    let split = match (place.network.is_positive(), place.overview.is_positive()) {
        (true, true) => place.network.left(),
        _ => place.heading.lerp_inside(vec2(0.56, 0.0)).x,
    };
    let (left, right) = place.heading.split_left_right_at_x(split);
    let style = TextStyle::new(14.0, canvas.ink.text);
    two_tones(canvas, left.left_center(), left.width() - 12.0, &run.title(vertices), style, &about.join(" · "));

    let (when, what) = match scene.arranged.states[index].step {
        step if step == run.steps.len() => ("Finished".to_owned(), String::new()),
        0 => ("Not started".to_owned(), String::new()),
        step => (format!("Step {}", format::count(step as u64)), run.describe(step - 1, vertices)),
    };
    two_tones(canvas, right.left_center(), right.width(), &when, style, &what);
}

fn swatches<'a>(canvas: &mut Canvas, area: Rect, entries: impl IntoIterator<Item = (&'a str, Color32, bool)>) -> f32 {
    let shown = entries.into_iter().filter(|&(.., applies)| applies);
    let entries: Vec<_> = shown.map(|(name, color, _)| Entry { name, color, dimmed: false }).collect();
    legend::swatches(canvas, area, entries.into_iter()).last().map_or(area.left(), |last| last.right() + 18.0)
}

fn overview_legend(canvas: &mut Canvas, scene: &Scene, area: Rect) {
    const STRIPES: usize = 24;
    let (palette, row) = (&scene.palette, area.with_max_y(area.top() + legend::ROW_HEIGHT));
    let any = |test: fn(&Run) -> bool| scene.settings.markers && scene.study.runs.iter().any(test);
    let markers = [
        ("discovered", palette.discovered, any(|run| run.source.is_some() || run.is_logged())),
        ("replacing", palette.replacing, any(|run| run.source.is_some() || run.is_logged())),
        ("replaced", palette.replaced, any(|run| run.source.is_some() || run.is_logged())),
        ("kept", palette.selected, any(|run| run.source.is_none() || run.is_logged())),
        ("flow", palette.flow, any(|run| run.target.is_some())),
    ];
    let left = swatches(canvas, row, markers);
    let words = match scene.settings.color {
        Coloring::Vertex => "start vertex",
        Coloring::Density => "edges per pixel",
    };
    if left + 150.0 < row.right() {
        let bar = Rect::from_min_size(egui::pos2(left, row.center().y - 5.0), vec2(2.0 * STRIPES as f32, 10.0));
        for stripe in 0..STRIPES {
            canvas.fill(bar.with_min_x(left + 2.0 * stripe as f32), palette.ramp(stripe as f32 / (STRIPES - 1) as f32));
        }
        canvas.text(bar.right_center() + vec2(5.0, 0.0), Align2::LEFT_CENTER, words, canvas.ink.label());
    }
}

fn network_legend(canvas: &mut Canvas, scene: &Scene, area: Rect) {
    let (palette, runs) = (&scene.palette, &scene.study.runs);
    let searches = runs.iter().any(|run| run.source.is_some() || run.is_logged());
    let states = [
        ("source", palette.source, runs.iter().any(|run| run.source.is_some())),
        ("current", palette.current, searches),
        ("considered", palette.considered, true),
        ("waiting", palette.waiting, searches),
        ("visited", palette.visited, true),
        ("unseen", palette.unseen, true),
        ("flow", palette.flow, runs.iter().any(|run| run.target.is_some())),
    ];
    swatches(canvas, area, states);
}
