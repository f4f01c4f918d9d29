//! Dragging out a range of time or a box.

use crate::views::axis_range::AxisRange;
use crate::views::timeline::pointing::Drag;
use crate::views::timeline::state::Timeline;
use egui::{PointerButton, Pos2, Rect, Response, Ui};

/// A drag that strays up or down by fewer points selects all rows.
const LEAST_BOX_HEIGHT: f32 = 12.0;

impl Timeline {
    /// `reach` is where such a drag may begin.
    pub(super) fn handle_selection(&mut self, ui: &Ui, canvas: &Response, reach: Rect) {
        let plot = self.screen.layout.plot;
        let pressed_at = ui.input(|input| input.pointer.press_origin());
        let begins = canvas.drag_started_by(PointerButton::Primary) && ui.input(|input| input.modifiers.shift);
        if let Some(at) = pressed_at.filter(|&at| begins && reach.contains(at)) {
            let (time, height) = self.place_under(at, at);
            self.screen.pointing.drag = Some(Drag::Selection { time, height });
        }
        let Some(Drag::Selection { time, height }) = self.screen.pointing.drag else { return };
        let Some((origin, pointer)) = pressed_at.zip(canvas.interact_pointer_pos()) else { return };
        let (other_time, other_height) = self.place_under(pointer, origin);
        let range = |a: i64, b: i64, places| AxisRange::over(a.min(b), a.max(b) + 1, places);
        self.settings.select = Some(range(time, other_time, self.trace.info.clock.places()));
        let is_box = plot.contains(origin) && (pointer.y - origin.y).abs() >= LEAST_BOX_HEIGHT;
        let [line, other_line] = [height, other_height].map(|height| height.div_euclid(self.layout.line_height()));
        self.settings.select_rows = is_box.then(|| range(line, other_line, self.trace.info.offsets.places()));
    }

    /// The time and the height at a point, or at the nearest in the plot where the drag began.
    fn place_under(&self, point: Pos2, origin: Pos2) -> (i64, i64) {
        let (_, layout) = self.plots()[self.panes().region_at(origin).unwrap_or(0)];
        let point = layout.plot.clamp(point);
        let viewport = self.panes().at(point).viewport;
        (viewport.x.coordinate(point.x.into()), viewport.y.coordinate(point.y.into()))
    }
}
