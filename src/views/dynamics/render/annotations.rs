//! What is written on and around an overview: axes, the names of hubs, selections, bookmarks and the cursor.

use super::regions::{BESIDE_NAMES, NAME_SIZE, RunRegions};
use super::{Overview, step_notes, whole_steps};
use crate::canvas::ticks::{self, Tick};
use crate::canvas::{Canvas, Labels, TextStyle, axis, text_color_on};
use crate::format;
use crate::graph::Vertex;
use crate::runs::model::{Action, Change, Run};
use egui::{Align2, Rect, Stroke, pos2, vec2};

/// One visit that changes many vertices: the mark of a hub.
pub(super) struct Burst {
    step: usize,
    vertex: Vertex,
    changes: usize,
}

impl Burst {
    /// Largest first.
    pub fn largest(run: &Run) -> Vec<Self> {
        const LEAST_CHANGES: usize = 6;
        const MOST_KEPT: usize = 500;
        let visits = run.steps.changes.chunk_by(|_, next| matches!(next.action, Action::Discover | Action::Replace));
        let large = visits.filter(|visit| visit.len() > LEAST_CHANGES && visit[0].action == Action::Visit);
        let burst = |of: &[Change]| Self { step: of[1].step as usize, vertex: of[0].vertex, changes: of.len() };
        let mut bursts: Vec<_> = large.map(burst).collect();
        crate::sort::by_key(&mut bursts, |burst| -(burst.changes as i64));
        bursts.truncate(MOST_KEPT);
        bursts
    }
}

pub(super) fn draw(canvas: &mut Canvas, overview: &Overview, place: &RunRegions, hubs: &[Burst], has_axis: bool) {
    let aligned = place.aligned();
    vertex_axis(canvas, overview, overview.plot.with_min_x(place.reach.left()));
    if has_axis {
        step_axis(canvas, overview, aligned);
    }
    canvas.clipped(aligned, |canvas| {
        selections(canvas, overview, aligned);
        let mut labels = Labels::new(overview.plot);
        bookmarks(canvas, overview, aligned, &mut labels);
        if !names_every_row(overview) {
            name_hubs(canvas, overview, hubs, &mut labels);
        }
    });
    cursor(canvas, overview, aligned, has_axis);
}

fn names_every_row(overview: &Overview) -> bool {
    overview.projection.scale.y >= 13.0
}

/// `area` is the plot with its gutter.
fn vertex_axis(canvas: &mut Canvas, overview: &Overview, area: Rect) {
    let scene = overview.scene;
    let plot = overview.plot;
    let ranking = &scene.arrangement.ranking;
    let style = TextStyle::new(NAME_SIZE, canvas.colors.faint).within(plot.left() - area.left() - BESIDE_NAMES + 4.0);
    let tick =
        |vertex| Tick { value: overview.at(0, vertex).y, label: scene.run_set.vertices.label(vertex).to_owned() };
    let mut highlighted: Vec<_> = scene.highlighted().map(tick).collect();
    crate::sort::by_float(&mut highlighted, |tick| tick.value.into());
    // Every name if they all fit, and otherwise a sparse sample.
    let stride = if names_every_row(overview) { 1 } else { (26.0 / overview.projection.scale.y).ceil() as usize };
    let rows = whole_steps(overview.rows, ranking.vertices.len());
    let sample = (rows.start.next_multiple_of(stride)..rows.end).step_by(stride).map(|row| tick(ranking.vertices[row]));
    let clear = |tick: &Tick<f32>| highlighted.iter().all(|other| (other.value - tick.value).abs() >= 12.0);
    axis::side_title(canvas, area, "vertex");
    axis::left(canvas, plot, &sample.filter(clear).collect::<Vec<_>>(), style);
    axis::left(canvas, plot, &highlighted, TextStyle { color: canvas.colors.accent, ..style });
}

fn step_axis(canvas: &mut Canvas, overview: &Overview, aligned: Rect) {
    let range = overview.steps.from.ceil() as i64..=overview.steps.to as i64;
    let stride = ticks::whole_step(&range, (aligned.width() / 80.0) as usize);
    let tick = |step: i64| Tick { value: overview.x(step as f64), label: format::count(step as u64) };
    let room = 14.0 + canvas.measure(&format::count(*range.end() as u64), canvas.colors.note()).x;
    let clear = |tick: &Tick<f32>| (tick.value - overview.playhead_x()).abs() > room;
    axis::below(canvas, aligned, &ticks::multiples(&range, stride).map(tick).filter(clear).collect::<Vec<_>>());
    canvas.text(aligned.left_bottom() + vec2(-18.0, 5.0), Align2::RIGHT_TOP, "step", canvas.colors.note());
}

fn selections(canvas: &mut Canvas, overview: &Overview, aligned: Rect) {
    const MOST_TICKS: usize = 400;
    let scene = overview.scene;
    let plot = overview.plot;
    let color = overview.scene.palette.selected;
    if let Some(steps) = scene.selected_steps() {
        let sides = [steps.start, steps.end].map(|step| aligned.x_range().expand(2.0).clamp(overview.x(step as f64)));
        canvas.fill(Rect::from_x_y_ranges(sides[0]..=sides[1], aligned.y_range()), color.gamma_multiply(0.1));
        for x in sides {
            canvas.line(pos2(x, aligned.top()), pos2(x, aligned.bottom()), Stroke::new(1.0, color.gamma_multiply(0.5)));
        }
    }
    for y in scene.highlighted().map(|vertex| overview.at(0, vertex).y).filter(|&y| plot.y_range().contains(y)) {
        canvas.line(pos2(plot.left(), y), pos2(plot.right(), y), Stroke::new(1.0, color.gamma_multiply(0.35)));
    }
    // Under the charts, a notch for each step that changes such a vertex.
    let steps = scene.highlighted().flat_map(|vertex| overview.run.steps_of(vertex));
    for step in steps.filter(|step| overview.in_view.contains(step)).take(MOST_TICKS) {
        let foot = pos2(overview.x(step as f64 + 0.5), aligned.bottom());
        canvas.convex(vec![foot - vec2(0.0, 7.0), foot + vec2(3.5, 0.0), foot - vec2(3.5, 0.0)], color, Stroke::NONE);
    }
}

fn bookmarks(canvas: &mut Canvas, overview: &Overview, aligned: Rect, labels: &mut Labels) {
    let scene = overview.scene;
    let color = canvas.colors.accent;
    let mut last = f32::NEG_INFINITY;
    let all = step_notes(scene.settings, &scene.run_set.input, std::slice::from_ref(overview.run));
    let in_view: Vec<_> = all.iter().filter(|mark| aligned.x_range().contains(overview.x(mark.step as f64))).collect();
    for step_note in &in_view {
        let top = pos2(overview.x(step_note.step as f64), aligned.top());
        if top.x < last + 3.0 {
            continue;
        }
        last = top.x;
        canvas.convex(vec![top - vec2(4.5, 0.0), top + vec2(4.5, 0.0), top + vec2(0.0, 8.0)], color, Stroke::NONE);
        if in_view.len() <= 30 {
            canvas.line(top, pos2(top.x, aligned.bottom()), Stroke::new(1.0, color.gamma_multiply(0.45)));
            let style = TextStyle::new(12.0, color).within(220.0);
            let mut lines = (0..4).map(|line| pos2(top.x, overview.plot.bottom() - 9.0 - 18.0 * line as f32));
            lines.any(|at| labels.beside(canvas, at, 4.0, step_note.note, style));
        }
    }
}

fn name_hubs(canvas: &mut Canvas, overview: &Overview, hubs: &[Burst], labels: &mut Labels) {
    let most = (overview.plot.area() / 20_000.0).clamp(3.0, 16.0) as usize;
    let placed = hubs.iter().map(|hub| (overview.at(hub.step, hub.vertex), hub.vertex));
    for (at, vertex) in placed.filter(|&(at, _)| overview.plot.contains(at)).take(most) {
        let name = overview.scene.run_set.vertices.label(vertex);
        let style = TextStyle::new(11.0, canvas.colors.text);
        labels.above(canvas, at, 3.5, name, style.within(110.0));
    }
}

fn cursor(canvas: &mut Canvas, overview: &Overview, aligned: Rect, has_axis: bool) {
    let step = overview.scene.step();
    let color = overview.scene.palette.current;
    let foot = pos2(overview.playhead_x(), aligned.bottom());
    if !aligned.x_range().expand(0.5).contains(foot.x) {
        return;
    }
    canvas.line(pos2(foot.x, aligned.top()), foot + vec2(0.0, 4.0), Stroke::new(1.5, color));
    if has_axis {
        let text = format::count(step as u64);
        let style = TextStyle::new(12.0, text_color_on(color));
        let handle =
            Align2::CENTER_TOP.anchor_size(foot + vec2(0.0, 4.0), canvas.measure(&text, style) + vec2(12.0, 3.0));
        canvas.rect(handle, 4.0, color, Stroke::NONE);
        canvas.text(handle.center(), Align2::CENTER_CENTER, &text, style);
    }
}
