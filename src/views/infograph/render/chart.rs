//! The width of each level, as bars in the graph's own colours. A click on one chooses that level.

use super::paint::Palette;
use crate::canvas::{Canvas, ticks};
use crate::format::count;
use crate::graph::Summary;
use crate::views::infograph::settings::Coloring;
use egui::{Align2, Pos2, Rect, Stroke, pos2, vec2};

pub(super) const HEIGHT: f32 = 72.0;
/// In points. More levels than fit share bars, each as high as the widest in it.
const BAR_WIDTHS: (f32, f32) = (2.0, 34.0);

#[derive(Debug, Clone, Copy)]
pub(super) struct WidthChart {
    bars: Rect,
    levels: u32,
}

pub(in crate::views::infograph) fn level_text(level: u32, width: u32) -> String {
    format!("level {}: {} at once", count(level.into()), count(width.into()))
}

impl WidthChart {
    pub fn new(area: Rect, levels: u32) -> Self {
        const SIDE_ROOM: f32 = 150.0;
        let width = (area.width() - 2.0 * SIDE_ROOM).max(area.width() / 2.0).min(levels as f32 * BAR_WIDTHS.1);
        let bars =
            Rect::from_min_size(pos2(area.center().x - width / 2.0, area.top() + 12.0), vec2(width, HEIGHT - 38.0));
        Self { bars, levels }
    }

    pub fn level_at(&self, at: Pos2) -> Option<u32> {
        let level = ((at.x - self.bars.left()) / self.bars.width() * self.levels as f32) as u32 + 1;
        self.bars.expand2(vec2(12.0, 6.0)).contains(at).then(|| level.min(self.levels))
    }

    /// Where a level's bar starts; `level + 1` is where it ends.
    fn x(&self, level: f32) -> f32 {
        self.bars.left() + self.bars.width() * (level - 1.0) / self.levels as f32
    }

    pub fn draw(&self, canvas: &mut Canvas, summary: &Summary, palette: &Palette, current: Option<u32>) {
        let bars = self.bars;
        let colors = canvas.colors;
        let widest = summary.width().max(1);
        let per_bar = (self.levels as f32 * BAR_WIDTHS.0 / bars.width()).ceil().max(1.0) as usize;
        for (first, widths) in (1u32..).step_by(per_bar).zip(summary.widths.chunks(per_bar)) {
            let last = first + widths.len() as u32 - 1;
            let color = match (current, palette.coloring) {
                (Some(level), _) => palette.of_progress(level.clamp(first, last).cmp(&level)),
                (None, Coloring::Level) => palette.of_level(first),
                (None, _) => colors.line.lerp_to_gamma(colors.faint, 0.3),
            };
            let share = widths.iter().copied().max().unwrap_or(0) as f32 / widest as f32;
            let top = bars.bottom() - (share * bars.height()).max(1.5);
            let bar = Rect::from_x_y_ranges(self.x(first as f32)..=self.x(last as f32 + 1.0), top..=bars.bottom());
            let gap = if bar.width() > 5.0 { (0.08 * bar.width()).max(0.6) } else { 0.0 };
            canvas.fill(canvas.snap(bar.shrink2(vec2(gap, 0.0))), color);
        }
        canvas.line(bars.left_bottom(), bars.right_bottom(), Stroke::new(1.0, colors.line));

        let levels = 1..=i64::from(self.levels);
        let step = ticks::whole_step(&levels, (bars.width() / if self.levels < 100 { 26.0 } else { 64.0 }) as usize);
        for level in ticks::multiples(&levels, step) {
            let at = pos2(self.x(level as f32 + 0.5), bars.bottom() + 3.0);
            canvas.text(at, Align2::CENTER_TOP, &count(level as u64), colors.note());
        }
        let left = bars.left() - 10.0;
        let width = format!("width {}", count(widest.into()));
        canvas.text(pos2(left, bars.top()), Align2::RIGHT_TOP, &width, colors.note());
        canvas.text(pos2(left, bars.bottom() + 3.0), Align2::RIGHT_TOP, "level", colors.note());
        if let Some(level) = current {
            let at = pos2(bars.right() + 10.0, bars.center().y);
            let text = level_text(level, summary.width_at(level));
            canvas.text(at, Align2::LEFT_CENTER, &text, colors.label().within(canvas.area.right() - at.x));
        }
    }
}
