//! Line segments on the canvas: cutting them, and finding the one under the pointer.

use egui::{Pos2, Rect};

/// The part of a segment that lies inside `rect`.
#[inline]
pub(crate) fn clip([from, to]: [Pos2; 2], rect: Rect) -> Option<[Pos2; 2]> {
    if rect.contains(from) && rect.contains(to) {
        return Some([from, to]);
    }
    if !rect.intersects(Rect::from_two_pos(from, to)) {
        return None;
    }
    let mut enter = 0.0f32;
    let mut leave = 1.0f32;
    let along = to - from;
    for axis in (0..2).filter(|&axis| along[axis] != 0.0) {
        let [a, b] = [rect.min, rect.max].map(|side| (side[axis] - from[axis]) / along[axis]);
        enter = enter.max(a.min(b));
        leave = leave.min(a.max(b));
    }
    (enter < leave).then(|| [from + along * enter, from + along * leave])
}

pub(crate) fn distance_to_segment(point: Pos2, [from, to]: [Pos2; 2]) -> f32 {
    let along = to - from;
    let share = ((point - from).dot(along) / along.length_sq().max(1e-12)).clamp(0.0, 1.0);
    point.distance(from + along * share)
}

/// The item at the least distance, if that is within `reach`.
pub(crate) fn nearest<T>(items: impl Iterator<Item = (T, f32)>, reach: f32) -> Option<T> {
    items.filter(|&(_, distance)| distance <= reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(item, _)| item)
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::pos2;

    #[test]
    fn a_segment_is_cut_at_the_sides_it_crosses() {
        let rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(10.0, 10.0));
        assert_eq!(clip([pos2(-10.0, 0.0), pos2(30.0, 10.0)], rect), Some([pos2(0.0, 2.5), pos2(10.0, 5.0)]));
        assert_eq!(clip([pos2(-5.0, 2.0), pos2(2.0, -5.0)], rect), None);
    }
}
