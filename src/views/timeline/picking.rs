//! Finds elements by where they are on screen.

use super::camera::Viewport;
use super::paint::Paint;
use crate::trace::model::{Bounds, Node, Trace};
use egui::{Pos2, Rect, Vec2};
use std::cell::Cell;

/// How near, in points, the pointer must come to an element that is too small to hit.
const REACH: f32 = 4.0;
/// Bounds the work where millions of elements share the pixels under the pointer.
const MOST_LEAVES: usize = 500;

/// The position of the element under `pointer`, or else of the nearest within reach. Highlighted ones come first.
pub(crate) fn pick(trace: &Trace, paints: &[Paint], viewport: &Viewport, pointer: Pos2) -> Option<usize> {
    let window = viewport.covering(Rect::from_center_size(pointer, Vec2::splat(2.0 * REACH)));
    let mut leaves = Vec::new();
    trace.index.for_each_leaf(
        |node| node.bounds.overlaps(window),
        |leaf, node| leaves.push((viewport.rect(node.bounds).distance_sq_to_pos(pointer), leaf)),
    );
    leaves.sort_by(|a, b| a.0.total_cmp(&b.0));
    let candidates = leaves.into_iter().take(MOST_LEAVES).flat_map(|(_, leaf)| leaf).filter_map(|position| {
        let bounds = trace.elements()[position].bounds.drawn();
        (bounds.overlaps(window) && paints[position] != Paint::HIDDEN).then(|| {
            let penalty = if paints[position].is_muted() { 2.0 * REACH } else { 0.0 };
            (viewport.rect(bounds).distance_to_pos(pointer) + penalty, position)
        })
    });
    candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, position)| position)
}

/// The tightest box around what is drawn in `window` and not muted.
pub(crate) fn squeeze(trace: &Trace, paints: &[Paint], window: Bounds) -> Option<Bounds> {
    let around = Cell::new(Bounds::NOTHING);
    let may_widen = |node: &Node| {
        node.bounds.overlaps(window) && around.get().union(node.bounds.intersection(window)) != around.get()
    };
    trace.index.for_each_leaf(may_widen, |leaf, _| {
        let shown = leaf.filter(|&position| !paints[position].is_muted());
        let drawn = shown.map(|position| trace.elements()[position].bounds.drawn());
        let inside = drawn.filter(|bounds| bounds.overlaps(window)).map(|bounds| bounds.intersection(window));
        around.set(inside.fold(around.get(), Bounds::union));
    });
    Some(around.get()).filter(|around| around.overlaps(window))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;

    #[test]
    fn a_squeeze_fits_what_is_highlighted_in_the_window() {
        let rows: String =
            (0..9000).map(|at| format!("{},{},{},{}\n", at / 90, at / 90 + 1, at % 90, at % 90 + 1)).collect();
        let trace = read(format!("start,end,low,high\n{rows}")).unwrap();
        let lit = Bounds { start: 13, end: 71, low: 5, high: 88 };
        let paint = |bounds: Bounds| if bounds.overlaps(lit) { Paint::NO_NUMBER } else { Paint::NO_NUMBER.muted() };
        let paints: Vec<_> = trace.elements().iter().map(|element| paint(element.bounds)).collect();
        assert_eq!(squeeze(&trace, &paints, Bounds { end: 50, ..trace.extent() }), Some(Bounds { end: 50, ..lit }));
        assert_eq!(squeeze(&trace, &paints, Bounds { end: 13, ..trace.extent() }), None);
    }
}
