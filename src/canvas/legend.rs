//! What colours and shapes mean: entries in rows or in a column, and a ramp for numbers.

use super::{Canvas, Colormap, TextStyle};
use crate::format;
use egui::{Align2, Color32, Pos2, Rect, Stroke, Vec2, pos2, vec2};
use std::borrow::Cow;
use std::f32::consts::TAU;

pub(crate) const ROW_HEIGHT: f32 = 19.0;
const SWATCH: f32 = 10.0;
/// Between a sign, its name and its note.
const INNER_GAP: f32 = 6.0;
const GAP: f32 = 14.0;
/// In rows, where not all entries fit on one.
const LONGEST_NAME: f32 = 210.0;
const ROOM_FOR_COUNT: f32 = 76.0;

pub(crate) struct LegendEntry<'a> {
    pub name: Cow<'a, str>,
    /// A few faint words after the name.
    pub note: &'a str,
    pub color: Color32,
    pub sign: Sign,
    /// Hidden, or outside the highlight.
    pub dimmed: bool,
}

pub(crate) enum Sign {
    Symbol(Symbol),
    /// Solid, or with dashes and gaps of these lengths.
    Line(Option<[f32; 2]>),
    /// Colours from left to right, in place of the entry's own.
    Ramp(Vec<Color32>),
}

impl<'a> LegendEntry<'a> {
    pub fn new(name: impl Into<Cow<'a, str>>, color: Color32) -> Self {
        Self { name: name.into(), note: "", color, sign: Sign::Symbol(Symbol::Square), dimmed: false }
    }

    pub fn shaped(self, symbol: Symbol) -> Self {
        Self { sign: Sign::Symbol(symbol), ..self }
    }

    fn sign_width(&self) -> f32 {
        if matches!(self.sign, Sign::Symbol(_)) { SWATCH } else { 44.0 }
    }

    fn name_width(&self, canvas: &Canvas, longest: f32) -> f32 {
        canvas.measure(&self.name, canvas.colors.label()).x.min(longest).ceil()
    }

    /// With the gap before it.
    fn note_width(&self, canvas: &Canvas) -> f32 {
        let style = canvas.colors.note();
        if self.note.is_empty() { 0.0 } else { INNER_GAP + canvas.measure(self.note, style).x + INNER_GAP }
    }

    fn width(&self, canvas: &Canvas, longest_name: f32) -> f32 {
        self.sign_width() + INNER_GAP + self.name_width(canvas, longest_name) + self.note_width(canvas)
    }

    /// `left` is the middle of its left edge.
    fn draw(&self, canvas: &mut Canvas, left: Pos2, name_width: f32) {
        let colors = canvas.colors;
        let opacity = if self.dimmed { 0.3 } else { 1.0 };
        let faded = |style: TextStyle| TextStyle { color: style.color.gamma_multiply(opacity), ..style };
        let sign = Align2::LEFT_CENTER.anchor_size(left, vec2(self.sign_width(), SWATCH));
        let color = self.color.gamma_multiply(opacity);
        let ends = vec![left, sign.right_center()];
        let pen = Stroke::new(2.0, color);
        match &self.sign {
            Sign::Symbol(symbol) => symbol.draw(canvas, sign.center(), SWATCH / 2.0, color, Stroke::NONE),
            Sign::Line(None) => canvas.polyline(ends, pen),
            &Sign::Line(Some([dash, gap])) => canvas.dashed(ends, pen, dash, gap),
            Sign::Ramp(colors) => stripes(canvas, sign, colors),
        }
        let at = sign.right_center() + vec2(INNER_GAP, 0.0);
        let style = faded(colors.label().within(name_width + 1.0));
        canvas.text(at, Align2::LEFT_CENTER, &canvas.shortened(&self.name, style), style);
        if !self.note.is_empty() {
            canvas.text(at + vec2(name_width + INNER_GAP, 0.0), Align2::LEFT_CENTER, self.note, faded(colors.note()));
        }
    }
}

/// The length of one row of `entries`, unless that is over `most`.
pub(crate) fn row_width(canvas: &Canvas, entries: &[LegendEntry], most: f32) -> Option<f32> {
    let add =
        |end: f32, entry: &LegendEntry| Some(end + GAP + entry.width(canvas, f32::INFINITY)).filter(|&end| end <= most);
    entries.iter().try_fold(-GAP, add).map(|end| end.max(0.0))
}

/// Fills `area` row by row with `entries`, which are the first of `total`, and counts the rest.
/// Returns where each shown entry lies, for clicks.
pub(crate) fn rows(canvas: &mut Canvas, area: Rect, entries: &[LegendEntry], total: usize) -> Vec<Rect> {
    let all_fit = entries.len() == total && row_width(canvas, entries, area.width() + 0.5).is_some();
    let longest = if all_fit { f32::INFINITY } else { LONGEST_NAME.min(area.width() - SWATCH - INNER_GAP) };
    let is_last_row = |at: Pos2| at.y + 1.5 * ROW_HEIGHT > area.bottom() + 0.5;
    let mut at = area.min + vec2(0.0, ROW_HEIGHT / 2.0);
    let mut places = Vec::new();
    for entry in entries {
        let width = entry.width(canvas, longest);
        let reserved = if !all_fit && places.len() + 1 < total { ROOM_FOR_COUNT } else { 0.0 };
        if at.x + width > area.right() + 0.5 && !is_last_row(at) {
            at = pos2(area.left(), at.y + ROW_HEIGHT);
        }
        if is_last_row(at) && at.x + width + reserved > area.right() + 0.5 {
            break;
        }
        entry.draw(canvas, at, entry.name_width(canvas, longest));
        places.push(Align2::LEFT_CENTER.anchor_size(at, vec2(width, ROW_HEIGHT)));
        at.x += width + GAP;
    }
    if at.x + ROOM_FOR_COUNT - GAP > area.right() && !is_last_row(at) {
        at = pos2(area.left(), at.y + ROW_HEIGHT);
    }
    count_rest(canvas, at, total - places.len());
    places
}

/// Lists `entries`, which are some of `total`, down the right side of `area`. Returns where each lies, and the left
/// edge of the column.
pub(crate) fn column(canvas: &mut Canvas, area: Rect, entries: &[LegendEntry], total: usize) -> (Vec<Rect>, f32) {
    let widest = |width: &dyn Fn(&LegendEntry) -> f32| entries.iter().map(width).fold(0.0, f32::max);
    let name_width = widest(&|entry| entry.name_width(canvas, 0.2 * area.width()));
    let least = if total > entries.len() { ROOM_FOR_COUNT } else { 0.0 };
    let width = (SWATCH + INNER_GAP + name_width + widest(&|entry| entry.note_width(canvas))).max(least);
    let left = area.right() - width;
    let row =
        |index: usize| Rect::from_min_size(pos2(left, area.top() + index as f32 * ROW_HEIGHT), vec2(width, ROW_HEIGHT));
    for (index, entry) in entries.iter().enumerate() {
        entry.draw(canvas, row(index).left_center(), name_width);
    }
    count_rest(canvas, row(entries.len()).left_center(), total - entries.len());
    ((0..entries.len()).map(row).collect(), left)
}

fn count_rest(canvas: &mut Canvas, at: Pos2, rest: usize) {
    if rest > 0 {
        canvas.text(at, Align2::LEFT_CENTER, &format!("+{} more", format::count(rest as u64)), canvas.colors.note());
    }
}

/// One row at the left of `area`: the low label, the ramp, the high label.
pub(crate) fn ramp(canvas: &mut Canvas, area: Rect, colormap: Colormap, low: &str, high: &str) {
    const STEPS: u8 = 64;
    let middle = area.top() + ROW_HEIGHT / 2.0;
    let style = canvas.colors.label();
    let left = canvas.text(pos2(area.left(), middle), Align2::LEFT_CENTER, low, style).right() + INNER_GAP;
    let width = (area.right() - left - canvas.measure(high, style).x - INNER_GAP).clamp(20.0, 220.0);
    let bar = Align2::LEFT_CENTER.anchor_size(pos2(left, middle), vec2(width, SWATCH));
    let colors: Vec<_> = (0..STEPS).map(|step| colormap.at((f64::from(step) + 0.5) / f64::from(STEPS))).collect();
    stripes(canvas, bar, &colors);
    canvas.text(pos2(bar.right() + INNER_GAP, middle), Align2::LEFT_CENTER, high, style);
}

fn stripes(canvas: &mut Canvas, bar: Rect, colors: &[Color32]) {
    let width = bar.width() / colors.len() as f32;
    for (index, &color) in colors.iter().enumerate() {
        // Each reaches under the next, so that no seam shows.
        let from = bar.left() + width * index as f32;
        canvas.fill(bar.with_min_x(from).with_max_x(bar.right().min(from + 2.0 * width)), color);
    }
}

/// A small shape that marks a point, or stands for a kind of thing.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Symbol {
    Disc,
    Ring,
    Square,
    Diamond,
    /// An upright rectangle.
    Bar,
    TriangleUp,
    TriangleDown,
    Pentagon,
    Octagon,
}

impl Symbol {
    /// Each looks about as heavy as a disc of `radius`.
    pub fn draw(self, canvas: &mut Canvas, at: Pos2, radius: f32, fill: Color32, edge: Stroke) {
        let (corners, turn, reach): (u8, f32, f32) = match self {
            Self::Disc => return canvas.circle(at, radius, fill, edge),
            Self::Ring => {
                return canvas.circle(at, 0.8 * radius, Color32::TRANSPARENT, Stroke::new(radius / 2.0, fill));
            }
            Self::Square | Self::Bar => {
                let sides = if matches!(self, Self::Bar) { vec2(1.4, 2.2) } else { Vec2::splat(2.0) };
                return canvas.rect(Rect::from_center_size(at, sides * radius), 0.3 * radius, fill, edge);
            }
            Self::Diamond => (4, 0.0, 1.3),
            Self::TriangleUp => (3, -0.25, 1.35),
            Self::TriangleDown => (3, 0.25, 1.35),
            Self::Pentagon => (5, -0.25, 1.2),
            Self::Octagon => (8, 0.0625, 1.3),
        };
        let corner =
            |index: u8| at + reach * radius * Vec2::angled(TAU * (turn + f32::from(index) / f32::from(corners)));
        canvas.convex((0..corners).map(corner).collect(), fill, edge);
    }
}
