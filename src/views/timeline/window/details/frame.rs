//! The panel of the details, with its tabs, and what opens it.

use crate::format;
use crate::trace::model::TraceKind;
use crate::views::timeline::details_state::Tab;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::Timeline;
use egui::{Align, Button, Frame, Label, Layout, Margin, Panel, RichText, Ui};

const USUAL_HEIGHT: f32 = 260.0;
const LOWEST: f32 = 110.0;
/// What the details leave to the picture.
const LOWEST_PICTURE: f32 = 200.0;

impl Timeline {
    pub(in crate::views::timeline) fn show_details(&mut self, ui: &mut Ui, frame: Frame) {
        self.open_for_new_selection();
        self.screen.details.is_on_flame = false;
        let room = ui.available_height();
        let panel = match self.screen.details.tab {
            None => Panel::bottom("closed details").resizable(false),
            Some(_) => {
                let heights = LOWEST..=(room - LOWEST_PICTURE).max(LOWEST);
                Panel::bottom("details").resizable(true).default_size(USUAL_HEIGHT.min(0.4 * room)).size_range(heights)
            }
        };
        let tab = self.screen.details.tab;
        panel.frame(frame).show(ui, |ui| {
            ui.horizontal(|ui| self.tabs(ui));
            if let Some(tab) = tab {
                // Nothing inside may make the panel grow.
                let (_, body) = ui.allocate_space(ui.available_size());
                let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(body));
                ui.set_clip_rect(body.expand(2.0));
                self.show_tab(&mut ui, tab);
            }
        });
        let height = room - ui.available_height();
        if let Some(before) = self.screen.details.height.replace(height).filter(|&before| before != height) {
            self.keep_row_height(before - height);
        }
    }

    /// It waits for the end of a drag, since opening moves the picture under the pointer.
    fn open_for_new_selection(&mut self) {
        let selected = (self.selected_box(), self.settings.element);
        let details = &mut self.screen.details;
        if self.screen.pointing.drag.is_some() {
            return;
        }
        let (box_before, element_before) = std::mem::replace(&mut details.opened_for, selected);
        if selected.0.is_some() && selected.0 != box_before {
            details.tab = details.tab.filter(|&tab| tab != Tab::Element).or(Some(Tab::Names));
        } else if selected.1.is_some() && selected.1 != element_before {
            details.tab = details.tab.or(Some(Tab::Element));
        }
    }

    fn tabs(&mut self, ui: &mut Ui) {
        let noun = self.trace.info.kind.noun();
        let tab = &mut self.screen.details.tab;
        for (own, title) in [
            (Tab::Element, format!("Selected {noun}")),
            (Tab::Names, "Table".to_owned()),
            (Tab::Flame, "Flame graph".to_owned()),
        ] {
            if ui.add(Button::selectable(*tab == Some(own), title)).clicked() {
                *tab = (*tab != Some(own)).then_some(own);
            }
        }
        let is_open = tab.is_some();
        let sums_up = tab.is_some_and(|tab| tab != Tab::Element);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let toggle = ui.add(Button::new(if is_open { "⏷" } else { "⏶" }).frame_when_inactive(false));
            if toggle.on_hover_text("Open or close the details (T)").clicked() {
                self.toggle_details();
            }
            if self.selected_box().is_some() {
                if ui.button("Clear").on_hover_text("End the selection of a range").clicked() {
                    self.change(Settings { select: None, select_rows: None, ..self.settings.clone() });
                }
                if ui.button("Zoom to range").clicked() {
                    self.settings.time = self.settings.select;
                }
            }
            if self.screen.details.tab == Some(Tab::Names) && ui.button("Copy table").clicked() {
                ui.ctx().copy_text(self.table_text());
            }
            if self.screen.details.tab == Some(Tab::Flame) {
                self.flame_shapes(ui);
            }
            let hint = || format!("Click any {noun}, or Shift + drag a range");
            let text = if sums_up {
                self.subject()
            } else if self.settings.element.is_none() {
                hint()
            } else {
                String::new()
            };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add_space(8.0);
                ui.add(Label::new(RichText::new(text).weak()).truncate());
            });
        });
    }

    pub(in crate::views::timeline::window) fn toggle_details(&mut self) {
        let tab = &mut self.screen.details.tab;
        *tab = if tab.is_some() { None } else { Some(Tab::Names) };
    }

    /// In words, what is summed up.
    fn subject(&self) -> String {
        let selection = self.selection();
        let mut parts = vec![match self.selected_box() {
            Some(selected) => format!("{} selected", self.trace.info.clock.length(selected.duration() as f64)),
            None => "The whole trace".to_owned(),
        }];
        if let Some(heights) = selection.heights.filter(|_| self.layout.lines.is_some()) {
            parts.push(format::counted(((heights.end - heights.start) / self.layout.line_height()) as u64, "row"));
        }
        let is_table = self.screen.details.tab == Some(Tab::Names);
        parts.extend((is_table && self.coloring.highlights()).then(|| "only what is highlighted".to_owned()));
        if let Some(statistics) = self.screen.details.statistics.value().filter(|_| is_table) {
            let count = statistics.names.iter().map(|name| name.count).sum();
            parts.push(format::counted(count, self.trace.info.kind.noun()));
        }
        let flame = self.screen.details.flame.value().filter(|_| !is_table);
        parts.extend(
            flame.map(|flame| flame.tree.meaning.caption.clone()).filter(|_| self.trace.info.kind == TraceKind::Memory),
        );
        parts.join(" · ")
    }

    /// The selected element stands beside whatever sums up the range.
    fn show_tab(&mut self, ui: &mut Ui, tab: Tab) {
        if tab == Tab::Element {
            return self.show_element(ui);
        }
        let has_histogram = tab == Tab::Names && self.screen.details.table.chosen.is_some();
        if has_histogram || self.selected_element().is_some() {
            let width = ui.available_width();
            let frame = Frame::new().inner_margin(Margin { left: 12, ..Margin::ZERO });
            let side = Panel::right("beside the table")
                .frame(frame)
                .default_size(0.36 * width)
                .size_range(0.2 * width..=0.7 * width);
            side.show(ui, |ui| {
                let (_, rect) = ui.allocate_space(ui.available_size());
                let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(rect));
                ui.shrink_clip_rect(rect.expand(2.0));
                if has_histogram {
                    self.show_histogram(&mut ui);
                }
                self.show_element(&mut ui);
            });
        }
        let margin = Margin { right: 8, ..Margin::ZERO };
        Frame::new()
            .inner_margin(margin)
            .show(ui, |ui| if tab == Tab::Names { self.show_table(ui) } else { self.show_flame(ui) });
    }
}
