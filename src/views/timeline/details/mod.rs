//! The details below the picture: the selected element, and the selected range by name.
//!
//! They open by themselves for a new selection. Their sums are asked of the store, so a frame never waits for them.

mod element;
mod histogram;
mod table;

use super::navigation;
use super::relations::{self, Step};
use super::state::State;
use crate::format;
use crate::store::Store;
use crate::trace::model::{Bounds, ElementId};
use egui::{Align, Button, Frame, Label, Layout, Margin, Panel, RichText, Ui};
use std::task::Poll;
use table::NameTable;

const USUAL_HEIGHT: f32 = 260.0;
const LOWEST: f32 = 110.0;
/// What the details leave to the picture.
const LOWEST_PICTURE: f32 = 200.0;

#[derive(Default)]
pub(super) struct Details {
    /// None while the details are closed.
    tab: Option<Tab>,
    /// What the details last opened for.
    opened_for_box: Option<Bounds>,
    opened_for_element: Option<ElementId>,
    table: NameTable,
    /// A step that waits for a job to end.
    step: Option<Step>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Tab {
    Element,
    Names,
}

impl Details {
    pub fn toggle(&mut self) {
        self.tab = if self.tab.is_some() { None } else { Some(Tab::Names) };
    }

    pub fn close(&mut self) {
        self.tab = None;
    }

    /// Asks to go from the selected element to another.
    pub fn step(&mut self, step: Step) {
        self.step = Some(step);
    }

    /// Takes the step that the user asked for, as soon as what it needs is there.
    pub fn take_step(&mut self, state: &mut State, store: &mut Store) {
        if let Some(Poll::Ready(target)) = self.step.map(|step| relations::target(step, state, store)) {
            self.step = None;
            target.into_iter().for_each(|position| navigation::go_to(state, store, position));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, frame: Frame, state: &mut State, store: &mut Store) {
        // Opening moves the picture under the pointer, so it waits for the end of a drag.
        if !ui.input(|input| input.pointer.any_down()) {
            self.open_for_new_selection(state, store);
        }
        let room = ui.available_height();
        let tab = self.tab;
        let panel = match tab {
            None => Panel::bottom("closed details").resizable(false),
            Some(_) => {
                let heights = LOWEST..=(room - LOWEST_PICTURE).max(LOWEST);
                Panel::bottom("details").resizable(true).default_size(USUAL_HEIGHT.min(0.4 * room)).size_range(heights)
            }
        };
        panel.frame(frame).show(ui, |ui| {
            ui.horizontal(|ui| self.tabs(ui, state, store));
            tab.into_iter().for_each(|tab| self.show_tab(&mut filling(ui), tab, state, store));
        });
    }

    fn open_for_new_selection(&mut self, state: &State, store: &Store) {
        let selected_box = state.selected_box(&store.selection);
        let element = store.selection.element;
        let is_new_box = std::mem::replace(&mut self.opened_for_box, selected_box) != selected_box;
        let is_new_element = std::mem::replace(&mut self.opened_for_element, element) != element;
        if is_new_box && selected_box.is_some() {
            self.tab = Some(Tab::Names);
        } else if is_new_element && element.is_some() {
            self.tab = self.tab.or(Some(Tab::Element));
        }
    }

    fn tabs(&mut self, ui: &mut Ui, state: &mut State, store: &mut Store) {
        let noun = state.trace.info.kind.noun();
        for (tab, title) in [(Tab::Element, format!("Selected {noun}")), (Tab::Names, "Table".to_owned())] {
            if ui.add(Button::selectable(self.tab == Some(tab), title)).clicked() {
                self.tab = (self.tab != Some(tab)).then_some(tab);
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let toggle = ui.add(Button::new(if self.tab.is_some() { "⏷" } else { "⏶" }).frame_when_inactive(false));
            if toggle.on_hover_text("Open or close the details (T)").clicked() {
                self.toggle();
            }
            if state.selected_box(&store.selection).is_some() {
                if ui.button("Clear").on_hover_text("End the selection of a range").clicked() {
                    store.selection.select_time(None);
                }
                if ui.button("Zoom to range").clicked() {
                    state.settings.time = store.selection.time;
                }
            }
            if self.tab == Some(Tab::Names) && ui.button("Copy table").clicked() {
                ui.ctx().copy_text(self.table.text(&state.trace));
            }
            let text = match store.selection.element {
                _ if self.tab == Some(Tab::Names) => self.subject(state, store),
                None => format!("Click any {noun}, or Shift + drag a range"),
                Some(_) => String::new(),
            };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add_space(8.0);
                ui.add(Label::new(RichText::new(text).weak()).truncate());
            });
        });
    }

    /// In words, what the table sums up.
    fn subject(&self, state: &State, store: &Store) -> String {
        let info = &state.trace.info;
        let mut parts = vec![match state.selected_box(&store.selection) {
            Some(selected) => format!("{} selected", info.clock.length(selected.duration() as f64)),
            None => "The whole trace".to_owned(),
        }];
        if let Some(heights) = state.scope(&store.selection).heights.filter(|_| state.layout.lines.is_some()) {
            parts.push(format::counted(((heights.end - heights.start) / state.layout.line_height()) as u64, "row"));
        }
        parts.extend(state.coloring.highlights().then(|| "only what is highlighted".to_owned()));
        let count = self.table.sums().map(|sums| sums.statistics.names.iter().map(|name| name.count).sum());
        parts.extend(count.map(|count| format::counted(count, info.kind.noun())));
        parts.join(" · ")
    }

    /// The selected element stands beside the table.
    fn show_tab(&mut self, ui: &mut Ui, tab: Tab, state: &mut State, store: &mut Store) {
        if tab == Tab::Element {
            return element::show(ui, state, store);
        }
        let chosen = self.table.sums().zip(self.table.chosen());
        if chosen.is_some() || store.selected_position().is_some() {
            let width = ui.available_width();
            let frame = Frame::new().inner_margin(Margin { left: 12, ..Margin::ZERO });
            let side = Panel::right("beside the table").frame(frame).default_size(0.36 * width);
            side.size_range(0.2 * width..=0.7 * width).show(ui, |ui| {
                let ui = &mut filling(ui);
                chosen.into_iter().for_each(|(sums, name)| histogram::show(ui, sums, name, state, store));
                element::show(ui, state, store);
            });
        }
        Frame::new().inner_margin(Margin { right: 8, ..Margin::ZERO }).show(ui, |ui| self.table.show(ui, state, store));
    }
}

/// A child that takes the rest of `ui`. Nothing inside it can make the panel grow.
fn filling(ui: &mut Ui) -> Ui {
    let (_, rect) = ui.allocate_space(ui.available_size());
    let mut child = ui.new_child(egui::UiBuilder::new().max_rect(rect));
    child.shrink_clip_rect(rect.expand(2.0));
    child
}
