//! What the colours mean: a strip of swatches for categories, a ramp for numbers.

use super::{Canvas, Colormap};
use egui::{Align2, Color32, Rect, Stroke, pos2, vec2};

pub(crate) const ROW_HEIGHT: f32 = 19.0;
const SWATCH: f32 = 10.0;
const LONGEST_NAME: f32 = 210.0;

pub(crate) struct Entry<'a> {
    pub name: &'a str,
    pub color: Color32,
    /// Hidden, or outside the highlight.
    pub dimmed: bool,
}

/// Fills `area` row by row, and counts what does not fit. Returns where each shown entry lies, for clicks.
pub(crate) fn swatches<'a>(
    canvas: &mut Canvas,
    area: Rect,
    entries: impl ExactSizeIterator<Item = Entry<'a>>,
) -> Vec<Rect> {
    const ROOM_FOR_COUNT: f32 = 76.0;
    let (total, ink) = (entries.len(), canvas.ink);
    let (mut at, mut places) = (area.min, Vec::new());
    for entry in entries {
        let mut style = ink.label().within(LONGEST_NAME.min(area.width() - SWATCH - 5.0));
        let width = SWATCH + 5.0 + canvas.measure(entry.name, style).x;
        let is_last_row = |y: f32| y + 2.0 * ROW_HEIGHT > area.bottom() + 0.5;
        if at.x + width > area.right() && !is_last_row(at.y) {
            at = pos2(area.left(), at.y + ROW_HEIGHT);
        }
        let reserved = if places.len() + 1 < total { ROOM_FOR_COUNT } else { 0.0 };
        let middle = at + vec2(0.0, ROW_HEIGHT / 2.0);
        if is_last_row(at.y) && at.x + width + reserved > area.right() + 0.5 {
            let rest = super::format::count((total - places.len()) as u64);
            canvas.text(middle, Align2::LEFT_CENTER, &format!("+{rest} more"), ink.note());
            break;
        }
        let opacity = if entry.dimmed { 0.3 } else { 1.0 };
        style.color = style.color.gamma_multiply(opacity);
        let swatch = Align2::LEFT_CENTER.anchor_size(middle, vec2(SWATCH, SWATCH));
        canvas.rect(swatch, 2.0, entry.color.gamma_multiply(opacity), Stroke::NONE);
        canvas.text(middle + vec2(SWATCH + 5.0, 0.0), Align2::LEFT_CENTER, entry.name, style);
        places.push(Rect::from_min_size(at, vec2(width, ROW_HEIGHT)));
        at.x += width + 14.0;
    }
    places
}

/// One row at the left of `area`: the low label, the ramp, the high label. Returns where the ramp lies.
pub(crate) fn ramp(canvas: &mut Canvas, area: Rect, colormap: Colormap, low: &str, high: &str) -> Rect {
    const STEPS: usize = 64;
    let (middle, style) = (area.top() + ROW_HEIGHT / 2.0, canvas.ink.label());
    let left = canvas.text(pos2(area.left(), middle), Align2::LEFT_CENTER, low, style).right() + 6.0;
    let width = (area.right() - left - canvas.measure(high, style).x - 6.0).clamp(20.0, 220.0);
    let bar = Align2::LEFT_CENTER.anchor_size(pos2(left, middle), vec2(width, SWATCH));
    for step in 0..STEPS {
        // Each step reaches under the next, so that no seam shows.
        let from = bar.left() + width * step as f32 / STEPS as f32;
        let color = colormap.at((step as f64 + 0.5) / STEPS as f64);
        canvas.fill(bar.with_min_x(from).with_max_x(bar.right().min(from + 2.0 * width / STEPS as f32)), color);
    }
    canvas.text(pos2(bar.right() + 6.0, middle), Align2::LEFT_CENTER, high, style);
    bar
}
