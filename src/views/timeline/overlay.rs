//! What is drawn over the picture to show the selection and the pointer.

use super::chart::Layout;
use super::panes::Pane;
use super::pointing::{Drag, HeaderButton};
use super::state::Timeline;
use crate::canvas::Canvas;
use crate::trace::model::Bounds;
use egui::{Color32, Pos2, Rect, Stroke, Vec2, pos2, vec2};

impl Timeline {
    pub(super) fn draw_overlay(&self, canvas: &mut Canvas) {
        self.outline_element(canvas, self.screen.pointing.hovered, canvas.colors.text);
        self.outline_element(canvas, self.selected_element(), canvas.colors.accent);
        self.outline_hovered_cluster(canvas);
        self.draw_selection(canvas);
        self.draw_hairline(canvas);
        self.draw_hovered_header(canvas);
        self.draw_scroll_bar(canvas);
    }

    fn outline_element(&self, canvas: &mut Canvas, position: Option<usize>, color: Color32) {
        let Some(bounds) = position.and_then(|position| self.bounds_at(position)) else { return };
        let pane = self.panes().of(bounds);
        let Some(rect) = pane.rect(bounds).map(|rect| rect.intersect(canvas.area.expand(8.0))) else { return };
        if rect.is_negative() {
            return;
        }
        let rect = Rect::from_center_size(rect.center(), rect.size().max(Vec2::splat(5.0)));
        canvas.clipped(pane.area, |canvas| {
            canvas.outline(rect.expand(1.5), Stroke::new(1.5, canvas.colors.background));
            canvas.outline(rect, Stroke::new(1.5, color));
        });
    }

    fn outline_hovered_cluster(&self, canvas: &mut Canvas) {
        let hovered = self.analysis.clustering.grouping().zip(self.screen.pointing.hovered);
        let cluster = hovered.map(|(grouping, at)| grouping.cluster_at(at)).filter(|cluster| cluster.members > 1);
        let Some(cluster) = cluster else { return };
        for (pane, _) in self.plots() {
            let outline = pane.rect(cluster.outline).map(|outline| outline.intersect(pane.plot.expand(8.0)));
            let Some(outline) = outline.filter(|outline| !outline.is_negative()) else { continue };
            canvas.clipped(pane.plot.expand(2.0), |canvas| {
                canvas.outline(outline, Stroke::new(4.0, canvas.colors.background));
                canvas.outline(outline, Stroke::new(2.0, canvas.colors.text));
            });
        }
    }

    /// Only the part under the picture is tinted: a tint over the picture would falsify its colours.
    fn draw_selection(&self, canvas: &mut Canvas) {
        let Some(selected) = self.selected_box().filter(|_| !canvas.bare) else { return };
        let is_pinned = self.layout.pinned_end.is_some_and(|end| selected.high <= end * self.layout.line_height());
        let pinned = self.panes().pinned.filter(|_| is_pinned);
        for (pane, layout) in self.plots() {
            self.draw_selection_on(canvas, &pinned.unwrap_or(pane), layout, selected);
        }
    }

    fn draw_selection_on(&self, canvas: &mut Canvas, pane: &Pane, layout: &Layout, selected: Bounds) {
        let colors = canvas.colors;
        let column = layout.column();
        let boxed = pane.viewport.rect(selected).intersect(canvas.area.expand(8.0));
        let band = Rect::from_x_y_ranges(boxed.x_range(), column.y_range());
        let (outline, clip) = if self.settings.select_rows.is_some() { (boxed, pane.area) } else { (band, column) };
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
    fn draw_hairline(&self, canvas: &mut Canvas) {
        let Some(at) = self.screen.pointing.on_bar else { return };
        let (_, layout) = self.plots()[self.panes().region_at(at).unwrap_or(0)];
        let hairline = Stroke::new(1.0, canvas.colors.text);
        if layout.row_bar.contains(at) {
            canvas.line(pos2(layout.plot.left(), at.y), pos2(layout.row_bar.right(), at.y), hairline);
        } else {
            canvas.line(pos2(at.x, layout.plot.top()), pos2(at.x, layout.column().bottom()), hairline);
        }
    }

    fn draw_hovered_header(&self, canvas: &mut Canvas) {
        let colors = canvas.colors;
        let pointing = &self.screen.pointing;
        if let Some(Drag::Track { header, target }) = pointing.drag {
            canvas.fill(header.rect, colors.accent.gamma_multiply(0.2));
            if let Some(target) = self.screen.headers.iter().find(|other| Some(other.node) == target) {
                let pane = self.panes().at(target.rect.center());
                let mut around = self.layout.slots_at(pane.line_at(target.rect.center().y));
                let slot = around.find(|&slot| self.layout.slots[slot].node == target.node);
                let span = slot.map_or(target.rect.y_range(), |slot| pane.span(&self.layout.slots[slot].lines));
                let y =
                    pane.area.y_range().clamp(if target.rect.top() < header.rect.top() { span.min } else { span.max });
                canvas.line(pos2(target.rect.left(), y), pos2(pane.area.right(), y), Stroke::new(2.0, colors.accent));
            }
        } else if let Some(header) = pointing.header {
            canvas.rect(header.rect, 3.0, colors.text.gamma_multiply(0.07), Stroke::NONE);
            for (button, rect) in HeaderButton::all_on(header) {
                let is_hovered = pointing.button == Some(button);
                let is_on = button == HeaderButton::Pin && header.is_pinned;
                canvas.fill(rect, colors.faded(colors.text, if is_hovered { 0.28 } else { 0.14 }));
                draw_icon(canvas, button, rect.center(), if is_on { colors.accent } else { colors.text });
            }
        }
    }

    fn draw_scroll_bar(&self, canvas: &mut Canvas) {
        let Some(thumb) = self.scroll_thumb() else { return };
        let colors = canvas.colors;
        let is_dragged = matches!(self.screen.pointing.drag, Some(Drag::ScrollBar));
        let slim = |rect: Rect| rect.shrink2(vec2(4.0, 0.0));
        canvas.rect(slim(self.screen.layout.scroll_bar), 3.0, colors.faded(colors.text, 0.07), Stroke::NONE);
        canvas.rect(slim(thumb), 3.0, colors.faded(colors.text, if is_dragged { 0.7 } else { 0.4 }), Stroke::NONE);
    }
}

fn draw_icon(canvas: &mut Canvas, button: HeaderButton, centre: Pos2, color: Color32) {
    let strokes: &[&[[f32; 2]]] = match button {
        // A sum sign, an arrow up to a bar, and a cross.
        HeaderButton::Select => &[&[[3.5, -4.0], [-3.0, -4.0], [0.5, 0.0], [-3.0, 4.0], [3.5, 4.0]]],
        HeaderButton::Pin => {
            &[&[[-4.0, -4.0], [4.0, -4.0]], &[[-3.0, 1.0], [0.0, -2.0], [3.0, 1.0]], &[[0.0, -2.0], [0.0, 4.5]]]
        }
        HeaderButton::Hide => &[&[[-3.5, -3.5], [3.5, 3.5]], &[[-3.5, 3.5], [3.5, -3.5]]],
    };
    for stroke in strokes {
        canvas.polyline(stroke.iter().map(|&point| centre + Vec2::from(point)).collect(), Stroke::new(1.3, color));
    }
}
