//! The controls beside the plot.

use super::settings::MOST_WINDOWS;
use super::{Complexity, render, report};
use crate::measurements::{Class, Estimator, FEWEST_SIZES, Window};
use crate::store::Store;
use crate::views::plot::{self, Listed};
use crate::views::widgets::{self, section, toggles};
use clap::ValueEnum;
use egui::Ui;

impl Complexity {
    pub(super) fn controls(&mut self, ui: &mut Ui, store: &mut Store) {
        section(ui, "Data", true, |ui| self.data_controls(ui));
        section(ui, "Verdicts", true, |ui| {
            let analysis = &self.analysis;
            let theme = self.theme;
            let palette = render::Palette::new(analysis, theme, &store.name_colors(None));
            let series = analysis.names().into_iter().zip(&analysis.findings).zip(palette.colors);
            let listed =
                series.map(|((name, finding), color)| Listed { name, color, note: render::typeset(&finding.verdict) });
            plot::checklist(ui, &mut self.settings.hide, &listed.collect::<Vec<_>>());
        });
        section(ui, "Estimates", true, |ui| {
            let settings = &mut self.settings;
            let estimators = Estimator::value_variants().iter().copied();
            widgets::row(ui, "Estimators", |ui| {
                toggles(ui, &mut settings.estimator, 1, estimators, widgets::value_name)
            });
            window_controls(ui, &mut settings.window);
            widgets::choice(ui, "Uncertainty", &mut settings.uncertainty);
        });
        section(ui, "Classes", true, |ui| self.class_controls(ui));
        section(ui, "Picture", true, |ui| {
            let settings = &mut self.settings;
            widgets::choice(ui, "Line chart", &mut settings.line_chart);
            widgets::choice(ui, "Size axis", &mut settings.size_axis);
            let mut shows_all = settings.zoom_x == Some(plot::WHOLE);
            if ui.checkbox(&mut shows_all, "Show classes that no curve is near").changed() {
                settings.zoom_x = shows_all.then_some(plot::WHOLE);
            }
            widgets::slider(ui, "Progress", &mut settings.progress, 0.0..=1.0).on_hover_text("Grow the curves");
            plot::highlight_list(ui, &mut store.selection, self.analysis.names().into_iter());
            plot::title_field(ui, &mut settings.title, &self.analysis.loaded.title);
        });
    }

    fn data_controls(&mut self, ui: &mut Ui) {
        const MOST_METRICS_LISTED: usize = 12;
        let loaded = &self.analysis.loaded;
        let settings = &mut self.settings;
        let before = (settings.size_from.clone(), settings.metric.clone());
        let sizes = std::iter::once(None).chain(loaded.parameters.iter().cloned().map(Some));
        let name = |size: &Option<String>| size.clone().unwrap_or_else(|| "detected".to_owned());
        widgets::list(ui, "Size from", &mut settings.size_from, sizes, name);
        if (2..=MOST_METRICS_LISTED).contains(&loaded.metrics.len()) {
            let mut chosen = loaded.chosen_metrics.clone();
            widgets::row(ui, "Metrics", |ui| {
                toggles(ui, &mut chosen, 1, loaded.metrics.iter().cloned(), String::clone)
            });
            if chosen != loaded.chosen_metrics {
                settings.metric = chosen;
            }
        }
        if (&before.0, &before.1) != (&settings.size_from, &settings.metric) {
            settings.hide.clear();
        }
    }

    fn class_controls(&mut self, ui: &mut Ui) {
        let settings = &mut self.settings;
        let offered = Class::in_order([&Class::usual()[..], &settings.classes].concat());
        toggles(ui, &mut settings.classes, 2, offered, |class| class.typeset());
        widgets::row(ui, "Add", |ui| settings.classes.extend(class_field(ui)));
        let name = |class: &Option<Class>| {
            class.map_or_else(|| "nothing".to_owned(), |class| format!("at most {}", class.typeset()))
        };
        let slower = self.analysis.classes.iter().rev().skip(1).rev().copied().map(Some);
        widgets::list(ui, "Expect", &mut settings.expect, std::iter::once(None).chain(slower), name);
        if let Some(expected) = settings.expect {
            const MOST_LISTED: usize = 5;
            let objections = report::objections(expected, &self.analysis, &self.shown());
            if objections.is_empty() {
                ui.weak("No series grows faster.");
            }
            for objection in objections.iter().take(MOST_LISTED) {
                ui.colored_label(ui.visuals().error_fg_color, objection);
            }
            if objections.len() > MOST_LISTED {
                ui.weak(format!("and {} more", objections.len() - MOST_LISTED));
            }
        }
    }
}

fn window_controls(ui: &mut Ui, windows: &mut Vec<Window>) {
    const USUAL: u32 = 20;
    let count = windows.len();
    let mut removed = None;
    for index in 0..count {
        widgets::row(ui, if index == 0 { "Window" } else { "" }, |ui| {
            let (mut points, mut is_max) =
                if let Window::Points(points) = windows[index] { (points, false) } else { (USUAL, true) };
            ui.add_enabled(!is_max, egui::DragValue::new(&mut points).range(FEWEST_SIZES as u32..=u32::MAX).speed(0.2));
            ui.checkbox(&mut is_max, "max");
            windows[index] = if is_max { Window::Max } else { Window::Points(points) };
            if index > 0 && ui.button("Remove").clicked() {
                removed = Some(index);
            } else if index == 0 && ui.add_enabled(count < MOST_WINDOWS, egui::Button::new("Add")).clicked() {
                let unused = [Window::Points(5), Window::Max, Window::Points(10), Window::Points(50)];
                windows.extend(unused.into_iter().find(|window| !windows.contains(window)));
            }
        });
    }
    if let Some(index) = removed {
        windows.remove(index);
    }
}

/// Returns a class when the user ends it with Enter.
fn class_field(ui: &mut Ui) -> Option<Class> {
    let id = ui.scope_id().with("new class");
    let mut text: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let color = (!text.is_empty() && text.parse::<Class>().is_err()).then(|| ui.visuals().error_fg_color);
    let field = egui::TextEdit::singleline(&mut text).hint_text("n^1.5, n^3 log n, 3^n").text_color_opt(color);
    let is_ended = widgets::is_entered(&ui.add(field.desired_width(f32::INFINITY)));
    let class = text.parse().ok().filter(|_| is_ended);
    ui.data_mut(|data| data.insert_temp(id, if class.is_some() { String::new() } else { text }));
    class
}
