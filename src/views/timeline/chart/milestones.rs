//! Marks a small table's intervals of no length. As one nanosecond among days, the picture all but hides them.

use crate::canvas::{Canvas, Symbol};
use crate::trace::model::TraceKind;
use crate::views::timeline::paint::Paint;
use crate::views::timeline::render::Scene;
use crate::views::timeline::subplots::Subplot;
use egui::Stroke;

/// Each frame goes over all elements, and more marks would hide the picture.
const MOST_ELEMENTS: usize = 10_000;
/// In points.
const LOWEST_ROW: f32 = 6.0;
const RADIUS: f32 = 5.0;

pub(crate) fn draw_milestones(canvas: &mut Canvas, subplot: &Subplot, scene: &Scene) {
    if scene.trace.info.kind != TraceKind::Intervals || scene.trace.len() > MOST_ELEMENTS {
        return;
    }
    let mut milestones = Vec::new();
    for chunk in (0..scene.trace.index.chunks().len()).filter_map(|index| scene.trace.chunk(index).ok()) {
        let without_length = chunk.elements().filter(|element| element.bounds.duration() == 0);
        milestones
            .extend(without_length.map(|element| (element.bounds, scene.coloring.paint(&chunk, element.position))));
    }
    for (bounds, paint) in milestones.into_iter().filter(|&(_, paint)| paint != Paint::HIDDEN) {
        let Some(rect) = subplot.rect(bounds) else { continue };
        if rect.width() < 1.0 && rect.height() >= LOWEST_ROW && subplot.area.expand(0.5).contains(rect.center()) {
            let fill = if paint.is_muted() { scene.style.neutral } else { scene.color_of(paint) };
            let edge = Stroke::new(1.0, canvas.colors.background);
            Symbol::Diamond.draw(canvas, rect.center(), RADIUS.min(rect.height() / 2.0), fill, edge);
        }
    }
}
