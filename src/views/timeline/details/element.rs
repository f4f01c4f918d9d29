//! The selected element: its facts, its arguments as a tree, its stack and its flows.

use crate::format;
use crate::store::Store;
use crate::trace::model::{TraceKind, Value};
use crate::views::timeline::chart::describe_offset;
use crate::views::timeline::description::Description;
use crate::views::timeline::state::State;
use crate::views::timeline::{navigation, relations};
use crate::views::widgets;
use egui::{CollapsingHeader, Label, RichText, ScrollArea, Sense, Ui};
use std::task::Poll;

/// In points. With less room for each, the parts stand one below the other.
const NARROWEST_COLUMN: f32 = 250.0;
/// Of one list of flows, callers or array items. The copied text has all arguments.
const MOST_LISTED: usize = 200;

/// Other elements that the selected one leads to.
struct Links {
    title: &'static str,
    positions: Vec<usize>,
    count: usize,
}

#[derive(Clone, Copy)]
enum Part {
    Facts,
    Relations,
    Arguments,
}

impl Links {
    fn new(title: &'static str, positions: impl ExactSizeIterator<Item = usize>) -> Self {
        Self { title, count: positions.len(), positions: positions.take(MOST_LISTED).collect() }
    }
}

pub(super) fn show(ui: &mut Ui, state: &mut State, store: &mut Store) {
    let Some(position) = store.selected_position() else { return };
    let mut description = match Description::at(&state.trace, position) {
        Ok(description) => description,
        Err(error) => return drop(ui.colored_label(ui.visuals().error_fg_color, error.to_string())),
    };
    let links = links(state, store, position, &mut description);
    title_row(ui, state, store, &description, &links);

    let has_relations = !links.is_empty() || !description.long_texts.is_empty();
    let optional = [(Part::Relations, has_relations), (Part::Arguments, !description.arguments.is_empty())];
    let parts: Vec<_> =
        [(Part::Facts, true)].into_iter().chain(optional).filter_map(|(part, is)| is.then_some(part)).collect();
    let count = if ui.available_width() >= NARROWEST_COLUMN * parts.len() as f32 { parts.len() } else { 1 };
    let mut target = None;
    ui.spacing_mut().item_spacing.x = 20.0;
    ui.columns(count, |columns| {
        for (index, (ui, parts)) in columns.iter_mut().zip(parts.chunks(parts.len() / count)).enumerate() {
            ui.spacing_mut().item_spacing = egui::vec2(6.0, 2.0);
            ui.spacing_mut().interact_size.y = 16.0;
            let column = ScrollArea::vertical().id_salt((index, position)).auto_shrink(false).min_scrolled_height(0.0);
            column.show(ui, |ui| {
                for part in parts {
                    match part {
                        Part::Facts => widgets::details(ui, "selected", description.facts.clone()),
                        Part::Relations => target = show_relations(ui, state, &links, &description),
                        Part::Arguments => {
                            ui.strong("Arguments");
                            description.arguments.iter().for_each(|(key, value)| show_argument(ui, key, value));
                        }
                    }
                    ui.add_space(6.0);
                }
            });
        }
    });
    target.into_iter().for_each(|position| navigation::go_to(state, store, position));
}

/// Its flows and its callers, as far as they are known yet. The self time is added to `description`.
fn links(state: &State, store: &Store, position: usize, description: &mut Description) -> Vec<Links> {
    let mut links = Vec::new();
    if let Poll::Ready(Some(flows)) = relations::flow_index(state, store) {
        links.push(Links::new("Comes from  [", flows.incoming(position).rev().map(|arrow| arrow.cause.position)));
        links.push(Links::new("Leads to  ]", flows.outgoing(position).map(|arrow| arrow.effect.position)));
    }
    if state.trace.info.kind == TraceKind::Spans
        && let Some(relatives) = relations::relatives(state, store)
    {
        let self_time = state.trace.info.clock.length(relatives.self_time as f64);
        if relatives.children > 0 {
            description.facts.push(("children".to_owned(), format::count(relatives.children as u64)));
        }
        let after_duration = description.facts.iter().position(|(name, _)| name == "duration").map_or(0, |at| at + 1);
        description.facts.insert(after_duration, ("self time".to_owned(), self_time));
        links.push(Links::new("Stack, from the parent outward", relatives.ancestors.iter().copied()));
    }
    links.retain(|links| links.count > 0);
    links
}

fn title_row(ui: &mut Ui, state: &mut State, store: &Store, description: &Description, links: &[Links]) {
    let title = description.name.as_deref().unwrap_or(state.trace.info.kind.noun());
    let title = |ui: &mut Ui| ui.add(Label::new(RichText::new(title.replace('\n', " ")).strong()).truncate());
    egui::Sides::new().shrink_left().show(ui, title, |ui| {
        if ui.button("Copy").on_hover_text("Copy all of this as text").clicked() {
            let mut text = description.text();
            for Links { title, positions, .. } in links {
                text += &format!("\n{}:", title.trim_end_matches([' ', '[', ']']));
                positions.iter().for_each(|&other| text += &format!("\n  {}", link_texts(state, other).join("  ")));
            }
            ui.ctx().copy_text(text);
        }
        if ui.button("Zoom").clicked() {
            navigation::zoom_to_selected(state, store);
        }
        if !state.trace.flows.is_empty() {
            let element = store.selection.element;
            let button = egui::Button::new("Waited for").selected(state.settings.waited_for == element.map(|id| id.0));
            if ui.add(button).on_hover_text("Light everything that this span waited for (C)").clicked() {
                state.settings.toggle_causes(element);
            }
        }
    });
}

/// An element's duration and name.
fn link_texts(state: &State, position: usize) -> [String; 2] {
    let info = &state.trace.info;
    let label = info.label.as_deref().and_then(|label| state.trace.attribute(label));
    let texts = state.trace.with_element(position, |element| {
        let name = match label.map(|label| label.value(element)) {
            Some(Value::Text(name)) => name.replace('\n', " "),
            _ => info.kind.noun().to_owned(),
        };
        [info.clock.length(element.bounds.duration() as f64), name]
    });
    texts.unwrap_or_default()
}

/// Returns the element that was clicked.
fn show_relations(ui: &mut Ui, state: &State, links: &[Links], description: &Description) -> Option<usize> {
    let mut target = None;
    for Links { title, positions, count } in links {
        ui.strong(*title);
        for &position in positions {
            let [duration, name] = link_texts(state, position);
            ui.horizontal(|ui| {
                let flush_right = egui::Layout::right_to_left(egui::Align::Center);
                ui.allocate_ui_with_layout(egui::vec2(56.0, 16.0), flush_right, |ui| {
                    ui.set_min_width(56.0);
                    ui.weak(duration);
                });
                let text = RichText::new(name).color(ui.visuals().hyperlink_color);
                let link = ui.add(Label::new(text).truncate().selectable(false).sense(Sense::click()));
                let link = link.on_hover_cursor(egui::CursorIcon::PointingHand).on_hover_ui(|ui| {
                    let track = state.bounds_at(position).and_then(|bounds| describe_offset(&state.trace, bounds.low));
                    ui.weak(track.unwrap_or_default());
                });
                target = target.or(link.clicked().then_some(position));
            });
        }
        count_rest(ui, *count);
        ui.add_space(6.0);
    }
    for (name, text) in &description.long_texts {
        ui.strong(name);
        text.lines().for_each(|line| _ = ui.add(Label::new(line).truncate()));
    }
    target
}

fn count_rest(ui: &mut Ui, count: usize) {
    if count > MOST_LISTED {
        ui.weak(format!("and {} more", format::count((count - MOST_LISTED) as u64)));
    }
}

/// Objects and long arrays fold. Anything else takes one line.
fn show_argument(ui: &mut Ui, key: &str, value: &serde_json::Value) {
    use serde_json::Value::{Array, Object, String};
    const LONGEST_INLINE_ARRAY: usize = 48;
    match value {
        Object(members) if !members.is_empty() => {
            CollapsingHeader::new(key).default_open(members.len() <= 8).show(ui, |ui| {
                members.iter().take(MOST_LISTED).for_each(|(key, value)| show_argument(ui, key, value));
                count_rest(ui, members.len());
            });
        }
        Array(items) if items.len() > LONGEST_INLINE_ARRAY || value.to_string().len() > LONGEST_INLINE_ARRAY => {
            CollapsingHeader::new(format!("{key}  [{}]", items.len())).show(ui, |ui| {
                let numbered = items.iter().take(MOST_LISTED).enumerate();
                numbered.for_each(|(index, item)| show_argument(ui, &index.to_string(), item));
                count_rest(ui, items.len());
            });
        }
        _ => {
            ui.horizontal(|ui| {
                ui.weak(key);
                ui.add(Label::new(if let String(text) = value { text.clone() } else { value.to_string() }).truncate());
            });
        }
    }
}
