//! What surrounds a plot: its heading, and a legend beside it, above it or, on a narrow canvas, under it.

use super::legend::{self, Entry, ROW_HEIGHT};
use super::{Canvas, TextStyle, format};
use egui::{Align2, Rect, Stroke, pos2, vec2};

const NARROWEST_WITH_COLUMN: f32 = 520.0;
const SWATCH: f32 = 10.0;
const INDENT: f32 = SWATCH + 6.0;
const GAP: f32 = 14.0;
const NOTE_GAP: f32 = 7.0;

/// A legend's entry, with a few words at its right where there is room.
pub(crate) struct Key<'a> {
    pub entry: Entry<'a>,
    pub note: String,
}

impl Key<'_> {
    fn draw(&self, canvas: &mut Canvas, place: Rect, name_width: f32, gap: f32) {
        let (ink, opacity) = (canvas.ink, if self.entry.dimmed { 0.3 } else { 1.0 });
        let faded = |style: TextStyle| TextStyle { color: style.color.gamma_multiply(opacity), ..style };
        let swatch = Align2::LEFT_CENTER.anchor_size(place.left_center(), vec2(SWATCH, SWATCH));
        canvas.rect(swatch, 2.0, self.entry.color.gamma_multiply(opacity), Stroke::NONE);
        let (at, style) = (place.left_center() + vec2(INDENT, 0.0), faded(ink.label().within(name_width)));
        canvas.text(at, Align2::LEFT_CENTER, &shortened(canvas, self.entry.name, style), style);
        if !self.note.is_empty() {
            canvas.text(at + vec2(name_width + gap, 0.0), Align2::LEFT_CENTER, &self.note, faded(ink.note()));
        }
    }
}

/// Hands out the canvas from the edges inward.
pub(crate) struct Surround {
    /// What is left for the plot and its axes.
    pub body: Rect,
}

impl Surround {
    /// An empty title leaves the whole heading out, as a figure with a caption wants.
    pub fn new(canvas: &mut Canvas, title: &str, subtitle: &str) -> Self {
        let margin = (canvas.area.size().min_elem() * 0.028).clamp(6.0, 20.0);
        let (mut body, ink) = (canvas.area.shrink(margin), canvas.ink);
        if !title.is_empty() && body.height() > 150.0 {
            let above = canvas.text(body.min, Align2::LEFT_TOP, title, ink.title().within(body.width()));
            let at = above.left_bottom() + vec2(0.0, 2.0);
            body.min.y = canvas.text(at, Align2::LEFT_TOP, subtitle, ink.note().within(body.width())).bottom() + 10.0;
        }
        Self { body }
    }

    pub fn has_column(&self) -> bool {
        self.body.width() >= NARROWEST_WITH_COLUMN
    }

    /// How many of `total` keys to give to `legend`.
    pub fn room_for_keys(&self, total: usize) -> usize {
        let rows = (self.body.height() / ROW_HEIGHT) as usize;
        if total <= rows || !self.has_column() { total } else { rows.saturating_sub(1) }
    }

    /// Draws `keys`, which are some of `total`. Returns where each shown one lies, for clicks.
    pub fn legend(&mut self, canvas: &mut Canvas, keys: Vec<Key>, total: usize) -> Vec<Rect> {
        // A few keys with notes would leave a wide column nearly empty.
        let has_notes = keys.len() == total && keys.iter().all(|key| !key.note.is_empty());
        if let Some(places) = has_notes.then(|| self.row(canvas, &keys)).flatten() {
            return places;
        }
        if self.has_column() {
            return self.column(canvas, &keys, total);
        }
        if self.body.height() < 120.0 {
            return Vec::new();
        }
        let widths = keys.iter().take(20).map(|key| canvas.measure(key.entry.name, canvas.ink.label()).x + 30.0);
        let rows = (widths.sum::<f32>() / self.body.width()).ceil().min(2.0);
        let strip = self.body.with_min_y(self.body.bottom() - rows * ROW_HEIGHT);
        self.body.max.y = strip.top() - 4.0;
        legend::swatches(canvas, strip, keys.into_iter().map(|key| key.entry))
    }

    /// One row above the plot. None if the keys do not fit in it.
    fn row(&mut self, canvas: &mut Canvas, keys: &[Key]) -> Option<Vec<Rect>> {
        let (ink, mut left, mut places) = (canvas.ink, self.body.left(), Vec::new());
        for key in keys {
            let name_width = canvas.measure(key.entry.name, ink.label()).x + 1.0;
            let width = INDENT + name_width + NOTE_GAP + canvas.measure(&key.note, ink.note()).x;
            places.push((Rect::from_min_size(pos2(left, self.body.top()), vec2(width, ROW_HEIGHT)), name_width));
            left += width + 2.0 * GAP;
        }
        if left - 2.0 * GAP > self.body.right() || self.body.height() < 120.0 {
            return None;
        }
        self.body.min.y += ROW_HEIGHT + 4.0;
        keys.iter().zip(&places).for_each(|(key, &(place, name_width))| key.draw(canvas, place, name_width, NOTE_GAP));
        Some(places.into_iter().map(|(place, _)| place).collect())
    }

    fn column(&mut self, canvas: &mut Canvas, keys: &[Key], total: usize) -> Vec<Rect> {
        let ink = canvas.ink;
        let rest = (total > keys.len()).then(|| format!("+{} more", format::count((total - keys.len()) as u64)));
        let names = keys.iter().map(|key| key.entry.name).chain(rest.as_deref());
        let name_width = names.map(|name| canvas.measure(name, ink.label()).x).fold(0.0, f32::max);
        let name_width = name_width.min(0.2 * self.body.width()).ceil() + 1.0;
        let note_width = keys.iter().map(|key| canvas.measure(&key.note, ink.note()).x).fold(0.0, f32::max);
        let width = INDENT + name_width + if note_width > 0.0 { note_width + GAP } else { 0.0 };
        let left = self.body.right() - width;
        self.body.max.x = left - GAP - 4.0;

        let top = self.body.top();
        let row =
            |index: usize| Rect::from_min_size(pos2(left, top + index as f32 * ROW_HEIGHT), vec2(width, ROW_HEIGHT));
        keys.iter().enumerate().for_each(|(index, key)| key.draw(canvas, row(index), name_width, GAP));
        if let Some(rest) = rest {
            canvas.text(row(keys.len()).left_center() + vec2(INDENT, 0.0), Align2::LEFT_CENTER, &rest, ink.note());
        }
        (0..keys.len()).map(row).collect()
    }
}

/// `name` with as much of its middle left out as its style needs. Paths and benchmarks differ mostly at their ends.
pub(crate) fn shortened(canvas: &Canvas, name: &str, style: TextStyle) -> String {
    const MOST_KEPT: usize = 120;
    let letters: Vec<char> = name.chars().collect();
    let (mut text, mut kept) = (name.to_owned(), letters.len().min(MOST_KEPT));
    loop {
        let width = canvas.measure(&text, style.within(f32::INFINITY)).x;
        if width <= style.longest || kept == 0 {
            return text;
        }
        kept = ((kept as f32 * style.longest / width) as usize).min(kept - 1);
        let (head, tail) = (&letters[..kept / 3], &letters[letters.len() - (kept - kept / 3)..]);
        text = head.iter().chain(&['…']).chain(tail).collect();
    }
}

/// Writes the name of a vertical axis at the left of `area`, and returns the room that it takes.
pub(crate) fn side_title(canvas: &mut Canvas, area: Rect, title: &str) -> f32 {
    if title.is_empty() || area.width() < 200.0 {
        return 0.0;
    }
    let style = TextStyle { upright: true, ..canvas.ink.note().within(area.height()) };
    canvas.text(area.left_center(), Align2::LEFT_CENTER, title, style).width() + 6.0
}

/// The room that `foot_title` takes under `area`'s axis.
pub(crate) fn foot_height(area: Rect, title: &str) -> f32 {
    if title.is_empty() || area.height() < 160.0 { 0.0 } else { 15.0 }
}

/// Writes the name of `plot`'s horizontal axis at the bottom of `area`.
pub(crate) fn foot_title(canvas: &mut Canvas, area: Rect, plot: Rect, title: &str) {
    if foot_height(area, title) > 0.0 {
        let style = canvas.ink.note().within(plot.width());
        canvas.text(pos2(plot.center().x, area.bottom()), Align2::CENTER_BOTTOM, title, style);
    }
}
