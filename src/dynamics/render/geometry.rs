//! Cameras and line segments.

use egui::{Pos2, Rect, pos2};
use glam::{DVec2, dvec2};

/// From data to points on the canvas. It has 64 bits, since a view of a few steps may lie millions of steps in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::dynamics) struct Projection {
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

/// The part of a segment that lies inside `rect`.
#[inline]
pub(super) fn clip([from, to]: [Pos2; 2], rect: Rect) -> Option<[Pos2; 2]> {
    if rect.contains(from) && rect.contains(to) {
        return Some([from, to]);
    }
    if !rect.intersects(Rect::from_two_pos(from, to)) {
        return None;
    }
    let (mut enter, mut leave, along) = (0.0f32, 1.0f32, to - from);
    for axis in (0..2).filter(|&axis| along[axis] != 0.0) {
        let [a, b] = [rect.min, rect.max].map(|side| (side[axis] - from[axis]) / along[axis]);
        (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
    }
    (enter < leave).then(|| [from + along * enter, from + along * leave])
}

pub(super) fn distance_to_segment(point: Pos2, [from, to]: [Pos2; 2]) -> f32 {
    let along = to - from;
    let share = ((point - from).dot(along) / along.length_sq().max(1e-12)).clamp(0.0, 1.0);
    point.distance(from + along * share)
}

/// The item at the least distance, if that is within `reach`.
pub(super) fn nearest<T>(items: impl Iterator<Item = (T, f32)>, reach: f32) -> Option<T> {
    items.filter(|&(_, distance)| distance <= reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(item, _)| item)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_segment_is_cut_at_the_sides_it_crosses() {
        let rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(10.0, 10.0));
        assert_eq!(clip([pos2(-10.0, 0.0), pos2(30.0, 10.0)], rect), Some([pos2(0.0, 2.5), pos2(10.0, 5.0)]));
        assert_eq!(clip([pos2(-5.0, 2.0), pos2(2.0, -5.0)], rect), None);
    }
}
