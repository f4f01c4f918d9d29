//! Draws the complexity plot, the line chart beside it, and their legend.

mod classes;
mod curves;
mod lines;
mod palette;
mod scale;

pub(super) use palette::{Palette, typeset};

use super::analysis::Analysis;
use super::settings::{LineChart, Settings};
use crate::canvas::legend::Entry;
use crate::canvas::{Canvas, Surround};
use crate::format;
use crate::views::plot::Pane;
use crate::views::widgets;
use egui::{Pos2, Rect};

/// One frame's content.
pub(super) struct Frame<'a> {
    pub analysis: &'a Analysis,
    pub settings: &'a Settings,
    pub palette: &'a Palette,
    pub shown: &'a [bool],
    /// The series to bring out; all if empty.
    pub chosen: &'a [usize],
}

/// Where things were drawn, for the pointer.
pub(super) struct Layout {
    /// The complexity plot, and the line chart if there is one.
    pub plot: Pane,
    pub lines: Option<Pane>,
    /// Each key's series.
    pub keys: Vec<(Rect, Vec<usize>)>,
    pub paths: Vec<Path>,
}

/// A line as it was drawn.
pub(super) struct Path {
    pub series: usize,
    /// None in the line chart.
    pub curve: Option<CurveId>,
    pub points: Vec<Pos2>,
}

/// Which of a series' curves.
#[derive(Clone, Copy)]
pub(super) struct CurveId {
    pub window: usize,
    pub estimator: usize,
}

impl Frame<'_> {
    pub fn draw(&self, canvas: &mut Canvas) -> Layout {
        let (mut body, mut keys) = (canvas.area, Vec::new());
        if !canvas.bare {
            let title = self.settings.title.as_ref().unwrap_or(&self.analysis.loaded.title);
            let mut surround = Surround::new(canvas, title, &self.facts());
            keys = self.legend(canvas, &mut surround);
            let signs = curves::signs(self, canvas.colors.faint);
            surround.footer(canvas, &signs, signs.len());
            body = surround.body;
        }
        let (mut paths, mut lines) = (Vec::new(), None);
        if self.settings.line_chart != LineChart::None && !canvas.bare {
            let (left, right) = body.split_left_right_at_fraction(0.4);
            lines = lines::draw(self, canvas, left.with_max_x(left.right() - 16.0), &mut paths);
            body = right;
        }
        let plane = classes::draw(self, canvas, body);
        canvas.clipped(plane.rect, |canvas| curves::draw(self, canvas, &plane, &mut paths));
        Layout { plot: Pane { data: plane.rect, reach: body }, lines, keys, paths }
    }

    /// The shown series, with the chosen ones last so that they lie on top.
    fn series(&self) -> Vec<usize> {
        let mut series: Vec<usize> = (0..self.shown.len()).filter(|&series| self.shown[series]).collect();
        series.sort_by_key(|series| self.chosen.binary_search(series).is_ok());
        series
    }

    /// A series' colour, faded if others are chosen.
    fn color(&self, series: usize) -> egui::Color32 {
        let is_out = !self.chosen.is_empty() && self.chosen.binary_search(&series).is_err();
        self.palette.colors[series].gamma_multiply(if is_out { 0.2 } else { 1.0 })
    }

    /// Lines grow thinner as they grow many.
    fn line_width(&self) -> f32 {
        let lines = self.shown.iter().filter(|&&shown| shown).count()
            * self.analysis.estimators.len()
            * self.analysis.windows.len();
        (3.6 - 0.5 * (lines.max(1) as f32).ln()).clamp(0.9, 2.8)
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

    fn legend(&self, canvas: &mut Canvas, surround: &mut Surround) -> Vec<(Rect, Vec<usize>)> {
        let all = &self.palette.groups;
        let listed = &all[..surround.room_for_entries(all.len())];
        let entries = listed.iter().map(|group| Entry {
            note: &group.note,
            dimmed: !group.series.iter().any(|&series| self.shown[series]),
            ..Entry::new(&group.name, self.palette.colors[group.series[0]])
        });
        let places = surround.legend(canvas, entries.collect(), all.len());
        places.into_iter().zip(listed.iter().map(|group| group.series.clone())).collect()
    }
}
