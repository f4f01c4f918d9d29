//! Finds elements by where they are on screen.

use super::coloring::Coloring;
use super::paint::Paint;
use super::subplots::Subplot;
use super::tracks::TrackLayout;
use crate::trace::model::{Bounds, Element, Node, Trace};
use egui::{Pos2, Rect, Vec2};
use std::cell::Cell;

/// How near, in points, the pointer must come to an element that is too small to hit.
const REACH: f32 = 4.0;
/// Bounds the work where millions of elements share the pixels under the pointer.
const MOST_CHUNKS: usize = 128;

/// Visits what a chunk draws in `window`, each element with its place in `layout`. A damaged chunk has nothing to find,
/// and drawing it reports the damage.
fn for_each_drawn(
    trace: &Trace,
    coloring: &Coloring,
    layout: &TrackLayout,
    chunk: usize,
    window: Bounds,
    mut visit: impl FnMut(&Element, Bounds, Paint),
) {
    let Ok(chunk) = trace.chunk(chunk) else { return };
    for (element, paint) in chunk.elements().zip(coloring.paint_chunk(&chunk)) {
        if let Some(placed) = layout.place(element.bounds.drawn())
            && paint != Paint::HIDDEN
            && placed.overlaps(window)
        {
            visit(&element, placed, paint);
        }
    }
}

/// The position of the element under `pointer`, or else of the nearest within reach. Highlighted ones come first.
pub(crate) fn pick(trace: &Trace, coloring: &Coloring, subplot: &Subplot, pointer: Pos2) -> Option<usize> {
    let Subplot { viewport, layout, .. } = *subplot;
    let window = viewport.covering(Rect::from_center_size(pointer, Vec2::splat(2.0 * REACH)));
    let distance = |bounds: Bounds| viewport.rect(bounds).distance_to_pos(pointer);
    let mut chunks: Vec<_> = trace.index.chunks_where(|node| layout.reaches(node.bounds, window)).collect();

    let placed = |chunk: usize| layout.place(trace.index.chunks()[chunk].bounds);
    crate::sort::by_float(&mut chunks, |&chunk| placed(chunk).map_or(-1.0, distance).into());
    let mut nearest = None;
    let mut least_distance = f32::INFINITY;
    for chunk in chunks.into_iter().take(MOST_CHUNKS) {
        for_each_drawn(trace, coloring, layout, chunk, window, |element, placed, paint| {
            let distance = distance(placed) + if paint.is_muted() { 2.0 * REACH } else { 0.0 };
            if distance < least_distance {
                least_distance = distance;
                nearest = Some(element.position);
            }
        });
    }
    nearest
}

/// The tightest box around what is drawn in `window` and not muted. Both are in heights.
pub(crate) fn squeeze(trace: &Trace, coloring: &Coloring, layout: &TrackLayout, window: Bounds) -> Option<Bounds> {
    let around = Cell::new(Bounds::NOTHING);
    let may_widen = |node: &Node| {
        let placed = layout.place(node.bounds).filter(|placed| placed.overlaps(window));
        placed.is_some_and(|placed| around.get().union(placed.intersection(window)) != around.get())
    };
    for chunk in trace.index.chunks_where(may_widen) {
        for_each_drawn(trace, coloring, layout, chunk, window, |_, placed, paint| {
            if !paint.is_muted() {
                around.set(around.get().union(placed.intersection(window)));
            }
        });
    }
    Some(around.get()).filter(|around| around.overlaps(window))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;
    use crate::views::settings;
    use crate::views::timeline::coloring::ColorChoice;

    #[test]
    fn a_squeeze_fits_what_is_highlighted_in_the_window() {
        let lit = Bounds { start: 13, end: 71, low: 5, high: 88 };
        let row = |index: i64| {
            let bounds = Bounds { start: index / 90, end: index / 90 + 1, low: index % 90, high: index % 90 + 1 };
            let name = if bounds.overlaps(lit) { "lit" } else { "dark" };
            format!("{},{},{},{},{name}\n", bounds.start, bounds.end, bounds.low, bounds.high)
        };
        let trace = read(format!("start,end,low,high,name\n{}", (0..9000).map(row).collect::<String>())).unwrap();
        let coloring =
            Coloring::new(&trace, ColorChoice::of(&trace, &settings::from_flags(&["--search", "lit"]))).unwrap();
        let until = |end| squeeze(&trace, &coloring, &TrackLayout::default(), Bounds { end, ..trace.extent() });
        assert_eq!(until(50), Some(Bounds { end: 50, ..lit }));
        assert_eq!(until(13), None);
    }
}
