//! The pointer over the plot.

use super::{Hover, Stack};
use crate::format;
use crate::store::Selection;
use crate::views::{plot, widgets};
use egui::{PointerButton, Pos2, Response, Ui};

impl Stack {
    pub(super) fn follow_pointer(&mut self, ui: &Ui, canvas: &Response, selection: &mut Selection) {
        self.hover = Hover::default();
        let Some(layout) = &self.layout else { return };
        let chart = &self.chart;
        let settings = &mut self.settings;
        plot::steer(ui, canvas, layout.area, [&mut settings.zoom_x, &mut settings.zoom_y]);
        let data = layout.area.data;
        let zoom = settings.zoom_x;
        let place = |at: Pos2| zoom.at(((data.clamp(at).x - data.left()) / data.width()).into());
        let origin = ui.input(|input| input.pointer.press_origin().filter(|_| input.modifiers.shift));
        let origin = origin.filter(|&at| layout.area.reach.contains(at) && canvas.dragged_by(PointerButton::Primary));
        if let Some((from, to)) = origin.map(place).zip(canvas.interact_pointer_pos().map(place)) {
            let time = chart.layers.time.range_at([from.min(to), from.max(to)]);
            selection.select_time(Some(time).filter(|time| time.from < time.to));
        }
        let clicked = canvas.interact_pointer_pos().and_then(|at| layout.shapes.layer_at(at));
        let name = clicked.map(|layer| chart.layers.names[layer].as_str());
        plot::select_by_click(ui, canvas, layout.area, name, selection);
        let Some(at) = canvas.hover_pos().filter(|_| !canvas.dragged()) else { return };
        if let Some(&layer) = plot::key_at(ui, &layout.keys, at) {
            self.hover.layer = chart.shown[layer].then_some(layer);
            if canvas.clicked() {
                let names = &chart.layers.names;
                plot::toggle(ui, &mut settings.hide, &[&names[layer]], names.iter().map(String::as_str));
            }
        } else if data.contains(at) {
            let point = chart.layers.time.nearest(place(at));
            let layer = layout.shapes.layer_at(at);
            self.hover = Hover { layer, point: Some(point) };
            widgets::tooltip(canvas, |ui| self.describe(ui, layer, point));
        }
    }

    fn describe(&self, ui: &mut Ui, layer: Option<usize>, point: usize) {
        let layers = &self.chart.layers;
        let total = self.chart.arrangement.totals[point];
        let mut rows = vec![("time", layers.time.text(point))];
        if let Some(layer) = layer {
            let value = layers.layer(layer)[point];
            widgets::name(ui, &layers.names[layer]);
            rows.push(("value", layers.quantity.text(value)));
            rows.extend((total > 0.0).then(|| ("share", format::percent(value / total))));
        }
        rows.push(("total", layers.quantity.text(total)));
        widgets::details(ui, "stack hover", rows);
    }
}
