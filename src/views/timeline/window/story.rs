//! The panel's list of findings, and its controls for callouts and the playhead.

use crate::trace::model::Bounds;
use crate::views::timeline::callout::Callout;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::Timeline;
use crate::views::widgets;
use egui::{Button, TextEdit, Ui};

impl Timeline {
    pub(super) fn finding_list(&self, ui: &mut Ui, settings: &mut Settings) {
        if self.skips_findings() {
            ui.weak("In so large a trace, looking for findings takes a while.");
            settings.findings = ui.button("Look for findings").clicked();
            return;
        }
        let Some(findings) = self.poll_findings() else {
            ui.weak("Looking…");
            return ui.ctx().request_repaint_after_secs(0.25);
        };
        if findings.is_empty() {
            ui.weak(self.why_no_findings().unwrap_or_else(|| "Nothing stands out".to_owned()));
        }
        for finding in &findings {
            let is_shown = settings.callout.iter().any(|callout| callout.text == finding.text);
            let button = Button::new(&finding.text).wrap().selected(is_shown).frame_when_inactive(is_shown);
            if !ui.add(button).on_hover_text(finding.kind.heading()).clicked() {
                continue;
            }
            if is_shown {
                *settings = self.settings_without(&findings);
            } else if let Some(there) = self.settings_for(finding, &findings) {
                *settings = there;
            }
        }
    }

    pub(super) fn story_controls(&self, ui: &mut Ui, settings: &mut Settings) {
        widgets::removable(ui, &mut settings.callout, |ui, callout| {
            ui.add(TextEdit::singleline(&mut callout.text).desired_width(f32::INFINITY));
        });
        let element = self.selected_element().and_then(|position| self.bounds_at(position));
        let time = self.selected_box().map(|Bounds { start, end, .. }| Bounds { start, end, ..self.trace.extent() });
        match element.or(time) {
            Some(place) => {
                let text = widgets::adder(ui, "A callout on the selection").filter(|text| !text.is_empty());
                settings.callout.extend(text.map(|text| Callout::at(&self.trace, place, &text)));
            }
            None => drop(ui.weak("Select something to give it a callout")),
        }
        let mut share = settings.playhead.unwrap_or(1.0);
        if widgets::slider(ui, "Playhead", &mut share, 0.0..=1.0).on_hover_text("Veil what comes later").changed() {
            settings.playhead = (share < 1.0).then_some(share);
        }
    }
}
