//! The words of a tour: one line under the picture, or several on a card over it.

use crate::canvas::{Canvas, TextStyle};
use egui::{Align2, Rect, Stroke, pos2, vec2};

const CAPTION_HEIGHT: f32 = 46.0;
/// How much of the background covers the picture behind a card.
const VEIL_OPACITY: f32 = 0.55;
/// The size of a card's text, as a share of the picture's height.
const CARD_TEXT_SHARE: f32 = 0.028;
const HEADING_FACTOR: f32 = 1.6;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Caption {
    /// With a line break it is a card, whose first line is its heading.
    pub text: String,
    pub opacity: f32,
}

impl Caption {
    /// Runs `draw` on the canvas less a strip for the caption, which therefore hides neither data nor axes.
    pub fn under<T>(caption: Option<&Self>, canvas: &mut Canvas, draw: impl FnOnce(&mut Canvas) -> T) -> T {
        let Some(caption) = caption else { return draw(canvas) };
        let whole = canvas.area;
        let height = CAPTION_HEIGHT.min(whole.height() / 8.0);
        canvas.area = canvas.snap(whole.with_max_y(whole.bottom() - height));
        let drawn = canvas.clipped(canvas.area, draw);
        canvas.area = whole;
        match caption.text.split_once('\n') {
            Some((heading, body)) => draw_card(canvas, heading, body, caption.opacity),
            None => caption.draw_line(canvas, whole.with_min_y(whole.bottom() - height)),
        }
        drawn
    }

    fn draw_line(&self, canvas: &mut Canvas, strip: Rect) {
        let style = TextStyle::new(strip.height() * 0.42, canvas.colors.text.gamma_multiply(self.opacity));
        let room = strip.width() - strip.height();
        let squeeze = (0.98 * room / canvas.measure(&self.text, style).x).clamp(0.55, 1.0);
        let style = TextStyle { size: style.size * squeeze, ..style }.within(room);
        canvas.text(strip.lerp_inside([0.5, 0.42]), Align2::CENTER_CENTER, &self.text, style);
    }
}

fn draw_card(canvas: &mut Canvas, heading: &str, body: &str, opacity: f32) {
    const MOST_PARAGRAPHS: usize = 8;
    let area = canvas.area;
    let colors = canvas.colors;
    let size = (CARD_TEXT_SHARE * area.height().min(area.width() * 9.0 / 16.0)).max(1.0);
    let style = TextStyle::new(size, colors.text.gamma_multiply(opacity)).within(0.72 * area.width());
    let heading_style =
        TextStyle { size: HEADING_FACTOR * size, color: colors.accent.gamma_multiply(opacity), ..style };

    // Each line with its style and its distance from the top.
    let mut lines = vec![(heading.to_owned(), heading_style, 0.0)];
    let mut height = 1.3 * heading_style.size;
    for paragraph in body.lines().take(MOST_PARAGRAPHS) {
        height += 0.6 * size;
        for line in canvas.wrapped(paragraph, style, 2) {
            lines.push((line, style, height));
            height += 1.3 * size;
        }
    }
    let width = lines.iter().map(|(line, style, _)| canvas.measure(line, *style).x).fold(0.0, f32::max);
    let text = Rect::from_center_size(area.center(), vec2(width, height));

    canvas.fill(area, colors.background.gamma_multiply(VEIL_OPACITY * opacity));
    let edge = Stroke::new(1.0, colors.line.gamma_multiply(opacity));
    canvas.rect(text.expand2(vec2(2.0, 1.4) * size), 0.5 * size, colors.background.gamma_multiply(opacity), edge);
    for (line, style, top) in lines {
        canvas.text(pos2(text.left(), text.top() + top), Align2::LEFT_TOP, &line, style);
    }
}
