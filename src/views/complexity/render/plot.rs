//! What the parts of the picture are drawn from, and the lines that they leave for the pointer.

use super::Palette;
use crate::views::complexity::analysis::Analysis;
use crate::views::complexity::settings::Settings;
use egui::Pos2;

/// One frame's content.
pub(crate) struct ComplexityPlot<'a> {
    pub analysis: &'a Analysis,
    pub settings: &'a Settings,
    pub palette: &'a Palette,
    pub shown: &'a [bool],
    /// The series to bring out; all if empty.
    pub chosen: &'a [usize],
    /// The series that gets a callout.
    pub highlighted: Option<usize>,
}

/// A line as it was drawn.
pub(crate) struct Path {
    pub series: usize,
    /// None in the line chart.
    pub curve: Option<CurveId>,
    pub points: Vec<Pos2>,
}

/// Which of a series' curves.
#[derive(Clone, Copy)]
pub(crate) struct CurveId {
    pub window: usize,
    pub estimator: usize,
}

impl ComplexityPlot<'_> {
    /// The shown series, with the chosen ones last so that they lie on top.
    pub(super) fn series(&self) -> Vec<usize> {
        let mut series: Vec<usize> = (0..self.shown.len()).filter(|&series| self.shown[series]).collect();
        crate::sort::by_key(&mut series, |series| self.chosen.binary_search(series).is_ok().into());
        series
    }

    /// A series' colour, faded if others are chosen.
    pub(super) fn color(&self, series: usize) -> egui::Color32 {
        let is_out = !self.chosen.is_empty() && self.chosen.binary_search(&series).is_err();
        self.palette.colors[series].gamma_multiply(if is_out { 0.2 } else { 1.0 })
    }

    pub(super) fn line_count(&self) -> usize {
        let series = self.shown.iter().filter(|&&shown| shown).count();
        series * self.analysis.estimators.len() * self.analysis.windows.len()
    }

    /// Lines grow thinner as they grow many.
    pub(super) fn line_width(&self) -> f32 {
        (3.6 - 0.5 * (self.line_count().max(1) as f32).ln()).clamp(0.9, 2.8)
    }
}
