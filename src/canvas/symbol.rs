//! Small shapes that mark a point or stand for a kind of thing in a legend.

use super::Canvas;
use egui::{Color32, Pos2, Rect, Stroke, Vec2, vec2};
use std::f32::consts::TAU;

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
