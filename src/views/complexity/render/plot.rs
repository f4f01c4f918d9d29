//! What the parts of the picture are drawn from, with the series' colours and the legend's entries, and the lines that
//! they leave for the pointer.

use crate::canvas::{Theme, category_color};
use crate::format;
use crate::measurements::{Class, Verdict};
use crate::store::NameColors;
use crate::views::complexity::analysis::Analysis;
use crate::views::complexity::settings::Settings;
use egui::{Color32, Pos2};

/// Nobody can match more colours than this to a legend, so past it a colour stands for a verdict.
pub(super) const MOST_COLORS: usize = 24;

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
    pub(super) fn color(&self, series: usize) -> Color32 {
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

pub(crate) struct Palette {
    pub colors: Vec<Color32>,
    pub groups: Vec<Group>,
}

/// The series of one colour.
pub(crate) struct Group {
    pub name: String,
    pub note: String,
    /// Rising.
    pub series: Vec<usize>,
}

impl Palette {
    pub fn new(analysis: &Analysis, theme: Theme, shared: &NameColors) -> Self {
        let findings = &analysis.findings;
        let all = 0..analysis.findings.len();
        let class_of = |series: usize| findings[series].verdict.best.class;
        let groups: Vec<Group> = if all.len() <= MOST_COLORS {
            let name = |series: usize| analysis.loaded.series[series].name.clone();
            all.map(|one| Group { name: name(one), note: typeset(&findings[one].verdict), series: vec![one] }).collect()
        } else {
            let group = |&class: &Class| {
                let series: Vec<usize> = all.clone().filter(|&series| class_of(series) == class).collect();
                let note = format!("{} series", format::count(series.len() as u64));
                Group { name: class.typeset(), note, series }
            };
            Class::in_order(all.clone().map(class_of).collect()).iter().map(group).collect()
        };
        let mut colors = vec![Color32::GRAY; findings.len()];
        for (index, group) in groups.iter().enumerate() {
            let color = line_color(shared.of(&group.name, category_color(index)), theme);
            group.series.iter().for_each(|&series| colors[series] = color);
        }
        Self { colors, groups }
    }
}

/// A colour that serves an area can be lost as a line: a pale one on white, a deep one on black.
fn line_color(color: Color32, theme: Theme) -> Color32 {
    const BRIGHTEST_ON_WHITE: f32 = 0.64;
    const DIMMEST_ON_BLACK: f32 = 0.46;
    let (toward, share) = match theme {
        Theme::Light => (Color32::BLACK, 1.0 - BRIGHTEST_ON_WHITE / color.intensity()),
        Theme::Dark => (Color32::WHITE, (DIMMEST_ON_BLACK - color.intensity()) / (1.0 - color.intensity())),
    };
    color.lerp_to_gamma(toward, share.max(0.0))
}

/// `n log n`, or `n log n or n` when those fit about equally well.
pub(crate) fn typeset(verdict: &Verdict) -> String {
    if verdict.is_poor() {
        return "no class fits".to_owned();
    }
    verdict.best.class.typeset() + &verdict.rival().map(|rival| format!(" or {}", rival.typeset())).unwrap_or_default()
}

/// A series' class, and how well that fits.
pub(crate) fn verdict_sentence(analysis: &Analysis, series: usize) -> String {
    let name = &analysis.loaded.series[series].name;
    let verdict = &analysis.findings[series].verdict;
    let error = format::percent(verdict.best.error);
    if verdict.is_poor() {
        return format!("No class fits {name}: the nearest, {}, is off by {error}", verdict.best.class.typeset());
    }
    format!("{name} grows as {}, with an error of {error}", typeset(verdict))
}
