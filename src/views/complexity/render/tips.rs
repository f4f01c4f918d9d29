//! Each series' name, where its curve ends.

use super::ComplexityPlot;
use super::palette::{MOST_COLORS, verdict_sentence};
use crate::canvas::{Canvas, Labels, TextStyle, callout};
use egui::{Align2, Pos2, Rect, Vec2, pos2};

const LONGEST_NAME: f32 = 170.0;
const ROW_HEIGHT: f32 = 16.0;
/// Between a marker's centre and its name.
const GAP: f32 = 8.0;
/// Curves of one class end at nearly one place, so their names go down beside it, up to this many on each side.
const MOST_ROWS: u8 = 8;

/// Where one series' curves end.
pub(super) struct Tip {
    pub series: usize,
    /// Around the ends of all its estimators and windows.
    pub ends: Rect,
}

pub(super) fn name(content: &ComplexityPlot, canvas: &mut Canvas, plot: Rect, tips: &[Tip]) {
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
