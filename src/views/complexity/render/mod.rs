//! Draws the complexity plot, the line chart beside it, and their legend.
//!
//! Classes of growth stand side by side, and the size of the input rises up the plot. Each series is a curve through
//! the class that it looks like at each size, so a curve that settles on a class's line belongs to that class.

mod classes;
mod curves;
mod lines;
mod plot;
mod scale;

pub(super) use plot::{ComplexityPlot, CurveId, Palette, Path, typeset, verdict_sentence};

use super::analysis::Analysis;
use super::settings::LineChart;
use crate::canvas::legend::LegendEntry;
use crate::canvas::{Canvas, ChartFrame};
use crate::format;
use crate::views::plot::PlotArea;
use crate::views::widgets;
use egui::Rect;

/// Where things were drawn, for the pointer.
pub(crate) struct ComplexityRegions {
    /// The complexity plot, and the line chart if there is one.
    pub plot: PlotArea,
    pub lines: Option<PlotArea>,
    /// Each key's series.
    pub keys: Vec<(Rect, Vec<usize>)>,
    pub paths: Vec<Path>,
}

impl ComplexityPlot<'_> {
    pub fn draw(&self, canvas: &mut Canvas) -> ComplexityRegions {
        let mut body = canvas.area;
        let mut keys = Vec::new();
        if !canvas.bare {
            let title = self.settings.title.as_ref().unwrap_or(&self.analysis.loaded.title);
            let mut chart_frame = ChartFrame::new(canvas, title, &self.facts());
            keys = self.legend(canvas, &mut chart_frame);
            let signs = curves::signs(self, canvas.colors);
            chart_frame.footer(canvas, &signs, signs.len());
            body = chart_frame.body;
        }
        let mut paths = Vec::new();
        let mut lines = None;
        if self.settings.line_chart != LineChart::None && !canvas.bare {
            let (left, right) = body.split_left_right_at_fraction(0.4);
            lines = lines::draw(self, canvas, left.with_max_x(left.right() - 16.0), &mut paths);
            body = right;
        }
        let plane = classes::draw(self, canvas, body);
        canvas.clipped(plane.rect, |canvas| curves::draw(self, canvas, &plane, &mut paths));
        ComplexityRegions { plot: PlotArea { data: plane.rect, reach: body }, lines, keys, paths }
    }

    fn facts(&self) -> [String; 3] {
        let Analysis { estimators, windows, .. } = self.analysis;
        let count = format::count(self.shown.iter().filter(|&&shown| shown).count() as u64);
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        let names = estimators.iter().map(widgets::value_name).collect::<Vec<_>>().join(", ");
        let lengths = windows.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        [
            format!("{count} series"),
            format!("{names} estimator{}", plural(estimators.len())),
            format!("window{} {lengths}", plural(windows.len())),
        ]
    }

    fn legend(&self, canvas: &mut Canvas, chart_frame: &mut ChartFrame) -> Vec<(Rect, Vec<usize>)> {
        let all = &self.palette.groups;
        let listed = &all[..chart_frame.room_for_entries(all.len())];
        let entries = listed.iter().map(|group| LegendEntry {
            note: &group.note,
            dimmed: !group.series.iter().any(|&series| self.shown[series]),
            ..LegendEntry::new(&group.name, self.palette.colors[group.series[0]])
        });
        let places = chart_frame.legend(canvas, entries.collect(), all.len());
        places.into_iter().zip(listed.iter().map(|group| group.series.clone())).collect()
    }
}
