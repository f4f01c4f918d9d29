//! Cards that float over the picture.

use crate::error::Error;
use egui::{Align2, Area, Frame, Label, Margin, Order, Rect, RichText, Ui, Vec2};

const WIDTH: f32 = 460.0;
/// The room between a card and the picture's edge.
const INSET: f32 = 12.0;

pub(crate) fn frame(ui: &Ui) -> Frame {
    Frame::popup(ui.style()).inner_margin(Margin::symmetric(12, 9))
}

/// Puts `content` over `area`. `name` need only differ from the others in this `ui`.
pub(crate) fn float(ui: &Ui, name: &str, area: Rect, place: Align2, content: impl FnOnce(&mut Ui)) {
    anchored(ui, name, area, place).show(ui.ctx(), |ui| {
        ui.set_max_width(WIDTH.min(area.width() - 2.0 * INSET).max(0.0));
        content(ui);
    });
}

/// A card that the pointer passes through.
pub(crate) fn note(ui: &Ui, name: &str, area: Rect, place: Align2, content: impl FnOnce(&mut Ui)) {
    anchored(ui, name, area, place).interactable(false).show(ui.ctx(), |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        ui.style_mut().interaction.selectable_labels = false;
        frame(ui).inner_margin(Margin::symmetric(10, 5)).show(ui, content);
    });
}

fn anchored(ui: &Ui, name: &str, area: Rect, place: Align2) -> Area {
    let at = place.pos_in_rect(&area.intersect(ui.clip_rect()).shrink2(Vec2::splat(INSET)));
    let below = ui.layer_id();
    let card = Area::new(ui.scope_id().with(name)).order(below.order.max(Order::Middle));
    // A picture inside an egui window keeps its cards right above that window.
    if card.layer().order == below.order {
        ui.ctx().set_sublayer(below, card.layer());
    }
    card.pivot(place).fixed_pos(at).fade_in(false)
}

/// The cause in the colour of errors, and the remedy below it.
pub(crate) fn describe(ui: &mut Ui, error: &Error) {
    let text = error.to_string();
    let (cause, remedy) = text.split_once('\n').unwrap_or((&text, ""));
    ui.add(Label::new(RichText::new(cause).color(ui.visuals().error_fg_color)).wrap());
    for line in remedy.lines() {
        ui.add(Label::new(line.trim_start()).wrap());
    }
}
