//! Markers for elements of no length. An instant gets a triangle in its row, and a line across its process or the whole
//! trace if it concerns those.

use crate::canvas::{Canvas, Symbol};
use crate::trace::analysis::instants::{Instant, Instants, Scope};
use crate::trace::model::{CHUNK, TraceKind, TrackId};
use crate::views::timeline::paint::Paint;
use crate::views::timeline::render::Scene;
use crate::views::timeline::subplots::Subplot;
use crate::views::timeline::tracks::{Shape, TrackTree};
use egui::{Color32, Rangef, Stroke, pos2};
use std::ops::Range;

/// In points. Lower rows get no markers.
const LOWEST_ROW: f32 = 6.0;
const RADIUS: f32 = 4.0;
/// Where rows are crowded, their markers stand further apart, so that there are about this many.
const MOST_MARKERS: usize = 600;
/// More lines across a process would hide it, so they shrink to ticks.
const MOST_LINES: usize = 24;
/// Each frame goes over all elements, and more marks would hide the picture.
const MOST_ELEMENTS_WITH_MILESTONES: usize = 10_000;
const MILESTONE_RADIUS: f32 = 5.0;

pub(crate) fn draw_instants(
    canvas: &mut Canvas,
    subplot: &Subplot,
    scene: &Scene,
    tree: &TrackTree,
    instants: &Instants,
) {
    let window = subplot.window();
    let in_sight = |scope| instants.within(scope, window.start..window.end);
    let mut wide = vec![(Scope::Trace, subplot.area.y_range())];
    wide.extend(tree.sole_root.map(|root| (Scope::Process(TrackId(root as u32)), subplot.area.y_range())));
    let mut rows = Vec::new();
    for slot in subplot.slots_taller_than(LOWEST_ROW) {
        let span = subplot.span(&slot.lines).intersection(subplot.area.y_range());
        wide.push((Scope::Process(TrackId(slot.node as u32)), span));
        if slot.shape != Shape::Collapsed && subplot.line_points() >= LOWEST_ROW {
            let Range { start, end } = tree.nodes[slot.node].own_rows;
            let first_line = slot.lines.start + i64::from(slot.shape == Shape::GroupWithHeader);
            let row_at = |y: f32| start + subplot.line_at(y) - first_line;
            let own_rows = start.max(row_at(subplot.area.top()))..end.min(row_at(subplot.area.bottom()) + 1);
            rows.extend(own_rows.map(|row| in_sight(Scope::Row(row))).filter(|instants| !instants.is_empty()));
        }
    }
    for (scope, span) in wide {
        let lines = spaced(in_sight(scope), subplot, 4.0 * RADIUS);
        let bottom = if lines.len() > MOST_LINES { span.max.min(span.min + 5.0) } else { span.max };
        for (instant, x) in lines {
            if let Some((_, color)) = look_of(instant, subplot, scene) {
                canvas.line(pos2(x, span.min), pos2(x, bottom), Stroke::new(1.0, color.gamma_multiply(0.55)));
            }
        }
    }
    let count: usize = rows.iter().map(|row| row.len()).sum();
    let even_spacing = subplot.area.width() * rows.len() as f32 / MOST_MARKERS as f32;
    let spacing = if count > MOST_MARKERS { even_spacing.max(2.0 * RADIUS) } else { RADIUS };
    for (instant, x) in rows.into_iter().flat_map(|row| spaced(row, subplot, spacing)) {
        if let Some((row, color)) = look_of(instant, subplot, scene) {
            let radius = RADIUS.min(row.span() / 3.0);
            let edge = Stroke::new(0.75, canvas.colors.background);
            Symbol::TriangleUp.draw(canvas, pos2(x, row.center() + radius / 3.0), radius, color, edge);
        }
    }
}

/// The first of `instants` in each stretch of `spacing` points, with its place.
fn spaced(mut instants: &[Instant], subplot: &Subplot, spacing: f32) -> Vec<(Instant, f32)> {
    let mut chosen = Vec::new();
    while let Some((&instant, later)) = instants.split_first() {
        let x = subplot.viewport.x.place(instant.time);
        let free_from = subplot.viewport.x.coordinate(x + f64::from(spacing));
        chosen.push((instant, x as f32));
        instants = &later[later.partition_point(|later| later.time <= free_from)..];
    }
    chosen
}

/// Its row on screen and its colour. None if it is hidden, or outside the highlight.
fn look_of(instant: Instant, subplot: &Subplot, scene: &Scene) -> Option<(Rangef, Color32)> {
    let chunk = scene.trace.chunk(instant.position / CHUNK).ok()?;
    let paint = Some(scene.coloring.paint(&chunk, instant.position)).filter(|paint| !paint.is_muted())?;
    Some((subplot.rect(chunk.element(instant.position).bounds)?.y_range(), scene.color_of(paint)))
}

/// Marks a small table's intervals of no length. As one nanosecond among days, the picture all but hides them.
pub(crate) fn draw_milestones(canvas: &mut Canvas, subplot: &Subplot, scene: &Scene) {
    if scene.trace.info.kind != TraceKind::Intervals || scene.trace.len() > MOST_ELEMENTS_WITH_MILESTONES {
        return;
    }
    for chunk in (0..scene.trace.index.chunks().len()).filter_map(|index| scene.trace.chunk(index).ok()) {
        for element in chunk.elements().filter(|element| element.bounds.duration() == 0) {
            let paint = scene.coloring.paint(&chunk, element.position);
            let Some(rect) = subplot.rect(element.bounds).filter(|_| paint != Paint::HIDDEN) else { continue };
            if rect.width() < 1.0 && rect.height() >= LOWEST_ROW && subplot.area.expand(0.5).contains(rect.center()) {
                let fill = if paint.is_muted() { scene.style.neutral } else { scene.color_of(paint) };
                let edge = Stroke::new(1.0, canvas.colors.background);
                Symbol::Diamond.draw(canvas, rect.center(), MILESTONE_RADIUS.min(rect.height() / 2.0), fill, edge);
            }
        }
    }
}
