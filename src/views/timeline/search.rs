//! The search field, the number of its hits, and stepping through them.

use super::coloring::Search;
use super::navigation;
use super::settings::Settings;
use super::state::State;
use crate::format;
use crate::store::{Analysis, Store};
use crate::trace::analysis::find::{TimeOrder, count_up_to, neighbour};
use crate::views::{Direction, widgets};
use egui::{Label, RichText, TextEdit, Ui};

const SYNTAX: &str = "Text in any attribute\nname:conv   in one attribute\nname=\"a b\"   exactly\n\
                      /^aten::.*_$/   a regular expression\nduration>1ms, size<=4KiB\n\nAll parts must hold.";
const SEARCH: Analysis = Analysis::new("search");

#[derive(Default)]
pub(super) struct SearchBar {
    /// A step to another hit that is still being looked for.
    step: Option<Direction>,
}

/// How many of the elements on show are highlighted. None if nothing is, and until they are counted.
pub(super) fn count_hits(state: &State, store: &Store) -> Option<u64> {
    let coloring = Some(state.coloring.clone()).filter(|coloring| coloring.highlights())?;
    let count =
        state.hits().ask(SEARCH, (), &state.trace, store, move |trace, hits, progress| match hits.layout.0.table() {
            None => coloring.count_matches(trace, progress),
            Some(_) => count_up_to(trace, TimeOrder::at(i64::MAX), |element| hits.contains(element), progress),
        });
    count.current().as_deref().copied()
}

/// The place of the selected element among the hits, from 1. None if it is no hit, and until that is known.
fn hit_number(state: &State, store: &Store) -> Option<u64> {
    let hits = state.hits();
    let position = store.selected_position()?;
    let order = state.trace.with_element(position, |element| hits.contains(element).then(|| TimeOrder::of(element)));
    let order = order.ok()??;
    let number = hits.ask(SEARCH, position, &state.trace, store, move |trace, hits, progress| {
        count_up_to(trace, order, |element| hits.contains(element), progress)
    });
    number.current().as_deref().copied()
}

impl SearchBar {
    pub fn show(&mut self, ui: &mut Ui, state: &State, store: &Store, settings: &mut Settings) {
        let slash = egui::Event::Text("/".into());
        let is_wanted = !ui.ctx().text_edit_focused() && ui.input(|input| input.events.contains(&slash));
        let field = TextEdit::singleline(&mut settings.search).hint_text("Search  ( / )").desired_width(f32::INFINITY);
        let field = ui.add(field).on_hover_text(SYNTAX);
        if is_wanted {
            field.request_focus();
        }
        if widgets::is_entered(&field) {
            self.step(Direction::Forward);
        }
        if let Some(doubt) = Search::parse(&state.trace, &settings.search).doubt {
            ui.add(Label::new(RichText::new(doubt).small().color(ui.visuals().warn_fg_color)).wrap());
        }
        if !state.coloring.highlights() {
            return;
        }
        ui.horizontal(|ui| {
            for (sign, direction, help) in
                [("⏴", Direction::Back, "Previous hit (Shift + N)"), ("⏵", Direction::Forward, "Next hit (N)")]
            {
                if ui.button(sign).on_hover_text(help).clicked() {
                    self.step(direction);
                }
            }
            ui.label(match (hit_number(state, store), count_hits(state, store)) {
                (_, None) => "Counting…".to_owned(),
                (Some(number), Some(count)) => format!("{} of {}", format::count(number), format::count(count)),
                (None, Some(count)) => format::counted(count, "hit"),
            });
        });
        ui.checkbox(&mut settings.hide_rest, "Hide the rest");
    }

    /// Asks to go to the next hit, or to the previous.
    pub fn step(&mut self, direction: Direction) {
        self.step = Some(direction);
    }

    /// Goes to the hit that was asked for, once it is found. It is sought from the selected element, or else from the
    /// edge of the view.
    pub fn take_step(&mut self, state: &mut State, store: &mut Store) {
        let Some(direction) = self.step.filter(|_| state.coloring.choice == state.wanted_colors(&store.selection))
        else {
            return;
        };
        if !state.coloring.highlights() {
            return self.step = None;
        }
        let is_forward = direction == Direction::Forward;
        let in_view = state.camera().bounds();
        let selected =
            store.selected_position().and_then(|position| state.trace.with_element(position, TimeOrder::of).ok());
        let from = selected.unwrap_or(TimeOrder::at(if is_forward { in_view.start } else { in_view.end }));
        let hit = state.hits().ask(SEARCH, (from, direction), &state.trace, store, move |trace, hits, progress| {
            neighbour(trace, from, is_forward, |element| hits.contains(element), progress)
        });
        self.step.take_if(|_| hit.is_current || hit.has_failed);
        if let Some(&Some(position)) = hit.current().as_deref() {
            navigation::go_to(state, store, position);
        }
    }
}
