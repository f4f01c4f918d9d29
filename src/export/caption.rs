//! The line of text under a tour's picture.

use crate::canvas::{Canvas, TextStyle};
use egui::{Align2, Rect};

const CAPTION_HEIGHT: f32 = 46.0;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Caption {
    pub text: String,
    pub opacity: f32,
}

impl Caption {
    /// Runs `draw` on the canvas less a strip for the caption, which therefore hides neither data nor axes.
    pub fn under<T>(caption: Option<&Self>, canvas: &mut Canvas, draw: impl FnOnce(&mut Canvas) -> T) -> T {
        let Some(Self { text, opacity }) = caption else { return draw(canvas) };
        let whole = canvas.area;
        let height = CAPTION_HEIGHT.min(whole.height() / 8.0);
        canvas.area = canvas.snap(whole.with_max_y(whole.bottom() - height));
        let drawn = canvas.clipped(canvas.area, draw);
        canvas.area = whole;

        let strip = Rect::from_x_y_ranges(whole.x_range(), whole.bottom() - height..=whole.bottom());
        let style = TextStyle::new(height * 0.42, canvas.colors.text.gamma_multiply(*opacity));
        let room = strip.width() - height;
        let squeeze = (0.98 * room / canvas.measure(text, style).x).clamp(0.55, 1.0);
        let style = TextStyle { size: style.size * squeeze, ..style }.within(room);
        canvas.text(strip.lerp_inside([0.5, 0.42]), Align2::CENTER_CENTER, text, style);
        drawn
    }
}
