//! A note in a box, with a line to the part of the picture that it is about.

use super::{Canvas, TextStyle};
use egui::{Align2, Rect, Stroke, Vec2, pos2, vec2};

const TEXT_SIZE: f32 = 15.0;
const WIDEST_TEXT: f32 = 330.0;
const MOST_LINES: usize = 6;
const PADDING: Vec2 = vec2(12.0, 8.0);
/// Between a note and its target.
const DISTANCE: f32 = 30.0;
/// A smaller target is outlined at this size.
const SMALLEST_TARGET: f32 = 10.0;

/// Outlines `target` and writes `text` beside it, inside `plot` and if possible off the `taken` notes, which it joins.
/// A target that is out of sight gets no note.
pub(crate) fn draw(canvas: &mut Canvas, plot: Rect, target: Rect, text: &str, taken: &mut Vec<Rect>) {
    if !target.intersects(plot) {
        return;
    }
    let colors = canvas.colors;
    let target = target.intersect(plot);
    let target = Rect::from_center_size(target.center(), target.size().max(Vec2::splat(SMALLEST_TARGET)));
    let style = TextStyle::new(TEXT_SIZE, colors.text).within(WIDEST_TEXT.min(plot.width() - 4.0 * PADDING.x));
    let lines = canvas.wrapped(text, style, MOST_LINES);
    let line_height = 1.3 * TEXT_SIZE;
    let width = lines.iter().map(|line| canvas.measure(line, style).x).fold(0.0, f32::max);
    let note = place(vec2(width, line_height * lines.len() as f32) + 2.0 * PADDING, target, plot.shrink(8.0), taken);
    taken.push(note);

    let tip = target.expand(3.0).clamp(note.center());
    // The data may have the accent's colour. That of text, with an edge, stands out from any.
    for stroke in [Stroke::new(7.0, colors.background), Stroke::new(2.5, colors.text)] {
        canvas.rect(target.expand(3.0), 2.0, egui::Color32::TRANSPARENT, stroke);
        canvas.line(note.clamp(tip), tip, stroke);
    }
    canvas.rect(note, 6.0, colors.faded(colors.text, 0.05), Stroke::new(1.5, colors.accent));
    for (index, line) in lines.iter().enumerate() {
        let at = note.min + PADDING + vec2(0.0, (index as f32 + 0.5) * line_height);
        canvas.text(at, Align2::LEFT_CENTER, line, style);
    }
}

/// The first of the places around `target` that covers least of it and of other notes.
fn place(size: Vec2, target: Rect, room: Rect, taken: &[Rect]) -> Rect {
    let around = target.expand(DISTANCE);
    let mut candidates = [
        Align2::LEFT_CENTER.anchor_size(around.right_center() - vec2(0.0, DISTANCE), size),
        Align2::RIGHT_CENTER.anchor_size(around.left_center() - vec2(0.0, DISTANCE), size),
        Align2::CENTER_BOTTOM.anchor_size(around.center_top(), size),
        Align2::CENTER_TOP.anchor_size(around.center_bottom(), size),
    ];
    // A flat target lies in a row, and is compared with its neighbours there. Its note goes toward the middle.
    if target.width() > target.height() {
        candidates.rotate_left(2);
        if target.center().y < room.center().y {
            candidates.swap(0, 1);
        }
    }
    let inside = |note: Rect| {
        let corner = note.min.min(room.max - size).max(room.min);
        Rect::from_min_size(pos2(corner.x.round(), corner.y.round()), size)
    };
    let covered = |note: &Rect| -> f32 {
        let overlaps = taken.iter().copied().chain([target.expand(DISTANCE / 2.0)]).map(|other| other.intersect(*note));
        overlaps.filter(Rect::is_positive).map(|overlap| overlap.area()).sum()
    };
    candidates.map(inside).into_iter().min_by(|a, b| covered(a).total_cmp(&covered(b))).unwrap_or(target)
}

impl Canvas {
    /// `text` broken at spaces into lines of its style's length. The last of `most_lines` takes all the rest.
    pub fn wrapped(&self, text: &str, style: TextStyle, most_lines: usize) -> Vec<String> {
        let fits = |line: &str| self.measure(line, style.within(f32::INFINITY)).x <= style.longest;
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            let is_full = lines.len() == most_lines;
            match lines.last_mut() {
                Some(line) if is_full || fits(&format!("{line} {word}")) => *line += &format!(" {word}"),
                _ => lines.push(word.to_owned()),
            }
        }
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_stays_in_the_plot_and_off_its_target_and_other_notes() {
        let room = Rect::from_min_size(pos2(0.0, 0.0), vec2(600.0, 400.0));
        let target = Rect::from_min_size(pos2(560.0, 200.0), vec2(20.0, 20.0));
        let first = place(vec2(200.0, 50.0), target, room, &[]);
        let second = place(vec2(200.0, 50.0), target, room, &[first]);
        assert!([first, second].iter().all(|note| room.contains_rect(*note) && !note.intersects(target)));
        assert!(!first.intersects(second));
    }
}
