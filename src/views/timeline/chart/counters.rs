//! Counters as tracks: a filled step line that keeps the least and the greatest value of each column.

use crate::canvas::{Canvas, Labels, TextStyle, category_color};
use crate::trace::model::Counter;
use crate::views::Interval;
use crate::views::timeline::range_tree::RangeTree;
use crate::views::timeline::subplots::Subplot;
use crate::views::timeline::tracks::TrackTree;
use egui::epaint::BandPoint;
use egui::{Align2, Rangef, Rect, Stroke, pos2};

/// In points. Lower counters are left out.
const LOWEST: f32 = 4.0;
/// Samples that lie within so many points are drawn as one.
const COLUMN: f32 = 2.0;

/// One counter, ready to be drawn at any zoom.
pub(crate) struct CounterPlot {
    /// It takes in zero and every value.
    range: Interval,
    /// Of each sample, its share of `range`.
    shares: RangeTree<f32>,
}

impl CounterPlot {
    pub fn of(counter: &Counter) -> Self {
        let values = || counter.samples.iter().map(|sample| if sample.value.is_finite() { sample.value } else { 0.0 });
        let range = Interval { from: values().fold(0.0, f64::min), to: values().fold(0.0, f64::max) };
        let share = |value| if range.length() > 0.0 { range.fraction(value) as f32 } else { 0.0 };
        Self { shares: RangeTree::new(values().map(|value| [share(value); 2])), range }
    }

    /// Stretches from left to right, each with the least and the greatest share in it. There is at most one a column.
    fn steps(&self, counter: &Counter, subplot: &Subplot, trace_end: i64) -> Vec<(Rangef, [f32; 2])> {
        let samples = &counter.samples;
        let x = subplot.viewport.x;
        let place = |time: i64| x.place(time).clamp(subplot.area.left().into(), subplot.area.right().into()) as f32;
        let after = |left: f32| samples.partition_point(|sample| sample.time <= x.coordinate(left.into()));
        let mut steps = Vec::new();
        let mut first = after(subplot.area.left()).saturating_sub(1);
        while let Some(left) = samples.get(first).map(|sample| place(sample.time)).filter(|&x| x < subplot.area.right())
        {
            let end = after(left + COLUMN).max(first + 1);
            let right = place(samples.get(end).map_or(trace_end, |next| next.time)).max(left);
            // The last sample of a crowded column holds until the next, which may be far off.
            let column_end = if end > first + 1 { right.min(left + COLUMN) } else { left };
            steps.extend(self.shares.over(first..end).map(|shares| (Rangef::new(left, column_end), shares)));
            steps.extend(self.shares.over(end - 1..end).map(|shares| (Rangef::new(column_end, right), shares)));
            first = end;
        }
        steps.retain(|(stretch, _)| stretch.span() > 0.0);
        steps
    }
}

pub(crate) fn draw_counters(canvas: &mut Canvas, subplot: &Subplot, tree: &TrackTree, plots: &[CounterPlot]) {
    if plots.is_empty() {
        return;
    }
    let trace = &tree.trace;
    let colors = canvas.colors;
    for slot in subplot.slots_taller_than(LOWEST) {
        let Some(index) = tree.counter(slot.node) else { continue };
        let counter = &trace.info.counters[index];
        let plot = &plots[index];
        let span = subplot.span(&slot.lines);
        let area = Rect::from_x_y_ranges(subplot.area.x_range(), span.min + 0.22 * span.span()..=span.max - 1.0);
        let y = |share: f32| area.bottom() - share * area.height();
        let zero = y(if plot.range.from < 0.0 { plot.range.fraction(0.0) as f32 } else { 0.0 });
        let steps = plot.steps(counter, subplot, trace.extent().end);
        let band = |extent: &dyn Fn([f32; 2]) -> Rangef| -> Vec<BandPoint> {
            let corners = |&(stretch, shares): &(Rangef, [f32; 2])| {
                [stretch.min, stretch.max].map(|x| BandPoint::new(x, extent(shares)))
            };
            steps.iter().flat_map(corners).collect()
        };
        let color = category_color(index % 6);
        canvas.line(pos2(area.left(), zero), pos2(area.right(), zero), Stroke::new(1.0, colors.grid));
        canvas
            .band(band(&|[least, most]| Rangef::new(y(most).min(zero), y(least).max(zero))), colors.faded(color, 0.35));
        canvas.band(band(&|[least, most]| Rangef::new(y(most) - 0.6, y(least) + 0.6)), color);
        if area.height() >= 14.0 && !canvas.bare {
            let [least, most] = [plot.range.from, plot.range.to].map(|end| counter.unit.format(end, trace.info.clock));
            let scale = if plot.range.from < 0.0 { format!("{least} to {most}") } else { format!("up to {most}") };
            let corner = [(Align2::LEFT_TOP, area.left_top())];
            Labels::new(area.expand(1.0)).place(canvas, corner, &scale, TextStyle::new(10.0, colors.faint));
        }
    }
}
