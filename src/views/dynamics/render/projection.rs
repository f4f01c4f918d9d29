//! The camera of the overview and of the diagram.

use egui::{Pos2, Rect, pos2};
use glam::{DVec2, dvec2};

/// From data to points on the canvas. It has 64 bits, since a view of a few steps may lie millions of steps in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::views::dynamics) struct Projection {
    pub scale: DVec2,
    offset: DVec2,
}

impl Projection {
    /// The one that puts `data` at `point`.
    pub fn new(data: DVec2, point: Pos2, scale: DVec2) -> Self {
        Self { scale, offset: dvec2(point.x.into(), point.y.into()) - data * scale }
    }

    #[inline]
    pub fn project(&self, data: DVec2) -> Pos2 {
        let point = data * self.scale + self.offset;
        pos2(point.x as f32, point.y as f32)
    }

    pub fn unproject(&self, point: Pos2) -> DVec2 {
        (dvec2(point.x.into(), point.y.into()) - self.offset) / self.scale
    }

    /// Where `rect`, as `earlier` saw it, is now.
    pub fn reproject(&self, rect: Rect, earlier: &Self) -> Rect {
        Rect::from_two_pos(self.project(earlier.unproject(rect.min)), self.project(earlier.unproject(rect.max)))
    }
}
