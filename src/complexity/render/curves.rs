//! Each series' curves: faded by uncertainty, stippled by window, marked by estimator and joined by a band.

use super::classes::Plane;
use super::{Frame, Path};
use crate::canvas::Canvas;
use crate::complexity::model::{Curve, Estimator, Uncertainty, Window};
use crate::view::widgets;
use egui::{Align2, Color32, Pos2, Rect, Stroke, Vec2, pos2, vec2};

/// A wholly uncertain line must still show.
const FAINTEST: f32 = 0.38;
/// Opacity comes in this many steps, so that stretches of one opacity can be one line.
const OPACITIES: f32 = 12.0;
const GAP: f32 = 3.5;

pub(super) fn draw(frame: &Frame, canvas: &mut Canvas, plane: &Plane, paths: &mut Vec<Path>) {
    let (width, top, series) = (frame.line_width(), plane.y(frame.grown_to().min(f64::MAX)), frame.series());
    let mut ends = Vec::new();
    canvas.clipped(plane.rect.with_min_y(top.max(plane.rect.top())), |canvas| {
        for &one in &series {
            let (sizes, color) = (frame.analysis.curve_sizes(one), frame.color(one));
            for (window, curves) in frame.analysis.findings[one].curves.iter().enumerate() {
                band(frame, canvas, plane, sizes, curves, color);
                for (estimator, curve) in curves.iter().enumerate() {
                    let points: Vec<Pos2> = curve.positions.iter().zip(sizes).map(|(&x, &n)| plane.at(x, n)).collect();
                    let opacities: Vec<f32> = (0..points.len()).map(|point| frame.opacity(curve, point)).collect();
                    stroke(
                        canvas,
                        plane.rect,
                        &points,
                        &opacities,
                        Stroke::new(width, color),
                        frame.dash(curve.window),
                    );
                    ends.extend(tip(&points, top).map(|tip| (tip, curve.estimator, color)));
                    let points = points.into_iter().take_while(|point| point.y >= top).collect();
                    paths.push(Path { series: one, curve: Some((window, estimator)), points });
                }
            }
        }
    });
    for (tip, estimator, color) in ends {
        marker(canvas, tip, 1.0 + 1.2 * width, estimator, color);
    }
}

impl Frame<'_> {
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
        let (from, to) = (points[segment], points[segment + 1]);
        let (length, direction, period) = (from.distance(to), (to - from).normalized(), dash + GAP);
        // When zoomed in, most of a segment may lie far outside.
        let (nearest, reach) = ((plot.center() - from).dot(direction), plot.size().length() / 2.0);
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
fn band(frame: &Frame, canvas: &mut Canvas, plane: &Plane, sizes: &[f64], curves: &[Curve], color: Color32) {
    if curves.len() < 2 {
        return;
    }
    let opacity = |point| curves.iter().map(|curve| frame.opacity(curve, point)).sum::<f32>() / curves.len() as f32;
    let across = |point: usize| Curve::envelope(curves, point).map(|position| plane.at(position, sizes[point]));
    for point in 1..sizes.len() {
        let ([a, b], [d, c]) = (across(point - 1), across(point));
        if (b.x - a.x).max(c.x - d.x) > 0.5 {
            let fill = color.gamma_multiply(opacity(point - 1).midpoint(opacity(point)) / 2.0);
            canvas.convex(vec![d, c, b, a], fill, Stroke::NONE);
        }
    }
}

fn marker(canvas: &mut Canvas, at: Pos2, radius: f32, estimator: Estimator, color: Color32) {
    let edge = Stroke::new(radius / 5.0, canvas.ink.background);
    let (corners, turn) = match estimator {
        Estimator::Power => return canvas.circle(at, radius, color, edge),
        Estimator::Polynomial => (4, 0.0),
        Estimator::Base => (4, 0.125),
        Estimator::Exponential => (3, -0.25),
    };
    let corner = |index: u8| {
        at + 1.3 * radius * Vec2::angled(std::f32::consts::TAU * (turn + f32::from(index) / f32::from(corners)))
    };
    canvas.convex((0..corners).map(corner).collect(), color, edge);
}

/// A row at the bottom of `area` that says what the markers and stipples mean, where there are several.
/// Returns the room that it takes.
pub(super) fn explain(frame: &Frame, canvas: &mut Canvas, area: Rect) -> f32 {
    const ROW: f32 = 18.0;
    enum Sign {
        Marker(Estimator),
        Stipple(Window),
    }
    let (estimators, windows, ink) = (&frame.analysis.estimators, &frame.analysis.windows, canvas.ink);
    let markers = estimators
        .iter()
        .filter(|_| estimators.len() > 1)
        .map(|one| (Sign::Marker(*one), 12.0, widgets::value_name(one)));
    let stipples =
        windows.iter().filter(|_| windows.len() > 1).map(|one| (Sign::Stipple(*one), 44.0, format!("window {one}")));
    let (mut placed, mut next) = (Vec::new(), Vec2::ZERO);
    for (sign, sign_width, text) in markers.chain(stipples) {
        let width = sign_width + 5.0 + canvas.measure(&text, ink.note()).x;
        if next.x > 0.0 && next.x + width > area.width() {
            next = vec2(0.0, next.y + ROW);
        }
        placed.push((next, sign, sign_width, text));
        next.x += width + 16.0;
    }
    let height = if placed.is_empty() { 0.0 } else { next.y + ROW };
    for (offset, sign, sign_width, text) in placed {
        let at = pos2(area.left(), area.bottom() - height + ROW / 2.0 + 2.0) + offset;
        let end = at + vec2(sign_width, 0.0);
        match sign {
            Sign::Marker(estimator) => marker(canvas, at.lerp(end, 0.5), 4.0, estimator, ink.faint),
            Sign::Stipple(window) => {
                stroke(canvas, area, &[at, end], &[1.0; 2], Stroke::new(2.0, ink.faint), frame.dash(window))
            }
        }
        canvas.text(end + vec2(5.0, 0.0), Align2::LEFT_CENTER, &text, ink.note());
    }
    height
}
