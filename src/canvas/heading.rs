//! The line at the top of every picture: a title, and a few facts after it.

use super::{Canvas, TextStyle};
use egui::{Align2, Rect, Vec2, vec2};

pub(crate) const HEIGHT: f32 = 24.0;
/// Kept free around everything on a canvas that is not bare.
pub(crate) const MARGIN: Vec2 = vec2(14.0, 7.0);
const GAP: f32 = 12.0;

pub(crate) fn title(canvas: &mut Canvas, row: Rect, title: &str, facts: &[String]) {
    write(canvas, row, title, canvas.colors.title(), facts);
}

/// Over one part of a picture.
pub(crate) fn subtitle(canvas: &mut Canvas, row: Rect, title: &str, facts: &[String]) {
    write(canvas, row, title, TextStyle::new(14.0, canvas.colors.text), facts);
}

fn write(canvas: &mut Canvas, row: Rect, title: &str, style: TextStyle, facts: &[String]) {
    let title = canvas.text(row.left_center(), Align2::LEFT_CENTER, title, style.within(row.width()));
    let at = title.right_center() + vec2(GAP, (style.size - 13.0) / 2.0);
    let note = canvas.colors.note();
    let room = row.right() - at.x;
    if room > 3.0 * GAP {
        let text = fitting(facts, |text| canvas.measure(text, note).x <= room);
        canvas.text(at, Align2::LEFT_CENTER, &text, note.within(room));
    }
}

/// A fact without room is left out whole, since half a number misleads. If none has room, the first is cut short.
fn fitting(facts: &[String], fits: impl Fn(&str) -> bool) -> String {
    let mut text = String::new();
    for fact in facts.iter().filter(|fact| !fact.is_empty()) {
        let longer = if text.is_empty() { fact.clone() } else { format!("{text} · {fact}") };
        if fits(&longer) {
            text = longer;
        }
    }
    if text.is_empty() { facts.first().cloned().unwrap_or_default() } else { text }
}

#[cfg(test)]
mod tests {
    #[test]
    fn facts_are_left_out_whole() {
        let facts = ["3 edges", "", "1,234,567 steps", "done"].map(str::to_owned);
        let within = |letters| super::fitting(&facts, |text| text.chars().count() <= letters);
        assert_eq!([99, 20, 2].map(within), ["3 edges · 1,234,567 steps · done", "3 edges · done", "3 edges"]);
    }
}
