//! Finds elements by where they are on screen.

use super::camera::Viewport;
use super::model::{Bounds, Trace};
use super::paint::Paint;
use egui::{Pos2, Rect, Vec2};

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
    let mut around = Bounds::NOTHING;
    trace.index.for_each_in(window, |position, element| {
        if !paints[position].is_muted() {
            around = around.union(element.bounds.drawn());
        }
    });
    around.overlaps(window).then(|| around.intersection(window))
}
