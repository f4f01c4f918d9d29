//! How the durations or sizes of one name are spread.

use crate::format;
use crate::jobs::Effort;
use crate::trace::analysis::metrics::Histogram;
use crate::trace::model::Unit;
use crate::views::timeline::state::Timeline;
use crate::views::timeline::window::input::POLL;
use crate::views::widgets;
use egui::{Align2, CursorIcon, FontId, Rect, Sense, Ui, vec2};
use std::sync::Arc;

/// In points, with the line of text under the bars.
const HEIGHT: f32 = 64.0;
const TEXT_HEIGHT: f32 = 15.0;
/// A lone outlier must show beside thousands.
const LOWEST_BAR: f32 = 3.0;

impl Timeline {
    /// Of the name chosen in the table, with its unit. None until it is there.
    fn histogram(&mut self, ui: &Ui, category: u32) -> Option<(Arc<Histogram>, Unit)> {
        let details = &mut self.screen.details;
        let selection = details.statistics.key()?.clone();
        let statistics = details.statistics.value()?;
        let Some(&name) = statistics.name(category) else {
            details.table.chosen = None;
            return None;
        };
        let trace = self.trace.clone();
        let key = (selection.clone(), category);
        details.histogram.cancel_if(|running| *running != key);
        let work = move |progress: &_| {
            Histogram::of(&trace, selection.window, |element| selection.contains(element), &name, progress)
        };
        if !details.histogram.poll_or_start(key, Effort::Background, work).ok()? {
            ui.ctx().request_repaint_after_secs(POLL);
            return None;
        }
        details.histogram.value().map(|histogram| (histogram.clone(), statistics.unit))
    }

    pub(super) fn show_histogram(&mut self, ui: &mut Ui) {
        let Some(category) = self.screen.details.table.chosen else { return };
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::click());
        let Some((histogram, unit)) = self.histogram(ui, category) else { return };
        let plot = rect.with_max_y(rect.bottom() - TEXT_HEIGHT);
        let bins = &histogram.bins;
        let width = plot.width() / bins.len() as f32;
        let fullest = bins.iter().map(|bin| bin.count).max().unwrap_or(1);
        // The pointer finds the nearest bin that holds anything.
        let filled = || (0..bins.len()).filter(|&bin| bins[bin].count > 0);
        let centre = |bin: usize| plot.left() + width * (bin as f32 + 0.5);
        let hovered = response.hover_pos().and_then(|at| filled().min_by_key(|&bin| (centre(bin) - at.x).abs() as u32));

        let visuals = ui.visuals();
        let color = self.category_color(category).unwrap_or(visuals.hyperlink_color);
        for bin in filled() {
            let height = (bins[bin].count as f32 / fullest as f32 * plot.height()).max(LOWEST_BAR);
            let bar = Rect::from_center_size(
                egui::pos2(centre(bin), plot.bottom() - height / 2.0),
                vec2((width - 1.0).min(24.0), height),
            );
            ui.painter().rect_filled(bar, 1.0, if hovered == Some(bin) { visuals.strong_text_color() } else { color });
        }
        ui.painter().hline(plot.x_range(), plot.bottom() + 0.5, visuals.widgets.noninteractive.bg_stroke);
        let clock = self.trace.info.clock;
        let edge = |bin: usize| unit.format(histogram.edge(bin), clock);
        let count = format::counted(bins.iter().map(|bin| bin.count).sum(), self.trace.info.kind.noun());
        let labels = match bins.len() {
            1 => vec![(Align2::CENTER_BOTTOM, format!("{count} of {}", edge(0)))],
            end => vec![
                (Align2::LEFT_BOTTOM, edge(0)),
                (Align2::CENTER_BOTTOM, format!("{count}, log scale")),
                (Align2::RIGHT_BOTTOM, edge(end)),
            ],
        };
        for (align, text) in labels {
            ui.painter().text(
                align.pos_in_rect(&rect),
                align,
                text,
                FontId::proportional(11.0),
                visuals.weak_text_color(),
            );
        }
        let Some(bin) = hovered else { return };
        ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        widgets::tooltip(&response, |ui| {
            ui.label(format!("{} from {} to {}", format::count(bins[bin].count), edge(bin), edge(bin + 1)));
            ui.weak("Click to go to the largest of them");
        });
        if let Some(instance) = bins[bin].largest.filter(|_| response.clicked()) {
            self.go_to(instance.position);
        }
    }
}
