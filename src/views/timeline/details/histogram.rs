//! How the durations or sizes of one name are spread.

use super::table::{Sums, category_color};
use crate::format;
use crate::store::{Analysis, Store};
use crate::trace::analysis::metrics::{Histogram, NameStatistics};
use crate::views::timeline::navigation;
use crate::views::timeline::state::State;
use crate::views::widgets;
use egui::{Align2, CursorIcon, FontId, Rect, Sense, Ui, vec2};

const HISTOGRAM: Analysis = Analysis::new("histogram");
/// In points, with the line of text under the bars.
const HEIGHT: f32 = 64.0;
const TEXT_HEIGHT: f32 = 15.0;
/// A lone outlier must show beside thousands.
const LOWEST_BAR: f32 = 3.0;

/// `name` is one of those in `sums`.
pub(super) fn show(ui: &mut Ui, sums: &Sums, name: NameStatistics, state: &mut State, store: &mut Store) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::click());
    let histogram =
        sums.scope.clone().ask(HISTOGRAM, name.category, &state.trace, store, move |trace, scope, progress| {
            Histogram::of(trace, scope.window, |element| scope.contains(element), &name, progress)
        });
    let Some(histogram) = histogram.current() else { return };
    let plot = rect.with_max_y(rect.bottom() - TEXT_HEIGHT);
    let bins = &histogram.bins;
    let width = plot.width() / bins.len() as f32;
    let fullest = bins.iter().map(|bin| bin.count).max().unwrap_or(1);
    // The pointer finds the nearest bin that holds anything.
    let filled = || (0..bins.len()).filter(|&bin| bins[bin].count > 0);
    let centre = |bin: usize| plot.left() + width * (bin as f32 + 0.5);
    let hovered = response.hover_pos().and_then(|at| filled().min_by_key(|&bin| (centre(bin) - at.x).abs() as u32));

    let visuals = ui.visuals();
    let color = category_color(state, name.category).unwrap_or(visuals.hyperlink_color);
    for bin in filled() {
        let height = (bins[bin].count as f32 / fullest as f32 * plot.height()).max(LOWEST_BAR);
        let middle = egui::pos2(centre(bin), plot.bottom() - height / 2.0);
        let bar = Rect::from_center_size(middle, vec2((width - 1.0).min(24.0), height));
        ui.painter().rect_filled(bar, 1.0, if hovered == Some(bin) { visuals.strong_text_color() } else { color });
    }
    ui.painter().hline(plot.x_range(), plot.bottom() + 0.5, visuals.widgets.noninteractive.bg_stroke);
    let clock = state.trace.info.clock;
    let edge = |bin: usize| sums.statistics.unit.format(histogram.edge(bin), clock);
    let count = format::counted(bins.iter().map(|bin| bin.count).sum(), state.trace.info.kind.noun());
    let labels = match bins.len() {
        1 => vec![(Align2::CENTER_BOTTOM, format!("{count} of {}", edge(0)))],
        end => vec![
            (Align2::LEFT_BOTTOM, edge(0)),
            (Align2::CENTER_BOTTOM, format!("{count}, log scale")),
            (Align2::RIGHT_BOTTOM, edge(end)),
        ],
    };
    for (align, text) in labels {
        ui.painter().text(align.pos_in_rect(&rect), align, text, FontId::proportional(11.0), visuals.weak_text_color());
    }
    let Some(bin) = hovered else { return };
    ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
    widgets::tooltip(&response, |ui| {
        ui.label(format!("{} from {} to {}", format::count(bins[bin].count), edge(bin), edge(bin + 1)));
        ui.weak("Click to go to the largest of them");
    });
    if let Some(instance) = bins[bin].largest.filter(|_| response.clicked()) {
        navigation::go_to(state, store, instance.position);
    }
}
