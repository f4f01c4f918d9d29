//! The overlay that shows how long recent frames took. That includes waiting for the GPU only where it has
//! fallen a frame behind.

use egui::{Rect, RichText, Sense, Ui, pos2, vec2};
use std::collections::VecDeque;
use std::time::Duration;

const KEPT: usize = 90;
const SIXTY_A_SECOND_MS: f32 = 1000.0 / 60.0;

#[derive(Default)]
pub(super) struct FrameTimes {
    pub shown: bool,
    milliseconds: VecDeque<f32>,
}

impl FrameTimes {
    pub fn record(&mut self, took: Duration) {
        if self.milliseconds.len() == KEPT {
            self.milliseconds.pop_front();
        }
        self.milliseconds.push_back(took.as_secs_f32() * 1e3);
    }

    pub fn show(&self, ui: &mut Ui) {
        let mut sorted = Vec::from(self.milliseconds.clone());
        sorted.sort_by(f32::total_cmp);
        let rank = |share: f32| sorted.get((sorted.len() as f32 * share) as usize).copied().unwrap_or(0.0);
        let last = self.milliseconds.back().copied().unwrap_or(0.0);
        let summary = format!("{last:5.1} ms  p50 {:5.1}  p95 {:5.1}", rank(0.5), rank(0.95));
        let width = ui.add(egui::Label::new(RichText::new(summary).monospace()).extend()).rect.width();

        let (plot, _) = ui.allocate_exact_size(vec2(width, 34.0), Sense::hover());
        let step = width / KEPT as f32;
        let tallest = rank(0.95).max(2.0 * SIXTY_A_SECOND_MS);
        let height = |time: f32| plot.bottom() - plot.height() * (time / tallest).min(1.0);
        for (index, &time) in self.milliseconds.iter().enumerate() {
            let left = plot.left() + step * index as f32;
            let bar = Rect::from_min_max(pos2(left, height(time)), pos2(left + step, plot.bottom()));
            ui.painter().rect_filled(bar, 0.0, ui.visuals().hyperlink_color);
        }
        ui.painter().hline(plot.x_range(), height(SIXTY_A_SECOND_MS), (1.0, ui.visuals().weak_text_color()));
    }
}
