//! The controls of clusters.

use super::clusters::{CutSettings, Grouping, level_text};
use super::settings::Settings;
use super::state::State;
use crate::trace::analysis::cluster::{Cut, Measure};
use crate::trace::model::Clock;
use crate::views::widgets::{self, value_name};
use clap::ValueEnum;
use egui::{Slider, Ui};

#[derive(Default)]
pub(super) struct ClusterControls {
    /// By metric: how it was cut when it was last chosen.
    last_cuts: [CutSettings; 4],
}

impl ClusterControls {
    pub fn show(&mut self, ui: &mut Ui, state: &State, settings: &mut Settings) {
        let mut metric = settings.cluster;
        metric.into_iter().for_each(|metric| self.last_cuts[metric as usize] = CutSettings::of(settings));
        widgets::optional_choice(ui, "Metric", &mut metric, "off");
        if metric != settings.cluster {
            metric.map(|metric| self.last_cuts[metric as usize]).unwrap_or_default().choose(metric, settings);
        }
        if let Some(grouping) = state.grouping.as_ref().filter(|grouping| Some(grouping.metric) == metric) {
            measure_list(ui, grouping, settings);
            level_slider(ui, grouping, state.trace.info.clock, settings);
            ui.checkbox(&mut settings.hide_unclustered, "Hide what joined no cluster");
            ui.weak(grouping.counts());
        }
    }
}

/// None stands for a number of clusters.
fn measure_list(ui: &mut Ui, grouping: &Grouping, settings: &mut Settings) {
    let shown = settings.clusters.is_none().then_some(settings.section);
    let measures = Measure::value_variants().iter().copied().map(Some).chain([None]);
    let name = |measure: &Option<Measure>| measure.as_ref().map_or("number of clusters".to_owned(), value_name);
    if let Some(measure) = widgets::pick(ui, "Section", shown, measures, name) {
        settings.section = measure.unwrap_or_default();
        settings.level = None;
        settings.clusters = measure.is_none().then_some(grouping.section.clusters.len() as u64);
    }
}

fn level_slider(ui: &mut Ui, grouping: &Grouping, clock: Clock, settings: &mut Settings) {
    let (mut level, measure) = match (grouping.cut, settings.clusters) {
        (Cut::Clusters(_), Some(count)) => (count as f64, Measure::Count),
        (Cut::Level(measure, level), None) if measure == settings.section => (settings.level.unwrap_or(level), measure),
        _ => return drop(widgets::row(ui, "Level", |ui| ui.spinner())),
    };
    // The last few merges make most of the difference, so the order is spread out toward its end.
    let (least, most) = grouping.levels.clone().into_inner();
    let flip = move |level: f64| if measure == Measure::Order { most + 1.0 - level } else { level };
    level = flip(level);
    let slider = Slider::new(&mut level, flip(least)..=flip(most)).logarithmic(true).smart_aim(false);
    let slider = slider.custom_formatter(move |level, _| level_text(measure, flip(level), clock));
    let slider = slider.custom_parser(move |text| text.trim().parse().ok().map(flip));
    if widgets::custom_slider(ui, "Level", slider).changed() {
        let is_whole = matches!(measure, Measure::Order | Measure::Count);
        let level = flip(if is_whole { level.round() } else { level }).max(0.0);
        match &mut settings.clusters {
            Some(count) => *count = (level as u64).max(1),
            None => settings.level = Some(level),
        }
    }
}
