//! A flame graph as a widget, for the details of a selection.

use super::{Camera, Click, Emphasis, Flame, FlameGraph};
use crate::canvas::{Canvas, ThemeColors};
use egui::{Sense, Ui};
use std::sync::{Arc, Weak};

/// Make the `Flame` in the background, of `CallTree::of` with a query for the selection.
#[derive(Default)]
pub(crate) struct FlamePanel {
    graph: FlameGraph,
    camera: Camera,
    /// The one that `camera` is on.
    flame: Weak<Flame>,
}

impl FlamePanel {
    /// Fills the rest of `ui`. It takes keys only while the pointer is over it.
    pub fn show(&mut self, ui: &mut Ui, flame: &Arc<Flame>, colors: ThemeColors, emphasis: Emphasis) -> Option<Click> {
        if !self.flame.ptr_eq(&Arc::downgrade(flame)) {
            *self = Self { flame: Arc::downgrade(flame), ..Self::default() };
        }
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        let mut click = None;
        if response.hovered() || response.dragged() || response.drag_stopped() {
            click = self.graph.interact(ui, &response, &mut self.camera);
        } else {
            self.graph.hovered = None;
            self.graph.advance(ui);
        }
        let mut canvas = Canvas::new(ui.ctx(), rect, colors, false);
        self.graph.draw(&mut canvas, rect, flame, self.camera, emphasis);
        canvas.paint_in_panel(ui.painter());
        click
    }
}
