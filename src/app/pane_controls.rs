//! Opening, choosing and closing panes.

use super::command::Command;
use super::shell::{App, LeaveRequest, OpeningPane};
use crate::catalog::VIEWS;
use crate::jobs::Task;
use crate::store::DataKind;
use crate::views::{Side, ViewKind, widgets};
use egui::{Align2, Button, Rect, Ui, Vec2};

impl App {
    /// Makes the view in the background, and then gives it half of the pane at `index`.
    fn open_pane(&mut self, kind: &'static ViewKind, index: usize, side: Side) {
        let Some(panes) = self.panes() else { return };
        match panes.settings().check_room() {
            Ok(()) => self.opening_pane = Some(OpeningPane { task: Task::spawn(panes.prepare(kind)), index, side }),
            Err(error) => self.notices.fail(error),
        }
        self.context.request_repaint();
    }

    pub fn poll_opening_pane(&mut self) {
        let Some(OpeningPane { task, index, side }) = &mut self.opening_pane else { return };
        let Some(outcome) = task.poll_unless_cancelled() else { return self.context.request_repaint_after_secs(0.05) };
        let (index, side) = (*index, *side);
        self.forget_panes();
        match (outcome, &mut self.figure) {
            (Ok(pane), Some(figure)) => figure.add_pane(pane, index, side),
            (Err(error), _) => self.notices.fail(error),
            (Ok(_), None) => {}
        }
    }

    /// The items of the View menu that split the active pane, or close it.
    pub fn pane_menu(&mut self, ui: &mut Ui) {
        let Some(active) = self.panes().map(|panes| panes.active) else { return };
        for (title, side) in [("Open to the right", Side::Right), ("Open below", Side::Below)] {
            ui.menu_button(title, |ui| {
                ui.set_min_width(140.0);
                for kind in VIEWS {
                    if ui.button(kind.info.name).on_hover_text(kind.info.summary).clicked() {
                        self.open_pane(kind, active, side);
                    }
                }
            });
        }
        self.items(ui, &[Command::ClosePane]);
        ui.separator();
    }

    /// The top of the panel: the pane that its controls are for, and the other views of the same model.
    pub fn pane_header(&mut self, ui: &mut Ui) {
        let Some(panes) = self.figure.as_mut().map(|figure| &mut figure.panes) else { return };
        let kinds: Vec<_> = panes.kinds().collect();
        if kinds.len() > 1 {
            ui.horizontal_wrapped(|ui| {
                for (index, kind) in kinds.iter().enumerate() {
                    ui.selectable_value(&mut panes.active, index, kind.info.name);
                }
            });
        }
        let model = panes.store.data.trace().map(|_| DataKind::Trace);
        let model = model.or(Some(DataKind::Graph).filter(|&graph| kinds[0].data == graph));
        let others: Vec<_> = VIEWS.iter().filter(|kind| Some(kind.data) == model && !kinds.contains(kind)).collect();
        let side = panes.areas[kinds.len() - 1].roomier_side();
        if !others.is_empty() {
            widgets::row(ui, "Open beside", |ui| {
                for kind in &others {
                    if ui.button(kind.info.name).on_hover_text(kind.info.summary).clicked() {
                        self.open_pane(kind, kinds.len() - 1, side);
                    }
                }
            });
        }
        if kinds.len() > 1 || !others.is_empty() {
            ui.separator();
        }
    }

    /// Marks the active one of several panes, and gives the one under the pointer a button that closes it.
    pub fn pane_marks(&mut self, ui: &mut Ui, picture: Rect) {
        let Some(panes) = self.panes().filter(|panes| panes.areas.len() > 1) else {
            return;
        };
        let active = panes.areas[panes.active].within(picture);
        ui.painter().hline(active.x_range(), active.top() + 1.0, (2.0, ui.visuals().hyperlink_color));
        let mut rects = panes.areas.iter().map(|area| area.within(picture)).enumerate();
        let Some((index, rect)) = rects.rfind(|(_, rect)| ui.rect_contains_pointer(*rect)) else { return };
        let place = Align2::RIGHT_TOP.align_size_within_rect(Vec2::splat(22.0), rect.shrink(5.0));
        if ui.place(place, Button::new("×")).on_hover_text(Command::ClosePane.label()).clicked() {
            self.leave(LeaveRequest::ClosePane(index));
        }
    }
}
