//! What is drawn over the picture to show the selection and the pointer.

use crate::canvas::Canvas;
use crate::store::Store;
use crate::trace::model::Bounds;
use crate::views::timeline::chart::ChartLayout;
use crate::views::timeline::state::State;
use crate::views::timeline::subplots::Subplot;
use egui::{Color32, Pos2, Rect, Stroke, Vec2, pos2};

/// `hovered` is the position of the element under the pointer, and `on_bar` where the pointer is if that is on a bar.
pub(super) fn draw(canvas: &mut Canvas, state: &State, store: &Store, hovered: Option<usize>, on_bar: Option<Pos2>) {
    outline_element(canvas, state, hovered, canvas.colors.text);
    outline_element(canvas, state, store.selected_position(), canvas.colors.accent);
    outline_cluster(canvas, state, hovered);
    if let Some(selected) = state.selected_box(&store.selection).filter(|_| !canvas.bare) {
        let is_pinned = state.layout.pinned_end.is_some_and(|end| selected.high <= end * state.layout.line_height());
        let pinned = state.subplots().pinned.filter(|_| is_pinned);
        for (subplot, layout) in state.plots() {
            draw_selection(canvas, state, &pinned.unwrap_or(subplot), layout, selected);
        }
    }
    on_bar.into_iter().for_each(|at| draw_hairline(canvas, state.plot_at(at).1, at));
}

fn outline_element(canvas: &mut Canvas, state: &State, position: Option<usize>, color: Color32) {
    let Some(bounds) = position.and_then(|position| state.bounds_at(position)) else { return };
    let subplot = state.subplots().of(bounds);
    let Some(rect) = subplot.rect(bounds).map(|rect| rect.intersect(canvas.area.expand(8.0))) else { return };
    if rect.is_negative() {
        return;
    }
    let rect = Rect::from_center_size(rect.center(), rect.size().max(Vec2::splat(5.0)));
    canvas.clipped(subplot.area, |canvas| {
        canvas.outline(rect.expand(1.5), Stroke::new(1.5, canvas.colors.background));
        canvas.outline(rect, Stroke::new(1.5, color));
    });
}

fn outline_cluster(canvas: &mut Canvas, state: &State, hovered: Option<usize>) {
    let hovered = state.grouping.as_ref().zip(hovered);
    let cluster = hovered.map(|(grouping, at)| grouping.cluster_at(at)).filter(|cluster| cluster.members > 1);
    let Some(cluster) = cluster else { return };
    for (subplot, _) in state.plots() {
        let outline = subplot.rect(cluster.outline).map(|outline| outline.intersect(subplot.plot.expand(8.0)));
        let Some(outline) = outline.filter(|outline| !outline.is_negative()) else { continue };
        canvas.clipped(subplot.plot.expand(2.0), |canvas| {
            canvas.outline(outline, Stroke::new(4.0, canvas.colors.background));
            canvas.outline(outline, Stroke::new(2.0, canvas.colors.text));
        });
    }
}

/// Only the part under the picture is tinted: a tint over the picture would falsify its colours.
fn draw_selection(canvas: &mut Canvas, state: &State, subplot: &Subplot, layout: &ChartLayout, selected: Bounds) {
    let colors = canvas.colors;
    let column = layout.column();
    let boxed = subplot.viewport.rect(selected).intersect(canvas.area.expand(8.0));
    let band = Rect::from_x_y_ranges(boxed.x_range(), column.y_range());
    let (outline, clip) = if state.settings.select_rows.is_some() { (boxed, subplot.area) } else { (band, column) };
    if outline.is_negative() {
        return;
    }
    canvas.clipped(layout.under, |canvas| canvas.fill(band, colors.accent.gamma_multiply(0.16)));
    canvas.clipped(clip.expand(1.0), |canvas| {
        canvas.outline(outline, Stroke::new(4.0, colors.background));
        canvas.outline(outline, Stroke::new(2.0, colors.accent));
    });
}

/// From a hovered bar across the picture.
fn draw_hairline(canvas: &mut Canvas, layout: &ChartLayout, at: Pos2) {
    let hairline = Stroke::new(1.0, canvas.colors.text);
    if layout.row_bar.contains(at) {
        canvas.line(pos2(layout.plot.left(), at.y), pos2(layout.row_bar.right(), at.y), hairline);
    } else {
        canvas.line(pos2(at.x, layout.plot.top()), pos2(at.x, layout.column().bottom()), hairline);
    }
}
