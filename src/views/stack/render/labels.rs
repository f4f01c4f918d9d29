//! Names inside the layers, each where its layer has the most room for it.

use super::shapes::{Shape, Shapes};
use crate::canvas::{Canvas, Labels, TextStyle, text_color_on};
use crate::series::Layers;
use egui::{Align2, Rangef, Rect, Vec2, pos2};

/// A layer is measured in upright strips this wide.
const STRIP: f32 = 3.0;
/// The size of text and its greatest width, in the order in which they are tried.
const TRIES: [(f32, f32); 5] = [(15.0, 420.0), (13.0, 420.0), (11.5, 420.0), (10.0, 320.0), (10.0, 130.0)];
/// Room at each end, since an SVG's reader may have a wider font.
const SLACK: f32 = 1.08;

pub(super) fn write(canvas: &mut Canvas, plot: Rect, shapes: &Shapes, layers: &Layers) {
    let mut labels = Labels::new(Rect::EVERYTHING);
    for shape in shapes.shapes.iter().filter(|shape| shape.heights.iter().any(|height| height.span() >= 11.0)) {
        let strips = strips(shapes, shape, plot);
        let name = &layers.names[shape.layer];
        let color = text_color_on(shape.color);
        let found = TRIES.iter().find_map(|&(size, longest)| {
            let style = TextStyle::new(size, color).within(longest);
            let needed = canvas.measure(name, style) * Vec2::new(SLACK, 1.0) + Vec2::new(6.0, 0.0);
            // Large text wants air around it; the smallest takes what there is.
            best_place(&strips, plot, needed, (size - 10.0) * 2.0).map(|place| (place, style))
        });
        // Layers overlap while they move.
        if let Some((place, style)) = found.filter(|&(place, _)| labels.claim(place)) {
            canvas.text(place.center(), Align2::CENTER_CENTER, &canvas.shortened(name, style), style);
        }
    }
}

/// For each strip of the plot, the heights that lie in the layer all the way across it.
fn strips(shapes: &Shapes, shape: &Shape, plot: Rect) -> Vec<Rangef> {
    let edge = |strip: usize| shapes.height_at(shape, plot.left() + strip as f32 * STRIP);
    let strip = |strip: usize| edge(strip).intersection(edge(strip + 1)).intersection(plot.y_range());
    let mut strips: Vec<Rangef> = (0..(plot.width() / STRIP) as usize).map(strip).collect();
    for (&x, &height) in shapes.xs.iter().zip(&shape.heights).filter(|&(&x, _)| x >= plot.left()) {
        if let Some(strip) = strips.get_mut(((x - plot.left()) / STRIP) as usize) {
            *strip = strip.intersection(height);
        }
    }
    strips
}

/// Where a box of size `needed` has most room above and below, if that is at least `air`.
fn best_place(strips: &[Rangef], plot: Rect, needed: Vec2, air: f32) -> Option<Rect> {
    let count = (needed.x / STRIP).ceil() as usize;
    let fits = |(first, run): (usize, &[Rangef])| {
        let narrowed =
            |room: Rangef, &strip| Some(room.intersection(strip)).filter(|room| room.span() >= needed.y + air);
        let room = run.iter().try_fold(Rangef::EVERYTHING, narrowed)?;
        let centre = pos2(plot.left() + (first as f32 + count as f32 / 2.0) * STRIP, room.center());
        // Of places with about the same room, the one nearer the middle reads better.
        let off_centre = (centre.x - plot.center().x).abs() / plot.width() * 2.0;
        Some((room.span() * (1.0 - 0.3 * off_centre.powi(4)), Rect::from_center_size(centre, needed)))
    };
    strips.windows(count).enumerate().filter_map(fits).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| place)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_stays_clear_of_a_notch_between_two_strip_edges() {
        let plot = Rect::from_min_size(pos2(0.0, 0.0), Vec2::splat(100.0));
        let heights = [40.0, 40.0, 1.0, 40.0, 40.0].map(|depth| Rangef::new(10.0, 10.0 + depth)).into();
        let shape = Shape { layer: 0, color: egui::Color32::RED, heights };
        let shapes = Shapes { xs: vec![0.0, 39.5, 40.0, 40.5, 100.0], shapes: Vec::new() };
        let strips = strips(&shapes, &shape, plot);
        assert!(best_place(&strips, plot, Vec2::new(50.0, 12.0), 0.0).unwrap().left() > 40.5);
        assert_eq!(best_place(&strips, plot, Vec2::new(70.0, 12.0), 0.0), None);
    }
}
