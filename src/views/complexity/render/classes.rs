//! The complexity plot's ground: sizes up the side, a line for each class, and the signature baseline.

use super::ComplexityPlot;
use super::scale::{Scale, suits_log};
use crate::canvas::{Canvas, Labels, TextStyle, axis};
use crate::measurements::SignatureBaseline;
use crate::views::Interval;
use crate::views::complexity::settings::SizeAxis;
use egui::{Align2, Pos2, Rect, Stroke, pos2, vec2};

const LABEL_ROW: f32 = 16.0;
const FOOT_TITLE: &str = "order of growth";

/// Maps positions and sizes to the canvas.
pub(super) struct Plane {
    pub rect: Rect,
    positions: Interval,
    sizes: Scale,
}

impl Plane {
    fn x(&self, position: f64) -> f32 {
        self.rect.left() + self.rect.width() * self.positions.fraction(position) as f32
    }

    pub fn y(&self, size: f64) -> f32 {
        self.rect.bottom() - self.rect.height() * self.sizes.fraction(size) as f32
    }

    pub fn at(&self, position: f64, size: f64) -> Pos2 {
        pos2(self.x(position), self.y(size))
    }
}

impl ComplexityPlot<'_> {
    /// The whole axis of sizes. Hidden series count, so that hiding one moves nothing.
    fn size_scale(&self) -> Scale {
        let sizes = (0..self.shown.len()).flat_map(|series| self.analysis.curve_sizes(series)).copied();
        let measured = self.analysis.loaded.series.iter().flat_map(|one| &one.sizes).copied();
        let axis = self.settings.size_axis;
        let is_log = axis == SizeAxis::Log || (axis == SizeAxis::Auto && suits_log(measured.collect()));
        Scale::around(sizes, is_log)
    }

    /// The size up to which a tour has grown the curves.
    pub(super) fn grown_to(&self) -> f64 {
        if self.settings.progress < 1.0 { self.size_scale().at(self.settings.progress) } else { f64::INFINITY }
    }
}

pub(super) fn draw(content: &ComplexityPlot, canvas: &mut Canvas, area: Rect) -> Plane {
    let whole = Interval { from: -0.5, to: content.analysis.classes.len() as f64 - 0.5 };
    let positions = whole.part(content.analysis.shown_classes(content.settings));
    let mut plane = Plane { rect: area, positions, sizes: content.size_scale().zoomed(content.settings.zoom_y) };
    if !canvas.bare {
        axes(content, canvas, &mut plane);
    }
    let colors = canvas.colors;
    canvas.clipped(plane.rect, |canvas| {
        let baseline = shade_baseline(content, canvas, &plane);
        for (position, &class) in content.analysis.classes.iter().enumerate() {
            let is_expected = content.settings.expect == Some(class);
            let color = if is_expected { colors.alarm } else { colors.grid.lerp_to_gamma(colors.line, 0.35) };
            let x = plane.x(position as f64);
            canvas.line(pos2(x, plane.rect.top()), pos2(x, plane.rect.bottom()), Stroke::new(1.0, color));
            if is_expected && !canvas.bare {
                let at = pos2(x, plane.rect.top() + LABEL_ROW / 2.0);
                Labels::new(plane.rect).beside(canvas, at, 3.0, "expected at most", TextStyle::new(11.0, color));
            }
        }
        if let Some((y, text)) = baseline {
            name_baseline(canvas, plane.rect, y, text);
        }
    });
    plane
}

/// Takes the axes' room from the plane.
fn axes(content: &ComplexityPlot, canvas: &mut Canvas, plane: &mut Plane) {
    let area = plane.rect;
    let colors = canvas.colors;
    let ticks = plane.sizes.ticks(1.0, (area.height() / 45.0).max(2.0) as usize);
    let mut rect = area.with_min_y(area.top() + axis::HEADROOM);
    let name = &content.analysis.loaded.size_name;
    let title = if name.eq_ignore_ascii_case("n") { "input size n".to_owned() } else { format!("n = {name}") };
    rect.min.x += axis::side_title(canvas, area, &title) + axis::left_width(canvas, &ticks, colors.note());

    let labels: Vec<String> = content.analysis.classes.iter().map(|class| class.typeset()).collect();
    let pitch = rect.width() / plane.positions.length() as f32;
    let (style, rows) = label_layout(canvas, &labels, pitch);
    let tallest = labels.iter().map(|label| canvas.measure(label, style).y).fold(0.0, f32::max);
    rect.max.y -= axis::HEIGHT.max(tallest + 6.0 + (rows - 1) as f32 * LABEL_ROW) + axis::foot_height(area, FOOT_TITLE);
    plane.rect = canvas.snap(rect);
    if !plane.rect.is_positive() {
        return;
    }
    let ticks: Vec<_> = ticks.into_iter().map(|tick| tick.placed(|size| plane.y(size))).collect();
    axis::left(canvas, plane.rect, &ticks, colors.note());
    axis::below(canvas, plane.rect, &[]);
    axis::foot_title(canvas, area, plane.rect, FOOT_TITLE);
    let mut taken = [f32::NEG_INFINITY; 2];
    for (position, label) in labels.iter().enumerate() {
        let x = plane.x(position as f64);
        let row = position % rows;
        let at = pos2(x, plane.rect.bottom() + 5.0 + row as f32 * LABEL_ROW);
        let size = canvas.measure(label, style);
        let is_inside = plane.rect.x_range().contains(x) && x + size.x / 2.0 <= area.right() + 6.0;
        if is_inside && x - size.x / 2.0 >= taken[row] {
            canvas.line(pos2(x, plane.rect.bottom()), at - vec2(0.0, 1.0), Stroke::new(1.0, colors.line));
            taken[row] = canvas.text(at, Align2::CENTER_TOP, label, style).right();
        }
    }
}

/// Every class needs its label: in one row if they fit, else in two, else upright.
fn label_layout(canvas: &Canvas, labels: &[String], pitch: f32) -> (TextStyle, usize) {
    let fits = |&(style, rows): &(TextStyle, usize)| {
        let widths: Vec<f32> = labels.iter().map(|label| canvas.measure(label, style).x).collect();
        let clear_of_ticks = widths.iter().step_by(2).all(|width| width / 2.0 + 2.0 <= pitch);
        clear_of_ticks && widths.iter().zip(&widths[rows..]).all(|(a, b)| (a + b) / 2.0 + 12.0 <= pitch * rows as f32)
    };
    let sized = |size| TextStyle::new(size, canvas.colors.text);
    let flat = [(sized(14.0), 1), (sized(12.0), 1), (sized(12.0), 2)].into_iter().find(fits);
    flat.unwrap_or((TextStyle { upright: true, ..sized(11.0) }, 1))
}

/// Shades the sizes at which the estimators cannot yet put the classes in order.
/// Returns the height of its edge, and what to call that.
fn shade_baseline(content: &ComplexityPlot, canvas: &mut Canvas, plane: &Plane) -> Option<(f32, &'static str)> {
    let rect = plane.rect;
    let colors = canvas.colors;
    let series = content.series();
    let size_of = |&one: &usize| match content.analysis.findings[one].baseline {
        SignatureBaseline::FromTheStart => None,
        SignatureBaseline::From(size) => Some(size),
        SignatureBaseline::NotReached => content.analysis.curve_sizes(one).last().map(|size| size.next_up()),
    };
    let sizes = || series.iter().flat_map(|&one| content.analysis.curve_sizes(one)).copied();
    let size = series.iter().filter_map(size_of).reduce(f64::max).or_else(|| sizes().reduce(f64::min))?;
    let y = plane.y(size);
    let is_reached = sizes().any(|other| other >= size);
    if y < rect.bottom() {
        canvas.fill(rect.with_min_y(y.max(rect.top())), colors.faded(colors.grid, 0.45));
        canvas.dashed(vec![pos2(rect.left(), y), pos2(rect.right(), y)], Stroke::new(1.0, colors.line), 5.0, 4.0);
    }
    Some((y, if is_reached { "signature baseline" } else { "signature baseline not reached" }))
}

fn name_baseline(canvas: &mut Canvas, rect: Rect, y: f32, text: &str) {
    if !canvas.bare && rect.y_range().contains(y) && rect.width() > 220.0 {
        let align = if y - rect.top() < 2.0 * LABEL_ROW { Align2::RIGHT_TOP } else { Align2::RIGHT_BOTTOM };
        let spot = (align, pos2(rect.right() - 4.0, y - 2.0 * align.y().to_sign()));
        Labels::new(rect).place(canvas, [spot], text, TextStyle::new(11.0, canvas.colors.faint));
    }
}
