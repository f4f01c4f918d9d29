//! One frame of a figure that answers to the pointer and the keys. The window and the library's widget both show this.

use crate::canvas::Canvas;
use crate::error::{Error, Result};
use crate::export::{Caption, Figure};
use crate::gpu::Gpu;
use crate::views::{Divider, DrawMode, Drawn, OutputStyle, Panes, cards, keys};
use egui::emath::GuiRounding;
use egui::{Align2, CursorIcon, Rect, Response, Sense, Ui, UiBuilder};

/// Below this size, in points, no view has room for its axes.
pub(crate) const SMALLEST_PICTURE: f32 = 48.0;

/// In points: how far beside a divider it can be grabbed.
const DIVIDER_REACH: f32 = 3.0;

/// How a canvas gets into an egui frame. The window paints it in its own pass, and the widget through a texture.
pub(crate) trait CanvasTarget {
    /// Runs `draw` on a canvas that covers `area`, and shows the result there.
    fn paint(
        &mut self,
        ui: &Ui,
        area: Rect,
        style: &OutputStyle,
        draw: impl FnOnce(&mut Canvas, &Gpu) -> Result<Drawn>,
    ) -> Result<Drawn>;
}

/// `response` must sense clicks and drags, and cover whole pixels.
pub(crate) fn show(
    ui: &mut Ui,
    response: &Response,
    figure: &mut Figure,
    caption: Option<&Caption>,
    target: &mut impl CanvasTarget,
) {
    let area = response.rect;
    let panes = &mut figure.panes;
    let selection = panes.store.selection.clone();
    if ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id())) {
        interact(ui, response, panes);
    }
    let drawn = target.paint(ui, area, &figure.document.scene.style, |canvas, gpu| {
        Caption::under(caption, canvas, |canvas| panes.draw(canvas, gpu, DrawMode::Live))
    });
    let is_refining =
        drawn.inspect_err(|error| show_failure(ui, area, error)).is_ok_and(|drawn| drawn == Drawn::Refining);
    // Panels, and panes that came earlier in this frame, have yet to see a new selection.
    if is_refining || selection != panes.store.selection {
        ui.ctx().request_repaint();
    }
    panes.store.analyses.end_frame().into_iter().for_each(|wait| ui.ctx().request_repaint_after(wait));
    let note = match &panes.store.analyses.status().running[..] {
        [] if is_refining => "Refining…".to_owned(),
        [] => return,
        names => format!("Working on the {}…", names.join(" and the ")),
    };
    cards::note(ui, "refining", area, Align2::RIGHT_BOTTOM, |ui| _ = ui.weak(note));
}

/// A press makes its pane the active one. The keys go to the pane under the pointer, or else to the active one.
fn interact(ui: &mut Ui, picture: &Response, panes: &mut Panes) {
    if panes.areas.len() == 1 {
        return panes.interact(0, ui, picture);
    }
    let dividers = Divider::all(&panes.areas);
    let id_of = |index: usize| picture.id.with(("divider", index));
    // The areas move first, so that each view meets the size that it is about to be drawn at.
    if let Some((_, divider)) = dividers.iter().enumerate().find(|&(index, _)| ui.ctx().is_being_dragged(id_of(index)))
        && let Some(pointer) = ui.ctx().pointer_latest_pos()
    {
        divider.drag(&mut panes.areas, ((pointer - picture.rect.min) / picture.rect.size())[divider.axis]);
    }
    let sense = |index: usize| {
        let rect = panes.areas[index].within(picture.rect).round_to_pixels(ui.pixels_per_point());
        ui.interact(rect, picture.id.with(panes.id(index)), Sense::click_and_drag())
    };
    let responses: Vec<_> = (0..panes.areas.len()).map(sense).collect();
    for (index, divider) in dividers.iter().enumerate() {
        let grip = ui.interact(divider.within(picture.rect).expand(DIVIDER_REACH), id_of(index), Sense::drag());
        grip.on_hover_and_drag_cursor([CursorIcon::ResizeHorizontal, CursorIcon::ResizeVertical][divider.axis]);
    }
    if let Some(pressed) = responses.iter().position(|pane| pane.is_pointer_button_down_on() || pane.clicked()) {
        panes.active = pressed;
    }
    let keyed = responses.iter().position(|pane| pane.hovered() || pane.dragged()).unwrap_or(panes.active);
    for (index, response) in responses.iter().enumerate() {
        let scope = UiBuilder::new().scope_id(response.id.with("pane")).max_rect(response.rect);
        let mut inner = ui.new_child(if index == keyed { scope } else { keys::withheld(scope) });
        panes.interact(index, &mut inner, response);
    }
}

/// Says why there is no picture in `area`.
pub(crate) fn show_failure(ui: &Ui, area: Rect, error: &Error) {
    cards::float(ui, "cannot draw", area, Align2::CENTER_CENTER, |ui| cards::describe(ui, error));
}
