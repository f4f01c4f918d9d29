//! The pointer over the tracks' headers and over the scroll bar.

use crate::views::axis_range::AxisRange;
use crate::views::timeline::chart::Header;
use crate::views::timeline::pointing::{Drag, HeaderButton};
use crate::views::timeline::state::Timeline;
use crate::views::timeline::tracks::Arrangement;
use crate::views::{wheel_doublings, widgets};
use egui::{CursorIcon, PointerButton, Pos2, Response, Ui};

/// How far the tracks scroll for a turn of the wheel that would double a zoom.
const POINTS_PER_DOUBLING: f32 = 200.0;

impl Timeline {
    pub(super) fn handle_headers(&mut self, ui: &Ui, canvas: &Response) {
        let layout = self.screen.layout;
        let pointer = canvas.hover_pos();
        if pointer.is_some_and(|at| layout.offset_axis.contains(at) || layout.scroll_bar.contains(at)) {
            self.scroll_by(-POINTS_PER_DOUBLING * wheel_doublings(ui));
        }
        let pressed_at = ui.input(|input| input.pointer.press_origin());
        if let Some(at) = pressed_at.filter(|_| canvas.drag_started_by(PointerButton::Primary)) {
            if layout.scroll_bar.contains(at) {
                self.screen.pointing.drag = Some(Drag::ScrollBar);
            } else if let Some(header) = self.header_at(at) {
                self.screen.pointing.drag = Some(Drag::Track { header, target: None });
            }
        }
        match self.screen.pointing.drag {
            Some(Drag::ScrollBar) => self.drag_scroll_bar(canvas),
            Some(Drag::Track { header, target }) => self.drag_track(canvas, header, target),
            _ if canvas.clicked() && pointer.is_some_and(|at| layout.scroll_bar.contains(at)) => {
                self.drag_scroll_bar(canvas);
            }
            _ => {}
        }
        self.hover_header(canvas, pointer.filter(|_| !canvas.dragged()));
    }

    fn header_at(&self, point: Pos2) -> Option<Header> {
        self.screen.headers.iter().find(|header| header.rect.contains(point)).copied()
    }

    fn drag_scroll_bar(&mut self, canvas: &Response) {
        let Some((thumb, pointer)) = self.scroll_thumb().zip(canvas.interact_pointer_pos()) else { return };
        let rail = self.screen.layout.scroll_bar;
        let share = (pointer.y - rail.top() - thumb.height() / 2.0) / (rail.height() - thumb.height()).max(1.0);
        self.scroll_to(share.into());
    }

    fn drag_track(&mut self, canvas: &Response, header: Header, target: Option<usize>) {
        if canvas.drag_stopped() {
            let mut settings = self.settings.clone();
            if let Some((target, arrangement)) = target.zip(Arrangement::new(&self.tracks, &settings).ok()) {
                arrangement.move_to(&self.tracks, &mut settings, header.node, target);
            }
            return self.change(settings);
        }
        canvas.ctx.set_cursor_icon(CursorIcon::Grabbing);
        let Some(pointer) = canvas.interact_pointer_pos() else { return };
        let parent = |node: usize| self.tracks.nodes[node].parent;
        let under = self.layout.slots_at(self.panes().at(pointer).line_at(pointer.y));
        let sibling = under.map(|slot| &self.layout.slots[slot]).find(|slot| {
            slot.is_pinned == header.is_pinned && (slot.is_pinned || parent(slot.node) == parent(header.node))
        });
        let target = sibling.map(|slot| slot.node).or(target).filter(|&node| node != header.node);
        self.screen.pointing.drag = Some(Drag::Track { header, target });
    }

    fn hover_header(&mut self, canvas: &Response, pointer: Option<Pos2>) {
        let header = pointer.and_then(|at| self.header_at(at));
        let mut buttons = header.into_iter().flat_map(HeaderButton::all_on);
        let button = buttons.find(|(_, rect)| pointer.is_some_and(|at| rect.contains(at))).map(|(button, _)| button);
        self.screen.pointing.header = header;
        self.screen.pointing.button = button;
        let Some(header) = header else { return };
        canvas.ctx.set_cursor_icon(CursorIcon::PointingHand);
        widgets::tooltip(canvas, |ui| {
            widgets::name(ui, &self.tracks.path(header.node, " › "));
            ui.weak(match button {
                Some(HeaderButton::Select) => "Select this track, and sum it up",
                Some(HeaderButton::Pin) if header.is_pinned => "Unpin",
                Some(HeaderButton::Pin) => "Pin to the top",
                Some(HeaderButton::Hide) => "Hide. The panel brings it back",
                None if header.can_toggle => "Click to collapse or expand, drag to move",
                None => "Drag to move",
            });
        });
        if canvas.clicked() {
            self.click_header(header, button);
            canvas.ctx.request_repaint();
        }
    }

    fn click_header(&mut self, header: Header, button: Option<HeaderButton>) {
        let mut settings = self.settings.clone();
        match button {
            Some(HeaderButton::Select) => {
                let slot = self.layout.slots.iter().find(|slot| slot.node == header.node);
                settings.select = settings.select.or(Some(self.whole.time));
                settings.select_rows = slot.map(|slot| AxisRange::over(slot.lines.start, slot.lines.end, 0));
            }
            Some(HeaderButton::Pin) => Arrangement::toggle(&self.tracks, &mut settings.pin, header.node),
            Some(HeaderButton::Hide) => Arrangement::toggle(&self.tracks, &mut settings.hide, header.node),
            None if header.can_toggle => Arrangement::toggle(&self.tracks, &mut settings.collapse, header.node),
            None => {}
        }
        self.screen.pointing.header = None;
        self.change(settings);
    }
}
