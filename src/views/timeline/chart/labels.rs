//! Names inside the elements that have room for them.

use crate::canvas::{Canvas, TextStyle, text_color_on};
use crate::trace::model::Value;
use crate::views::Drawn;
use crate::views::timeline::camera::Camera;
use crate::views::timeline::render::Scene;
use egui::{Align2, Rect, vec2};

const SMALLEST: egui::Vec2 = vec2(30.0, 8.5);
/// While the picture is a stand-in, only the widest get names: text is the slowest part of such a frame.
const MOST_WHILE_REFINING: usize = 60;
const PADDING: f32 = 4.0;

/// `label_candidates` are the positions to consider.
pub(crate) fn draw_labels(
    canvas: &mut Canvas,
    plot: Rect,
    scene: &Scene,
    camera: Camera,
    label_candidates: &[u32],
    drawn: Drawn,
) {
    let (trace, viewport) = (&scene.trace, camera.onto(plot));
    let Some(label) = trace.info.label.as_deref().and_then(|name| trace.attribute(name)) else { return };
    let shown = |&position: &u32| {
        let rect = viewport.rect(trace.elements().get(position as usize)?.bounds.drawn()).intersect(plot);
        let paint = scene.coloring.paints[position as usize];
        (rect.width() >= SMALLEST.x && rect.height() >= SMALLEST.y && !paint.is_muted())
            .then_some((position, rect, paint))
    };
    let mut places: Vec<_> = label_candidates.iter().filter_map(shown).collect();
    places.sort_by(|a, b| b.1.width().total_cmp(&a.1.width()));
    if drawn == Drawn::Refining {
        places.truncate(MOST_WHILE_REFINING);
    }
    for (position, rect, paint) in places {
        let Value::Text(name) = label.value(&trace.elements()[position as usize]) else { continue };
        // Whole sizes and coarse widths let laid-out text be used again from frame to frame.
        let (size, room) = ((rect.height() - 0.5).min(12.0).floor(), rect.width() - 2.0 * PADDING);
        let style = TextStyle::new(size, text_color_on(scene.color_of(paint)));
        let name = name.lines().next().unwrap_or_default();
        let style = if canvas.measure(name, style).x > room { style.within((room / 6.0).floor() * 6.0) } else { style };
        canvas.text(rect.left_center() + vec2(PADDING, 0.0), Align2::LEFT_CENTER, name, style);
    }
}
