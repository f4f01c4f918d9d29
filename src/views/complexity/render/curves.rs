//! Each series' curves: faded by uncertainty, stippled by window, marked by estimator, joined by a band and named.

use super::classes::Plane;
use super::plot::{MOST_COLORS, verdict_sentence};
use super::{ComplexityPlot, CurveId, Path};
use crate::canvas::legend::{LegendEntry, Sign};
use crate::canvas::{Canvas, Labels, Symbol, TextStyle, ThemeColors, callout};
use crate::measurements::{Curve, Estimator, Uncertainty, Window};
use crate::views::widgets;
use egui::emath::GuiRounding;
use egui::{Align2, Color32, Pos2, Rect, Stroke, Vec2, pos2};

const DASH_GAP: f32 = 3.5;
/// Between two markers on one line, in points.
const MARKER_SPACING: f32 = 110.0;
/// With more lines than this, markers along them would hide them.
const MOST_MARKED_LINES: usize = 36;
/// As a share of the mean opacity of the lines that it joins.
const BAND_OPACITY: f32 = 0.5;
const LONGEST_NAME: f32 = 170.0;
const ROW_HEIGHT: f32 = 16.0;
/// Between a marker's centre and its name.
const GAP: f32 = 8.0;
/// Curves of one class end at nearly one place, so their names go down beside it, up to this many on each side.
const MOST_ROWS: u8 = 8;

pub(super) fn draw(content: &ComplexityPlot, canvas: &mut Canvas, plane: &Plane, paths: &mut Vec<Path>) {
    let top = plane.y(content.grown_to().min(f64::MAX));
    let series = content.series();
    let mut ends = Vec::new();
    canvas.clipped(plane.rect.with_min_y(top.max(plane.rect.top())), |canvas| {
        // Bands come first, so that none veils another series' lines.
        for &one in &series {
            for curves in &content.analysis.findings[one].curves {
                band(content, canvas, plane, content.analysis.curve_sizes(one), curves, content.color(one));
            }
        }
        for &one in &series {
            let sizes = content.analysis.curve_sizes(one);
            for (window, curves) in content.analysis.findings[one].curves.iter().enumerate() {
                for (estimator, curve) in curves.iter().enumerate() {
                    let points: Vec<Pos2> = curve.positions.iter().zip(sizes).map(|(&x, &n)| plane.at(x, n)).collect();
                    // The first estimator is the one that the facts give, and stands out.
                    let width = content.line_width() * if estimator == 0 { 1.0 } else { 0.55 };
                    let pen = Stroke::new(width, content.color(one));
                    stroke(canvas, plane.rect, &points, &content.opacities(curve), pen, content.dash(curve.window));
                    mark(content, canvas, plane.rect, &points, estimator, one);
                    ends.extend(at_height(&points, top).map(|end| (one, curve.estimator, end)));
                    let points = points.into_iter().take_while(|point| point.y >= top).collect();
                    paths.push(Path { series: one, curve: Some(CurveId { window, estimator }), points });
                }
            }
        }
    });
    let radius = 1.0 + 1.2 * content.line_width();
    for &(one, estimator, end) in &ends {
        let edge = Stroke::new(radius / 5.0, canvas.colors.background);
        symbol(estimator).draw(canvas, end, radius, content.color(one), edge);
    }
    if !canvas.bare {
        let tip = |own: &[(usize, Estimator, Pos2)]| Tip {
            series: own[0].0,
            ends: own.iter().map(|&(_, _, end)| Rect::from_pos(end)).fold(Rect::NOTHING, Rect::union),
        };
        name_tips(content, canvas, plane.rect, &ends.chunk_by(|a, b| a.0 == b.0).map(tip).collect::<Vec<_>>());
    }
}

/// Where one series' curves end.
struct Tip {
    series: usize,
    /// Around the ends of all its estimators and windows.
    ends: Rect,
}

/// Writes each series' name where its curves end.
fn name_tips(content: &ComplexityPlot, canvas: &mut Canvas, plot: Rect, tips: &[Tip]) {
    let mut labels = Labels::new(plot);
    tips.iter().for_each(|tip| labels.keep_clear(tip.ends.expand(GAP / 2.0)));
    // Where colours stand for verdicts, there are too many curves to name any but the one under the pointer.
    let is_named = |tip: &&Tip| content.shown.len() <= MOST_COLORS || content.chosen == [tip.series];
    let lacks_callout = |tip: &&Tip| Some(tip.series) != content.highlighted;
    for tip in tips.iter().filter(is_named).filter(lacks_callout).filter(|tip| plot.intersects(tip.ends)) {
        // Letters need more contrast than a line does.
        let color = content.color(tip.series);
        let style = TextStyle::new(12.5, color.lerp_to_gamma(canvas.colors.text.gamma_multiply_u8(color.a()), 0.25));
        let mut text = canvas.shortened(&content.analysis.loaded.series[tip.series].name, style.within(LONGEST_NAME));
        if content.analysis.findings[tip.series].verdict.is_poor() {
            text.push_str(": no class fits");
        }
        let is_near = |other: &Rect| other.intersects(tip.ends.expand2(Vec2::new(3.0 * GAP, GAP)));
        let crowd = tips.iter().map(|other| other.ends).filter(is_near).fold(tip.ends, Rect::union);
        labels.place(canvas, places(tip.ends, crowd), &text, style);
    }
    if let Some(tip) = tips.iter().find(|tip| Some(tip.series) == content.highlighted) {
        let text = verdict_sentence(content.analysis, tip.series);
        callout::draw(canvas, plot, tip.ends.expand(GAP), &text, &mut Vec::new());
    }
}

/// Above the tip if no other is near it, and else beside the `crowd` of tips, on its own side first.
fn places(tip: Rect, crowd: Rect) -> impl Iterator<Item = (Align2, Pos2)> {
    let above = (Align2::CENTER_BOTTOM, pos2(tip.center().x, tip.top() - GAP * 0.6));
    let mut sides = [(Align2::LEFT_CENTER, crowd.right() + GAP), (Align2::RIGHT_CENTER, crowd.left() - GAP)];
    if tip.center().x < crowd.center().x {
        sides.reverse();
    }
    let row = move |(align, x): (Align2, f32), row: u8| (align, pos2(x, tip.top() + f32::from(row) * ROW_HEIGHT));
    let beside = sides.into_iter().flat_map(move |side| (0..MOST_ROWS).map(move |number| row(side, number)));
    (crowd == tip).then_some(above).into_iter().chain(beside)
}

/// Repeats an estimator's symbol along its line. Estimators and series take turns, so that lines which coincide each
/// get some places to themselves.
fn mark(content: &ComplexityPlot, canvas: &mut Canvas, plot: Rect, points: &[Pos2], estimator: usize, series: usize) {
    let estimators = &content.analysis.estimators;
    if estimators.len() < 2 || content.line_count() > MOST_MARKED_LINES {
        return;
    }
    let turn = (estimator as f32 + (series as f32 + 0.5) / content.shown.len() as f32) / estimators.len() as f32;
    let heights = (0..).map(|count| plot.bottom() - (count as f32 + turn) * MARKER_SPACING);
    let highest = points.last().map_or(plot.bottom(), |end| plot.top().max(end.y + 12.0));
    for place in heights.take_while(|&y| y > highest).filter_map(|y| at_height(points, y)) {
        let edge = Stroke::new(0.8, canvas.colors.background);
        symbol(estimators[estimator]).draw(canvas, place, 4.0, content.color(series), edge);
    }
}

impl ComplexityPlot<'_> {
    fn opacities(&self, curve: &Curve) -> Vec<f32> {
        match self.settings.uncertainty {
            Uncertainty::None => vec![1.0; curve.positions.len()],
            Uncertainty::Convergence | Uncertainty::Spread => smoothed_opacities(&curve.uncertainties),
        }
    }

    /// Shorter dashes for smaller windows, and none for `max`. One window alone needs no telling apart.
    fn dash(&self, window: Window) -> Option<f32> {
        let windows = &self.analysis.windows;
        let smaller = windows.iter().filter(|&&other| other < window).count();
        (window != Window::Max && windows.len() > 1).then(|| 2.5 * 2.4f32.powi(smaller as i32))
    }
}

/// Where a rising line ends, if it is cut at the height `top`.
fn at_height(points: &[Pos2], top: f32) -> Option<Pos2> {
    let last = points.iter().rposition(|point| point.y >= top)?;
    let from = points[last];
    Some(points.get(last + 1).map_or(from, |&to| from.lerp(to, (from.y - top) / (from.y - to.y))))
}

fn stroke(canvas: &mut Canvas, plot: Rect, points: &[Pos2], opacities: &[f32], pen: Stroke, dash: Option<f32>) {
    let Some(dash) = dash else {
        // Translucent stretches would show a bead where their soft ends overlap, so they are mixed with the ground.
        let ground = canvas.colors.background.gamma_multiply_u8(pen.color.a());
        for (line, opacity) in stretches(points, opacities) {
            canvas.polyline(line, Stroke::new(pen.width, ground.lerp_to_gamma(pen.color, opacity)));
        }
        return;
    };
    // The pattern runs on from one segment into the next, or short segments would all be solid.
    let mut phase = 0.0;
    for segment in 0..points.len() - 1 {
        let from = points[segment];
        let to = points[segment + 1];
        let length = from.distance(to);
        let direction = (to - from).normalized();
        let period = dash + DASH_GAP;
        // When zoomed in, most of a segment may lie far outside.
        let nearest = (plot.center() - from).dot(direction);
        let reach = plot.size().length() / 2.0;
        let mut start = (((nearest - reach).max(0.0) + phase) / period).floor() * period - phase;
        while start < length.min(nearest + reach) {
            if start + dash > 0.0 {
                let opacity = egui::lerp(opacities[segment]..=opacities[segment + 1], start.max(0.0) / length);
                let [first, last] = [start.max(0.0), (start + dash).min(length)].map(|along| from + direction * along);
                canvas.line(first, last, Stroke::new(pen.width, pen.color.gamma_multiply(opacity)));
            }
            start = (start + period).max(start.next_up());
        }
        phase = (phase + length) % period;
    }
}

/// Between the lowest and the highest of one window's estimators.
fn band(content: &ComplexityPlot, canvas: &mut Canvas, plane: &Plane, sizes: &[f64], curves: &[Curve], color: Color32) {
    if curves.len() < 2 {
        return;
    }
    let opacities: Vec<Vec<f32>> = curves.iter().map(|curve| content.opacities(curve)).collect();
    let opacity = |point: usize| opacities.iter().map(|own| own[point]).sum::<f32>() / curves.len() as f32;
    let across = |point: usize| Curve::envelope(curves, point).map(|position| plane.at(position, sizes[point]));
    let pixels_per_point = canvas.pixels_per_point();
    for point in 1..sizes.len() {
        let below = across(point - 1);
        let above = across(point);
        // Pieces that meet on the border of a pixel leave no seam.
        let cut = |share: f32| {
            let [left, right] = [0, 1].map(|side| below[side].lerp(above[side], share));
            [left, right].map(|end| Pos2::new(end.x, end.y.round_to_pixels(pixels_per_point)))
        };
        let mut lower = cut(0.0);
        for (share, opacity) in opacity_steps(opacity(point - 1), opacity(point)) {
            let upper = cut(share);
            if upper[0].y < lower[0].y && (lower[1].x - lower[0].x).max(upper[1].x - upper[0].x) > 0.5 {
                let fill = color.gamma_multiply(BAND_OPACITY * opacity);
                canvas.convex(vec![upper[0], upper[1], lower[1], lower[0]], fill, Stroke::NONE);
            }
            lower = upper;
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

/// What the fading means, and the markers and stipples where there are several.
pub(super) fn signs(content: &ComplexityPlot, colors: ThemeColors) -> Vec<LegendEntry<'static>> {
    let color = colors.faint;
    let estimators = &content.analysis.estimators;
    let windows = &content.analysis.windows;
    let marker =
        |estimator: &Estimator| LegendEntry::new(widgets::value_name(estimator), color).shaped(symbol(*estimator));
    let stipple = |&window: &Window| LegendEntry {
        sign: Sign::Line(content.dash(window).map(|dash| [dash, DASH_GAP])),
        ..LegendEntry::new(format!("window {window}"), color)
    };
    let markers = estimators.iter().filter(|_| estimators.len() > 1).map(marker);
    let stipples = windows.iter().filter(|_| windows.len() > 1).map(stipple);
    markers.chain(stipples).chain(fading_key(content, colors)).collect()
}

fn fading_key(content: &ComplexityPlot, colors: ThemeColors) -> Option<LegendEntry<'static>> {
    const STEPS: u8 = 22;
    let meaning = match content.settings.uncertainty {
        Uncertainty::Convergence => "faint while the estimate still moves",
        Uncertainty::Spread => "faint where the estimators disagree",
        Uncertainty::None => return None,
    };
    let shade = |step: u8| {
        let opacity = egui::lerp(FAINTEST..=1.0, f32::from(step) / f32::from(STEPS));
        colors.background.lerp_to_gamma(colors.text, opacity)
    };
    Some(LegendEntry { sign: Sign::Ramp((0..=STEPS).map(shade).collect()), ..LegendEntry::new(meaning, colors.faint) })
}

/// A wholly uncertain line must still show.
const FAINTEST: f32 = 0.38;
/// A stroke has one colour, so a line is cut into stretches whose opacities differ by this much.
const OPACITY_STEP: f32 = 1.0 / 48.0;

/// One opacity for each of `uncertainties`. A single point's uncertainty is as noisy as its measurement, and would
/// make the line flicker, so each is averaged with its neighbours.
fn smoothed_opacities(uncertainties: &[f64]) -> Vec<f32> {
    let reach = (uncertainties.len() / 12).clamp(1, 8);
    let opacity = |point: usize| {
        let near = point.saturating_sub(reach)..uncertainties.len().min(point + reach + 1);
        let weight = |other: usize| (reach + 1 - other.abs_diff(point)) as f64;
        let mean =
            near.clone().map(|other| weight(other) * uncertainties[other]).sum::<f64>() / near.map(weight).sum::<f64>();
        1.0 - (1.0 - FAINTEST) * mean as f32
    };
    (0..uncertainties.len()).map(opacity).collect()
}

/// The shares of a segment at which its opacity passes from one step to the next, and then 1. Each comes with the
/// opacity before it.
fn opacity_steps(from: f32, to: f32) -> impl Iterator<Item = (f32, f32)> {
    let [first, last] = [from, to].map(|opacity| (opacity / OPACITY_STEP).round() as i32);
    let direction = (last - first).signum();
    (0..=(last - first).abs()).map(move |count| {
        let level = first + direction * count;
        let border = (level as f32 + direction as f32 / 2.0) * OPACITY_STEP;
        let share = if level == last { 1.0 } else { ((border - from) / (to - from)).clamp(0.0, 1.0) };
        (share, level as f32 * OPACITY_STEP)
    })
}

/// A line cut into stretches of one opacity. The cuts lie on straight parts, where two strokes meet without a notch.
fn stretches(points: &[Pos2], opacities: &[f32]) -> Vec<(Vec<Pos2>, f32)> {
    let mut stretches: Vec<(Vec<Pos2>, f32)> = Vec::new();
    for (&[from, to], &[before, after]) in points.array_windows().zip(opacities.array_windows()) {
        let mut start = from;
        for (share, opacity) in opacity_steps(before, after) {
            let end = from.lerp(to, share);
            match stretches.last_mut().filter(|(_, own)| *own == opacity) {
                Some((line, _)) => line.push(end),
                None => stretches.push((vec![start, end], opacity)),
            }
            start = end;
        }
    }
    stretches
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::pos2;

    #[test]
    fn stretches_join_up_and_fade_in_small_steps() {
        let points = [pos2(0.0, 0.0), pos2(0.0, 100.0), pos2(50.0, 200.0)];
        let stretches = stretches(&points, &[0.3, 1.0, 0.5]);
        assert_eq!((stretches[0].0[0], *stretches.last().unwrap().0.last().unwrap()), (points[0], points[2]));
        for [(line, opacity), (next, next_opacity)] in stretches.array_windows() {
            assert_eq!(line.last(), next.first());
            assert!((opacity - next_opacity).abs() < 1.01 * OPACITY_STEP);
        }
    }
}
