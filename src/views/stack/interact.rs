//! The pointer over the plot.

use super::{Hover, Stack};
use crate::format;
use crate::views::{plot, widgets};
use egui::{Response, Ui};

impl Stack {
    pub(super) fn follow_pointer(&mut self, ui: &Ui, canvas: &Response) {
        self.hover = Hover::default();
        let Some(layout) = &self.layout else { return };
        let chart = &self.chart;
        let settings = &mut self.settings;
        plot::steer(ui, canvas, layout.pane, [&mut settings.zoom_x, &mut settings.zoom_y]);
        let Some(at) = canvas.hover_pos().filter(|_| !canvas.dragged()) else { return };
        if let Some(&layer) = plot::key_at(ui, &layout.keys, at) {
            self.hover.layer = chart.shown[layer].then_some(layer);
            if canvas.clicked() {
                let names = &chart.layers.names;
                plot::toggle(ui, &mut settings.hide, &[&names[layer]], names.iter().map(String::as_str));
            }
        } else if layout.pane.data.contains(at) {
            let place = settings.zoom_x.at(((at.x - layout.pane.data.left()) / layout.pane.data.width()).into());
            let point = chart.layers.time.nearest(place);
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
