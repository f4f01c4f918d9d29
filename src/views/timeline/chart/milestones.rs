//! Marks a small table's intervals of no length. As one nanosecond among days, the picture all but hides them.

use crate::canvas::{Canvas, Symbol};
use crate::trace::model::TraceKind;
use crate::views::timeline::camera::Camera;
use crate::views::timeline::paint::Paint;
use crate::views::timeline::render::Scene;
use egui::{Rect, Stroke};

/// Each frame goes over all elements, and more marks would hide the picture.
const MOST_ELEMENTS: usize = 10_000;
/// In points.
const LOWEST_ROW: f32 = 6.0;
const RADIUS: f32 = 5.0;

pub(crate) fn draw_milestones(canvas: &mut Canvas, plot: Rect, scene: &Scene, camera: Camera) {
    let (elements, viewport) = (scene.trace.elements(), camera.onto(plot));
    if scene.trace.info.kind != TraceKind::Intervals || elements.len() > MOST_ELEMENTS {
        return;
    }
    let painted = elements.iter().zip(&scene.coloring.paints);
    for (element, &paint) in
        painted.filter(|&(element, &paint)| element.bounds.duration() == 0 && paint != Paint::HIDDEN)
    {
        let rect = viewport.rect(element.bounds.drawn());
        if rect.width() < 1.0 && rect.height() >= LOWEST_ROW && plot.expand(0.5).contains(rect.center()) {
            let fill = if paint.is_muted() { scene.style.neutral } else { scene.color_of(paint) };
            let edge = Stroke::new(1.0, canvas.colors.background);
            Symbol::Diamond.draw(canvas, rect.center(), RADIUS.min(rect.height() / 2.0), fill, edge);
        }
    }
}
