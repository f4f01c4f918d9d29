//! Each series' curves: faded by uncertainty, stippled by window, marked by estimator and joined by a band.

use super::classes::Plane;
use super::{ComplexityPlot, CurveId, Path};
use crate::canvas::legend::{Entry, Sign};
use crate::canvas::{Canvas, Symbol};
use crate::views::complexity::model::{Curve, Estimator, Uncertainty, Window};
use crate::views::widgets;
use egui::{Color32, Pos2, Rect, Stroke};

/// A wholly uncertain line must still show.
const FAINTEST: f32 = 0.38;
/// Opacity comes in this many steps, so that stretches of one opacity can be one line.
const OPACITIES: f32 = 12.0;
const GAP: f32 = 3.5;

pub(super) fn draw(content: &ComplexityPlot, canvas: &mut Canvas, plane: &Plane, paths: &mut Vec<Path>) {
    let width = content.line_width();
    let top = plane.y(content.grown_to().min(f64::MAX));
    let series = content.series();
    let mut ends = Vec::new();
    canvas.clipped(plane.rect.with_min_y(top.max(plane.rect.top())), |canvas| {
        for &one in &series {
            let sizes = content.analysis.curve_sizes(one);
            let color = content.color(one);
            for (window, curves) in content.analysis.findings[one].curves.iter().enumerate() {
                band(content, canvas, plane, sizes, curves, color);
                for (estimator, curve) in curves.iter().enumerate() {
                    let points: Vec<Pos2> = curve.positions.iter().zip(sizes).map(|(&x, &n)| plane.at(x, n)).collect();
                    let opacities: Vec<f32> = (0..points.len()).map(|point| content.opacity(curve, point)).collect();
                    let pen = Stroke::new(width, color);
                    stroke(canvas, plane.rect, &points, &opacities, pen, content.dash(curve.window));
                    ends.extend(tip(&points, top).map(|tip| (tip, curve.estimator, color)));
                    let points = points.into_iter().take_while(|point| point.y >= top).collect();
                    paths.push(Path { series: one, curve: Some(CurveId { window, estimator }), points });
                }
            }
        }
    });
    let radius = 1.0 + 1.2 * width;
    for (tip, estimator, color) in ends {
        symbol(estimator).draw(canvas, tip, radius, color, Stroke::new(radius / 5.0, canvas.colors.background));
    }
}

impl ComplexityPlot<'_> {
    fn opacity(&self, curve: &Curve, point: usize) -> f32 {
        let uncertainty = if self.settings.uncertainty == Uncertainty::None { 0.0 } else { curve.uncertainties[point] };
        1.0 - (1.0 - FAINTEST) * uncertainty as f32
    }

    /// Shorter dashes for smaller windows, and none for `max`. One window alone needs no telling apart.
    fn dash(&self, window: Window) -> Option<f32> {
        let windows = &self.analysis.windows;
        let smaller = windows.iter().filter(|&&other| other < window).count();
        (window != Window::Max && windows.len() > 1).then(|| 2.5 * 2.4f32.powi(smaller as i32))
    }
}

/// Where a rising line ends, if it is cut at the height `top`.
fn tip(points: &[Pos2], top: f32) -> Option<Pos2> {
    let last = points.iter().rposition(|point| point.y >= top)?;
    let from = points[last];
    Some(points.get(last + 1).map_or(from, |&to| from.lerp(to, (from.y - top) / (from.y - to.y))))
}

fn stroke(canvas: &mut Canvas, plot: Rect, points: &[Pos2], opacities: &[f32], pen: Stroke, dash: Option<f32>) {
    let step = |segment: usize| (opacities[segment].midpoint(opacities[segment + 1]) * OPACITIES).round();
    let pen_for = |segment: usize| Stroke::new(pen.width, pen.color.gamma_multiply(step(segment) / OPACITIES));
    let segments: Vec<usize> = (0..points.len() - 1).collect();
    let Some(dash) = dash else {
        for run in segments.chunk_by(|&a, &b| step(a) == step(b)) {
            canvas.polyline(points[run[0]..=run[0] + run.len()].to_vec(), pen_for(run[0]));
        }
        return;
    };
    // The pattern runs on from one segment into the next, or short segments would all be solid.
    let mut phase = 0.0;
    for segment in segments {
        let from = points[segment];
        let to = points[segment + 1];
        let length = from.distance(to);
        let direction = (to - from).normalized();
        let period = dash + GAP;
        // When zoomed in, most of a segment may lie far outside.
        let nearest = (plot.center() - from).dot(direction);
        let reach = plot.size().length() / 2.0;
        let mut start = (((nearest - reach).max(0.0) + phase) / period).floor() * period - phase;
        while start < length.min(nearest + reach) {
            if start + dash > 0.0 {
                canvas.line(
                    from + direction * start.max(0.0),
                    from + direction * (start + dash).min(length),
                    pen_for(segment),
                );
            }
            start = (start + period).max(start.next_up());
        }
        phase = (phase + length) % period;
    }
}

/// Between the lowest and the highest of one window's estimators, at half their mean opacity.
fn band(content: &ComplexityPlot, canvas: &mut Canvas, plane: &Plane, sizes: &[f64], curves: &[Curve], color: Color32) {
    if curves.len() < 2 {
        return;
    }
    let opacity = |point| curves.iter().map(|curve| content.opacity(curve, point)).sum::<f32>() / curves.len() as f32;
    let across = |point: usize| Curve::envelope(curves, point).map(|position| plane.at(position, sizes[point]));
    for point in 1..sizes.len() {
        let [a, b] = across(point - 1);
        let [d, c] = across(point);
        if (b.x - a.x).max(c.x - d.x) > 0.5 {
            let fill = color.gamma_multiply(opacity(point - 1).midpoint(opacity(point)) / 2.0);
            canvas.convex(vec![d, c, b, a], fill, Stroke::NONE);
        }
    }
}

fn symbol(estimator: Estimator) -> Symbol {
    match estimator {
        Estimator::Power => Symbol::Disc,
        Estimator::Polynomial => Symbol::Diamond,
        Estimator::Base => Symbol::Square,
        Estimator::Exponential => Symbol::TriangleUp,
    }
}

/// What the markers and stipples mean, where there are several.
pub(super) fn signs(content: &ComplexityPlot, color: Color32) -> Vec<Entry<'static>> {
    let estimators = &content.analysis.estimators;
    let windows = &content.analysis.windows;
    let marker = |estimator: &Estimator| Entry::new(widgets::value_name(estimator), color).shaped(symbol(*estimator));
    let stipple = |&window: &Window| Entry {
        sign: Sign::Line(content.dash(window).map(|dash| [dash, GAP])),
        ..Entry::new(format!("window {window}"), color)
    };
    let markers = estimators.iter().filter(|_| estimators.len() > 1).map(marker);
    markers.chain(windows.iter().filter(|_| windows.len() > 1).map(stipple)).collect()
}
