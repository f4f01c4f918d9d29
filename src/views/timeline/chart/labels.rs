//! Names inside the elements that have room for them.

use crate::canvas::{Canvas, TextStyle, text_color_on};
use crate::trace::model::{Field, MISSING, Node};
use crate::views::Drawn;
use crate::views::timeline::paint::Paint;
use crate::views::timeline::render::Scene;
use crate::views::timeline::subplots::Subplot;
use egui::{Align2, Rect, vec2};

const SMALLEST: egui::Vec2 = vec2(30.0, 8.5);
/// While the picture is a stand-in, only the widest get names: text is the slowest part of such a frame.
const MOST_WHILE_REFINING: usize = 60;
const PADDING: f32 = 4.0;

pub(crate) fn draw_labels(canvas: &mut Canvas, subplot: &Subplot, scene: &Scene, drawn: Drawn) {
    let Scene { trace, layout, coloring, .. } = scene;
    let Some(label) = trace.info.label.as_deref().and_then(|name| trace.attribute(name)) else { return };
    let Some(names) = label.names() else { return };
    let Subplot { viewport, area: plot, .. } = *subplot;
    let window = subplot.window();
    let shortest = (f64::from(SMALLEST.x) / viewport.x.scale) as i64;
    let may_have_room = |node: &Node| {
        let Some(placed) = layout.place(node.bounds).filter(|placed| placed.overlaps(window)) else { return false };
        let tallest = if layout.table().is_some() { placed.height().min(layout.line_height()) } else { node.tallest };
        node.longest >= shortest && tallest as f64 * viewport.y.scale.abs() >= f64::from(SMALLEST.y)
    };

    let mut labels = Vec::new();
    for chunk in trace.index.chunks_where(may_have_room).filter_map(|index| trace.chunk(index).ok()) {
        let durations = chunk.column(Field::DURATION);
        for element in (0..chunk.len).filter(|&slot| durations.integer(slot).max(1) >= shortest).map(chunk.reader()) {
            let Some(rect) = subplot.rect(element.bounds).map(|rect| rect.intersect(plot)) else { continue };
            if rect.width() >= SMALLEST.x && rect.height() >= SMALLEST.y {
                let paint = coloring.paint(&chunk, element.position);
                labels.push(Label { rect, name: label.category(&element), paint });
            }
        }
    }
    labels.retain(|label| label.name != MISSING && label.paint != Paint::HIDDEN);
    crate::sort::by_float(&mut labels, |label| -f64::from(label.rect.width()));
    if drawn == Drawn::Refining {
        labels.truncate(MOST_WHILE_REFINING);
    }
    for Label { rect, name, paint } in labels {
        let muted = canvas.colors.faded(canvas.colors.text, 0.45);
        let color = if paint.is_muted() { muted } else { text_color_on(scene.color_of(paint)) };
        // Whole sizes and coarse widths let laid-out text be used again from frame to frame.
        let style = TextStyle::new((rect.height() - 0.5).min(12.0).floor(), color);
        let room = rect.width() - 2.0 * PADDING;
        let name = names.get(name);
        let name = name.lines().next().unwrap_or_default();
        let style = if canvas.measure(name, style).x > room { style.within((room / 6.0).floor() * 6.0) } else { style };
        canvas.text(rect.left_center() + vec2(PADDING, 0.0), Align2::LEFT_CENTER, name, style);
    }
}

struct Label {
    rect: Rect,
    /// A category id.
    name: u32,
    paint: Paint,
}
