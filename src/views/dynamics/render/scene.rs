//! Everything that one picture shows, and its colours.

use crate::canvas::{Colormap, Theme, ThemeColors};
use crate::graph::{GraphFiles, Vertex};
use crate::runs::model::Run;
use crate::runs::run_set::RunSet;
use crate::views::dynamics::arrangement::{Arrangement, PickedVertices};
use crate::views::dynamics::settings::Settings;
use crate::views::{BackgroundValue, Interval};
use egui::Color32;
use std::ops::Range;

pub(in crate::views::dynamics) struct RunScene<'a> {
    pub settings: &'a Settings,
    pub run_set: &'a BackgroundValue<RunSet>,
    pub picks: &'a PickedVertices,
    pub arrangement: &'a Arrangement,
    pub hovered: Option<Vertex>,
    pub palette: Palette,
}

/// A bookmark, or a note in a step log.
pub(in crate::views::dynamics) struct StepNote<'a> {
    pub step: usize,
    pub note: &'a str,
}

pub(in crate::views::dynamics) fn step_notes<'a>(
    settings: &'a Settings,
    data: &'a GraphFiles,
    runs: &[Run],
) -> Vec<StepNote<'a>> {
    let bookmarks = settings.bookmark.iter().map(|mark| StepNote { step: mark.step as usize, note: &mark.note });
    let logs = runs.iter().filter(|run| run.is_logged()).filter_map(|run| data.files[run.file].log.as_ref());
    let notes = logs.flat_map(|log| &log.notes).map(|(step, note)| StepNote { step: *step, note });
    let mut all: Vec<_> = bookmarks.chain(notes).collect();
    crate::sort::by_key(&mut all, |note| note.step as i64);
    all
}

/// The steps that `interval` touches in a run of `length`.
pub(in crate::views::dynamics) fn whole_steps(interval: Interval, length: usize) -> Range<usize> {
    (interval.from.floor() as usize).min(length)..(interval.to.ceil() as usize).min(length)
}

impl RunScene<'_> {
    pub fn step(&self) -> usize {
        self.settings.shown_step(self.run_set.steps())
    }

    pub fn selected_steps(&self) -> Option<Range<usize>> {
        self.settings.select_steps.map(|steps| whole_steps(steps, self.run_set.steps()))
    }

    /// The hovered vertex and the selected ones.
    pub fn highlighted(&self) -> impl Iterator<Item = Vertex> {
        const MOST: usize = 200;
        let hovered = self.hovered.filter(|vertex| !self.picks.selected.contains(vertex));
        hovered.into_iter().chain(self.picks.selected.iter().copied().take(MOST))
    }
}

/// The paper's colours for states and markers, tuned to show on both themes.
#[derive(Clone, Copy)]
pub(in crate::views::dynamics) struct Palette {
    pub colors: ThemeColors,
    pub source: Color32,
    pub unseen: Color32,
    pub waiting: Color32,
    pub considered: Color32,
    pub current: Color32,
    pub visited: Color32,
    pub flow: Color32,
    pub edge: Color32,
    pub discovered: Color32,
    pub replacing: Color32,
    pub replaced: Color32,
    /// Orange is taken, so selections have the colour of text.
    pub selected: Color32,
    colormap: Colormap,
}

impl Palette {
    pub fn new(colors: ThemeColors, colormap: Colormap) -> Self {
        let pick = |on_dark, on_light| colors.theme.pick(on_dark, on_light);
        Self {
            colors,
            source: pick(0x3ecf72, 0x1f9d4d),
            unseen: pick(0x69717f, 0xb4bac4),
            waiting: pick(0xf3d19a, 0xf0c274),
            considered: pick(0xff8c1a, 0xf07300),
            current: pick(0xc06bff, 0x8e2fd6),
            visited: pick(0x4a9df5, 0x2573cf),
            flow: pick(0x2fd3c0, 0x009688),
            edge: pick(0x8b94a5, 0x6d7685),
            discovered: pick(0xff4d4d, 0xe01e1e),
            replacing: pick(0x3ee07a, 0x0c9e43),
            replaced: pick(0x45a9ff, 0x1668e3),
            selected: colors.text,
            colormap,
        }
    }

    /// The colour map without the end that would vanish in the background, and with 1 standing out most.
    pub fn ramp(&self, t: f32) -> Color32 {
        let t = f64::from(t);
        self.colormap.at(match (self.colormap, self.colors.theme) {
            (Colormap::Turbo | Colormap::Rainbow, _) => 0.1 + 0.8 * t,
            (_, Theme::Dark) => 0.3 + 0.67 * t,
            (_, Theme::Light) => 0.78 - 0.76 * t,
        })
    }
}
