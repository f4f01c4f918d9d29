//! The search field, and the buttons that step through its hits.

use super::input::POLL;
use crate::format;
use crate::jobs::Effort;
use crate::trace::analysis::find::{TimeOrder, count_up_to};
use crate::views::timeline::coloring::Search;
use crate::views::timeline::details_state::Step;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::Timeline;
use crate::views::widgets;
use egui::{Label, RichText, TextEdit, Ui};

const SYNTAX: &str = "Text in any attribute\nname:conv   in one attribute\nname=\"a b\"   exactly\n\
                      /^aten::.*_$/   a regular expression\nduration>1ms, size<=4KiB\n\nAll parts must hold.";

impl Timeline {
    pub(super) fn search_controls(&mut self, ui: &mut Ui, settings: &mut Settings) {
        let slash = egui::Event::Text("/".into());
        let is_wanted = !ui.ctx().text_edit_focused() && ui.input(|input| input.events.contains(&slash));
        let field = TextEdit::singleline(&mut settings.search).hint_text("Search  ( / )").desired_width(f32::INFINITY);
        let field = ui.add(field).on_hover_text(SYNTAX);
        if is_wanted {
            field.request_focus();
        }
        if widgets::is_entered(&field) {
            self.screen.details.step = Some(Step::NextHit);
        }
        if let Some(doubt) = Search::parse(&self.trace, &settings.search).doubt {
            ui.add(Label::new(RichText::new(doubt).small().color(ui.visuals().warn_fg_color)).wrap());
        }
        if !self.coloring.highlights() {
            return;
        }
        ui.horizontal(|ui| {
            for (sign, step, help) in
                [("⏴", Step::PreviousHit, "Previous hit (Shift + N)"), ("⏵", Step::NextHit, "Next hit (N)")]
            {
                if ui.button(sign).on_hover_text(help).clicked() {
                    self.screen.details.step = Some(step);
                }
            }
            let count = self.matches.value().map(|count| **count);
            ui.label(match (self.hit_number(ui), count) {
                (_, None) => "Counting…".to_owned(),
                (Some(number), Some(count)) => format!("{} of {}", format::count(number), format::count(count)),
                (None, Some(count)) => format::counted(count, "hit"),
            });
        });
        ui.checkbox(&mut settings.hide_rest, "Hide the rest");
    }

    /// The place of the selected element among the hits, from 1. None if it is no hit, and until that is known.
    fn hit_number(&mut self, ui: &Ui) -> Option<u64> {
        let position = self.selected_element()?;
        let hits = self.hits();
        let order = self.trace.with_element(position, |element| hits.contains(element).then(|| TimeOrder::of(element)));
        let order = order.ok()??;
        let key = (hits.clone(), position);
        let trace = self.trace.clone();
        let number = &mut self.screen.details.hit_number;
        number.cancel_if(|running| *running != key);
        let count = move |progress: &_| count_up_to(&trace, order, |element| hits.contains(element), progress);
        if !number.poll_or_start(key, Effort::Background, count).ok()? {
            ui.ctx().request_repaint_after_secs(POLL);
            return None;
        }
        number.value().map(|number| **number)
    }
}
