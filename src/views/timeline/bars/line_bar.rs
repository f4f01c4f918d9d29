//! The bar beside the picture where tracks have been arranged, so that rows no longer follow each other in order.

use super::bar::Measured;
use crate::canvas::{Canvas, Colormap};
use crate::store::{Analysis, Store};
use crate::trace::analysis::metrics::{Quantity, Source};
use crate::trace::model::{Bounds, Trace};
use crate::views::timeline::range_tree::RangeTree;
use crate::views::timeline::subplots::Subplot;
use crate::views::timeline::tracks::TrackLayout;
use egui::{Rangef, Rect};
use std::ops::Range;
use std::sync::Arc;

const ROWS: Analysis = Analysis::new("sums of rows").always_finished();

#[derive(Default)]
pub(super) struct LineBar {
    lines: Option<Lines>,
}

/// The value of each line. That of a collapsed track is the largest among its rows.
struct Lines {
    scope: Bounds,
    layout: Arc<TrackLayout>,
    all: Range<i64>,
    values: RangeTree<f64>,
}

impl LineBar {
    /// Asks for the sums of the elements in `scope`.
    pub fn measure(&mut self, trace: &Arc<Trace>, layout: &Arc<TrackLayout>, scope: Bounds, store: &Store) {
        let trace = trace.clone();
        let rows = store.analyses.ask(ROWS, scope, move |progress| {
            Quantity::of_rows(&trace).measure(&trace, scope, progress).map(|source| Measured { window: scope, source })
        });
        let Some(&Measured { window: scope, source: Source::Steps(ref steps) }) = rows.latest.as_deref() else {
            return;
        };
        if !self.lines.as_ref().is_some_and(|lines| lines.scope == scope && Arc::ptr_eq(&lines.layout, layout)) {
            let all = layout.lines.clone().unwrap_or(0..0);
            let mut values = vec![0.0f64; all.clone().count()];
            for step in steps.within(scope.low..scope.high) {
                let rows = (step.from..step.to).map(|low| Bounds { low, high: low + 1, ..scope });
                for placed in rows.filter_map(|row| layout.place(row)) {
                    let value = &mut values[(placed.low.div_euclid(layout.line_height()) - all.start) as usize];
                    *value = value.max(step.value);
                }
            }
            let values = RangeTree::new(values.into_iter().map(|value| [value; 2]));
            self.lines = Some(Lines { scope, layout: layout.clone(), all, values });
        }
    }

    /// The largest value among some lines.
    pub fn largest(&self, among: Range<i64>) -> f64 {
        let Some(Lines { all, values, .. }) = &self.lines else { return 0.0 };
        let [first, end] = [among.start, among.end].map(|line| (line.clamp(all.start, all.end) - all.start) as usize);
        values.over(first..end).map_or(0.0, |[_, largest]| largest)
    }

    /// Draws the part of `area` that lies beside `subplot`. `full` is the value that fills the bar.
    pub fn draw(&self, canvas: &mut Canvas, area: Rect, subplot: &Subplot, full: f64, colormap: Colormap) {
        let area = Rect::from_x_y_ranges(area.x_range(), subplot.area.y_range());
        canvas.fill(area, canvas.colors.faded(canvas.colors.text, 0.06));
        let lines_per_bar = (2.0 / subplot.line_points()).ceil().max(1.0) as i64;
        let first = subplot.line_at(area.top()).div_euclid(lines_per_bar) * lines_per_bar;
        for line in (first..=subplot.line_at(area.bottom())).step_by(lines_per_bar as usize) {
            let lines = line..line + lines_per_bar;
            let span = subplot.span(&lines);
            let span = if span.span() > 5.0 { span.shrink(0.5) } else { span }.intersection(area.y_range());
            let share = self.largest(lines) / full;
            if share > 0.0 && span.span() > 0.0 {
                let filled = Rangef::new(area.left(), area.left() + (share as f32 * area.width()).max(1.0));
                canvas.fill(canvas.snap(Rect::from_x_y_ranges(filled, span)), colormap.at(0.22 + 0.68 * share));
            }
        }
    }
}
