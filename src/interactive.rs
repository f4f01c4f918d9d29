//! One frame of a figure that answers to the pointer and the keys. The window and the library's widget both show this.

use crate::canvas::Canvas;
use crate::error::{Error, Result};
use crate::export::{Caption, Figure};
use crate::gpu::Gpu;
use crate::views::{DrawMode, Drawn, OutputStyle, cards};
use egui::{Align2, Rect, Response, Ui};

/// Below this size, in points, no view has room for its axes.
pub(crate) const SMALLEST_PICTURE: f32 = 48.0;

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
    if ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id())) {
        figure.view.interact(ui, response);
    }
    let drawn = target.paint(ui, area, &figure.document.style, |canvas, gpu| {
        Caption::under(caption, canvas, |canvas| figure.view.draw(canvas, gpu, DrawMode::Live))
    });
    match drawn {
        Ok(Drawn::Exact) => {}
        Ok(Drawn::Refining) => {
            cards::note(ui, "refining", area, Align2::RIGHT_BOTTOM, |ui| _ = ui.weak("Refining…"));
            ui.ctx().request_repaint();
        }
        Err(error) => show_failure(ui, area, &error),
    }
}

/// Says why there is no picture in `area`.
pub(crate) fn show_failure(ui: &Ui, area: Rect, error: &Error) {
    cards::float(ui, "cannot draw", area, Align2::CENTER_CENTER, |ui| cards::describe(ui, error));
}
