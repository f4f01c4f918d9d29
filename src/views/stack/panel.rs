//! The controls beside the plot.

use super::Stack;
use crate::format;
use crate::store::Selection;
use crate::views::plot::{self, Listed};
use crate::views::widgets::{self, section, slider};
use egui::Ui;

/// The layers that `--top` starts with when it is ticked.
const USUAL_TOP: u32 = 12;

impl Stack {
    pub(super) fn controls(&mut self, ui: &mut Ui, selection: &mut Selection) {
        section(ui, "Data", true, |ui| self.data_controls(ui));
        section(ui, "Order", true, |ui| self.order_controls(ui));
        section(ui, "Criteria", false, |ui| {
            let settings = &mut self.settings;
            slider(ui, "Flatness", &mut settings.flatness, 0.0..=1.0).on_hover_text("Layers should lie level");
            slider(ui, "Straightness", &mut settings.straightness, 0.0..=1.0).on_hover_text("Layers should not bend");
            slider(ui, "Continuity", &mut settings.continuity, 0.0..=1.0)
                .on_hover_text("Thin layers should avoid steep ground");
            slider(ui, "Significance", &mut settings.significance, 0.0..=4.0)
                .on_hover_text("How much more thick layers count");
            slider(ui, "Top line", &mut settings.top_line, 0.0..=1.0);
            slider(ui, "Middle line", &mut settings.middle_line, 0.0..=1.0);
            slider(ui, "Bottom line", &mut settings.bottom_line, 0.0..=1.0);
        });
        section(ui, "Picture", true, |ui| {
            let usual_title = self.title();
            widgets::choice(ui, "Baseline", &mut self.settings.baseline);
            plot::title_field(ui, &mut self.settings.title, &usual_title);
            plot::highlight_list(ui, selection, self.chart.layers.names.iter().map(String::as_str));
            ui.checkbox(&mut self.settings.labels, "Names inside layers");
        });
        section(ui, "Layers", true, |ui| self.layer_controls(ui));
    }

    fn data_controls(&mut self, ui: &mut Ui) {
        let chart = &self.chart;
        let settings = &mut self.settings;

        if let Some(shown) = settings.by.as_ref().or(chart.loaded.by.as_ref())
            && let Some(by) = widgets::pick(ui, "By", shown, &chart.loaded.attributes, |name| (*name).clone())
        {
            settings.by = Some(by.clone());
            settings.hide = Vec::new();
        }
        widgets::row(ui, "Time", |ui| {
            let crop = ui.add_enabled(settings.zoom_x != plot::WHOLE, egui::Button::new("Crop to view"));
            if crop.on_hover_text("Stack and order only the time that is shown").clicked() {
                settings.time = Some(chart.layers.time.range_around(settings.zoom_x.ends()));
                settings.zoom_x = plot::WHOLE;
                settings.zoom_y = plot::WHOLE;
            }
            if ui.add_enabled(settings.time.is_some(), egui::Button::new("All")).clicked() {
                settings.time = None;
                settings.zoom_x = plot::WHOLE;
            }
        });
        widgets::row(ui, "Top", |ui| {
            let mut is_on = settings.top.is_some();
            let mut count = settings.top.unwrap_or(USUAL_TOP);
            ui.checkbox(&mut is_on, "Only the largest");
            ui.add_enabled(is_on, egui::DragValue::new(&mut count).range(1..=u32::MAX).speed(0.2));
            settings.top = is_on.then_some(count);
        });
        if !chart.input.is_trace() {
            ui.checkbox(&mut settings.keep_totals, "Keep totals and groups")
                .on_hover_text("Layers such as World are left out, since they hold others");
        }
    }

    fn order_controls(&mut self, ui: &mut Ui) {
        let chart = &self.chart;
        let settings = &mut self.settings;
        widgets::choice(ui, "Order", &mut settings.order);
        let cost = egui::Label::new(chart.cost_change()).truncate();
        widgets::row(ui, "Cost", |ui| ui.add(cost)).on_hover_text("In input order, and in this order");
        widgets::choice(ui, "Move from", &mut settings.from_order);
        slider(ui, "Progress", &mut settings.progress, 0.0..=1.0)
            .on_hover_text("Move the layers between the two orders");
    }

    fn layer_controls(&mut self, ui: &mut Ui) {
        let chart = &self.chart;
        let layers = &chart.layers;
        let whole = chart.layers.sizes.iter().sum::<f64>();
        let listed = |layer: usize| Listed {
            name: &layers.names[layer],
            color: chart.arrangement.colors[layer],
            note: format::percent(layers.sizes[layer] / whole),
        };
        plot::checklist(ui, &mut self.settings.hide, &layers.by_size().into_iter().map(listed).collect::<Vec<_>>());
    }
}
