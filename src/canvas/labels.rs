//! Labels over a busy picture. Each has a backing, and one that would touch an earlier one is left out.

use super::{Canvas, TextStyle};
use egui::{Align2, Pos2, Rect, Stroke, Vec2, vec2};

pub(crate) struct Labels {
    bounds: Rect,
    taken: Vec<Rect>,
}

const ABOVE: (Align2, Vec2) = (Align2::CENTER_BOTTOM, Vec2::UP);
const BELOW: (Align2, Vec2) = (Align2::CENTER_TOP, Vec2::DOWN);
const RIGHT: (Align2, Vec2) = (Align2::LEFT_CENTER, Vec2::RIGHT);
const LEFT: (Align2, Vec2) = (Align2::RIGHT_CENTER, Vec2::LEFT);

impl Labels {
    pub fn new(bounds: Rect) -> Self {
        Self { bounds, taken: Vec::new() }
    }

    pub fn keep_clear(&mut self, rect: Rect) {
        self.taken.push(rect);
    }

    /// Takes `rect` for text that the caller writes, if it is free and within the bounds.
    pub fn claim(&mut self, rect: Rect) -> bool {
        let is_free = self.bounds.contains_rect(rect) && !self.taken.iter().any(|taken| taken.intersects(rect));
        self.taken.extend(is_free.then_some(rect));
        is_free
    }

    /// Each of these returns whether there was room.
    pub fn above(&mut self, canvas: &mut Canvas, at: Pos2, gap: f32, text: &str, style: TextStyle) -> bool {
        self.place(canvas, [ABOVE, LEFT, RIGHT, BELOW].map(|(align, way)| (align, at + way * gap)), text, style)
    }

    pub fn beside(&mut self, canvas: &mut Canvas, at: Pos2, gap: f32, text: &str, style: TextStyle) -> bool {
        self.place(canvas, [RIGHT, LEFT].map(|(align, way)| (align, at + way * gap)), text, style)
    }

    pub fn on(&mut self, canvas: &mut Canvas, spots: [Pos2; 3], text: &str, style: TextStyle) -> bool {
        self.place(canvas, spots.map(|at| (Align2::CENTER_CENTER, at)), text, style)
    }

    /// In the first of `spots` that is free.
    pub fn place(
        &mut self,
        canvas: &mut Canvas,
        spots: impl IntoIterator<Item = (Align2, Pos2)>,
        text: &str,
        style: TextStyle,
    ) -> bool {
        let size = canvas.measure(text, style) + vec2(5.0, 0.0);
        let mut rects = spots.into_iter().map(|(align, at)| align.anchor_size(at, size));
        let Some(rect) = rects.find(|&rect| !text.is_empty() && self.claim(rect)) else { return false };
        canvas.rect(rect, 3.0, canvas.colors.background.gamma_multiply(0.85), Stroke::NONE);
        canvas.text(rect.center(), Align2::CENTER_CENTER, text, style);
        true
    }
}
