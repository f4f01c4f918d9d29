//! The outline of each layer on the canvas, at rest or between two arrangements.

use super::{StackPlot, Transition};
use crate::canvas::{Area, Canvas};
use crate::series::Layers;
use crate::views::Interval;
use crate::views::stack::arrangement::Arrangement;
use egui::epaint::BandPoint;
use egui::{Color32, Pos2, Rangef, Rect, lerp};
use std::ops::Range;

/// The share of the height that opens between the layers half way through a change of order.
const WIDEST_PARTING: f64 = 0.3;

pub(crate) struct Shape {
    pub layer: usize,
    pub color: Color32,
    /// One for each of `Shapes::xs`.
    pub heights: Vec<Rangef>,
}

pub(crate) struct Shapes {
    pub xs: Vec<f32>,
    /// Bottom first.
    pub shapes: Vec<Shape>,
}

impl Shapes {
    pub(super) fn new(frame: &StackPlot, plot: Rect, canvas: &Canvas) -> Self {
        let layers = &*frame.chart.layers;
        let to = &frame.chart.arrangement;
        let visible = layers.time.points_around(frame.settings.zoom_x.ends());
        let columns = f64::from(plot.width() * canvas.pixels_per_point()) / frame.settings.zoom_x.length();
        let points = thinned(visible, &layers.time.places, &to.totals, columns);
        let parting = frame.moving.filter(|moving| moving.parts);
        let parting = parting.map_or(0.0, |moving| WIDEST_PARTING * (moving.progress * std::f64::consts::PI).sin());

        let mut outlines = outlines(layers, to, &points, parting);
        let mut colors = to.colors.clone();
        let mut order = to.order.clone();
        if let Some(Transition { from, progress, .. }) = frame.moving {
            order.extend(from.order.iter().filter(|&&layer| outlines[layer].is_empty()));
            let before = self::outlines(layers, from, &points, parting);
            for &layer in &order {
                outlines[layer] = between(&before[layer], &outlines[layer], progress);
                colors[layer] = from.colors[layer].lerp_to_gamma(to.colors[layer], progress as f32);
            }
        }
        // With one layer chosen, the others fade.
        for &layer in order.iter().filter(|&&layer| frame.layer.is_some_and(|chosen| chosen != layer)) {
            colors[layer] = colors[layer].lerp_to_gamma(canvas.colors.background, 0.45);
        }
        let y = |share: f64| plot.bottom() - plot.height() * frame.settings.zoom_y.fraction(share) as f32;
        let shape = |layer: usize| Shape {
            layer,
            color: colors[layer],
            heights: outlines[layer].iter().map(|height| Rangef::new(y(height.to), y(height.from))).collect(),
        };
        Self {
            xs: points.iter().map(|&point| frame.x(plot, layers.time.places[point])).collect(),
            shapes: order.into_iter().map(shape).collect(),
        }
    }

    /// Each stretch where a layer is not empty.
    pub(super) fn areas(&self) -> Vec<Area> {
        let mut areas = Vec::new();
        for shape in &self.shapes {
            let mut start = 0;
            for stretch in shape.heights.chunk_by(|a, b| a.span() + b.span() > 0.0) {
                if stretch.len() > 1 {
                    let points = self.xs[start..].iter().zip(stretch).map(|(&x, &y)| BandPoint { x, y }).collect();
                    areas.push(Area { points, fill: shape.color });
                }
                start += stretch.len();
            }
        }
        areas
    }

    pub(super) fn height_at(&self, shape: &Shape, x: f32) -> Rangef {
        let after = self.xs.partition_point(|&other| other < x).clamp(1, self.xs.len() - 1);
        let along = ((x - self.xs[after - 1]) / (self.xs[after] - self.xs[after - 1]).max(1e-6)).clamp(0.0, 1.0);
        let a = shape.heights[after - 1];
        let b = shape.heights[after];
        Rangef::new(lerp(a.min..=b.min, along), lerp(a.max..=b.max, along))
    }

    pub fn layer_at(&self, at: Pos2) -> Option<usize> {
        let holds = |height: Rangef| height.span() > 0.0 && height.contains(at.y);
        self.shapes.iter().find(|shape| holds(self.height_at(shape, at.x))).map(|shape| shape.layer)
    }
}

/// Of the points within one of `columns` across the whole axis, only those of the least and the greatest total are
/// kept, so that no peak is lost.
fn thinned(visible: Range<usize>, places: &[f64], totals: &[f64], columns: f64) -> Vec<usize> {
    let all: Vec<usize> = visible.clone().collect();
    let mut kept = vec![visible.start];
    for column in all.chunk_by(|&a, &b| (places[a] * columns) as u64 == (places[b] * columns) as u64) {
        let by_total = |a: &&usize, b: &&usize| totals[**a].total_cmp(&totals[**b]);
        if let Some((&least, &greatest)) = column.iter().min_by(by_total).zip(column.iter().max_by(by_total)) {
            kept.extend([least.min(greatest), least.max(greatest)]);
        }
    }
    kept.push(visible.end - 1);
    kept.dedup();
    kept
}

/// For each layer, its bottom and top at `points` as shares of the axis; nothing for a hidden one.
/// `parting` of the axis is dealt out between the layers, more of it around the larger.
fn outlines(layers: &Layers, arrangement: &Arrangement, points: &[usize], parting: f64) -> Vec<Vec<Interval>> {
    let Arrangement { order, scale, floor, extent, .. } = arrangement;
    let whole = order.iter().map(|&layer| layers.sizes[layer]).sum::<f64>().max(f64::MIN_POSITIVE);
    let mut heights: Vec<f64> = points.iter().map(|&point| floor[point]).collect();
    let mut outlines = vec![Vec::new(); layers.len()];
    let mut size_below = 0.0;
    for &layer in order {
        let values = layers.layer(layer);
        let lift = parting * (size_below + layers.sizes[layer] / 2.0) / whole;
        let share = |height: f64| extent.fraction(height) * (1.0 - parting) + lift;
        let stack = |(&point, height): (&usize, &mut f64)| {
            let from = share(*height);
            *height += values[point] * scale[point];
            Interval { from, to: share(*height) }
        };
        outlines[layer] = points.iter().zip(&mut heights).map(stack).collect();
        size_below += layers.sizes[layer];
    }
    outlines
}

/// A layer that is hidden at one end grows from its own middle line, or shrinks to it.
fn between(from: &[Interval], to: &[Interval], progress: f64) -> Vec<Interval> {
    let height = |own: &[Interval], other: &[Interval], point: usize| {
        own.get(point).copied().unwrap_or_else(|| Interval { from: other[point].at(0.5), to: other[point].at(0.5) })
    };
    let blend = |point: usize| {
        let a = height(from, to, point);
        let b = height(to, from, point);
        Interval { from: lerp(a.from..=b.from, progress), to: lerp(a.to..=b.to, progress) }
    };
    (0..from.len().max(to.len())).map(blend).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_lone_peak_and_both_ends() {
        let places: Vec<f64> = (0..10_000).map(|point| f64::from(point) / 9_999.0).collect();
        let totals: Vec<f64> = (0..10_000).map(|point| if point == 4_321 { 9.0 } else { 1.0 }).collect();
        let kept = thinned(0..10_000, &places, &totals, 100.0);
        assert!(kept.len() <= 204 && kept.is_sorted());
        assert!([0, 4_321, 9_999].iter().all(|point| kept.contains(point)));
    }
}
