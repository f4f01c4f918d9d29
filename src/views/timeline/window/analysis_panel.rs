//! The controls of clusters and bars, and the summary of a hovered cluster.

use super::input::POLL;
use crate::format;
use crate::jobs::Effort;
use crate::trace::analysis::cluster::{Cut, Measure};
use crate::trace::analysis::metrics::{Share, Summary};
use crate::trace::model::{Clock, Element, Trace, Unit};
use crate::views::timeline::analysis::{BarChoice, Grouping, NO_BAR, level_text};
use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::Timeline;
use crate::views::widgets::{self, value_name};
use clap::ValueEnum;
use egui::{Slider, Ui};

impl Timeline {
    pub(super) fn cluster_controls(&mut self, ui: &mut Ui, settings: &mut Settings) {
        let clustering = &self.analysis.clustering;
        let mut metric = settings.cluster;
        widgets::optional_choice(ui, "Metric", &mut metric, "off");
        if metric != settings.cluster {
            clustering.choose(metric, settings);
            self.analysis.fault = None;
        }
        if let Some(fault) = &self.analysis.fault {
            ui.colored_label(ui.visuals().error_fg_color, fault);
        }
        let Some(metric) = metric else { return };
        if let Some(progress) = clustering.progress(metric) {
            widgets::progress(ui, progress);
        } else if let Some(grouping) = clustering.grouping().filter(|grouping| grouping.metric == metric) {
            measure_list(ui, grouping, settings);
            level_slider(ui, grouping, self.trace.info.clock, settings);
            ui.checkbox(&mut settings.hide_unclustered, "Hide what joined no cluster");
            ui.weak(grouping.counts());
        }
    }

    pub(super) fn bar_controls(&self, ui: &mut Ui, settings: &mut Settings) {
        const MOST: usize = 200;
        let mut chosen = self.bars.clone();
        egui::ScrollArea::vertical().id_salt("bars").max_height(200.0).show(ui, |ui| {
            for bar in BarChoice::offered(&self.trace).take(MOST) {
                let mut is_shown = chosen.contains(&bar);
                if ui.checkbox(&mut is_shown, bar.title(&self.trace)).changed() {
                    chosen.retain(|&other| other != bar);
                    chosen.extend(is_shown.then_some(bar));
                }
            }
        });
        if chosen != self.bars {
            let names = chosen.iter().map(|bar| bar.name(&self.trace)).chain(chosen.is_empty().then_some(NO_BAR));
            settings.bars = names.map(str::to_owned).collect();
        }
        ui.checkbox(&mut settings.row_bar, "each row's sum, beside the picture");
    }

    /// Sums up the cluster of the element at `position`, unless it is alone.
    pub(super) fn describe_cluster(&mut self, ui: &mut Ui, position: usize) {
        let Some(grouping) = self.analysis.clustering.grouping().cloned() else { return };
        let cluster = *grouping.cluster_at(position);
        let index = grouping.section.cluster_of[position];
        if cluster.members == 1 {
            return;
        }
        ui.add_space(6.0);
        let info = &self.trace.info;
        ui.strong(format!("Cluster {index}: {}", format::counted(cluster.members.into(), info.kind.noun())));
        let [from, to] =
            [cluster.outline.start, cluster.outline.end].map(|end| info.clock.moment(end, self.trace.extent().start));
        let share = format!("{} of all", format::percent(cluster.area / grouping.total_area));
        widgets::details(ui, "cluster", [("from", from), ("to", to), ("area", share)]);

        let trace = self.trace.clone();
        let is_member = move |element: &Element| grouping.section.cluster_of[element.position] == index;
        let sum_up = move |progress: &_| Summary::of(&trace, cluster.outline, is_member, progress);
        let key = (cluster.outline, cluster.members);
        let summary = &mut self.screen.pointing.cluster_summary;
        summary.cancel_if(|&running| running != key);
        let is_ready = summary.poll_or_start(key, Effort::Background, sum_up).unwrap_or(false);
        match summary.value().filter(|_| is_ready) {
            Some(summary) => show_summary(ui, &self.trace, summary),
            None => ui.ctx().request_repaint_after_secs(POLL),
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

/// The sum of a cluster, and its three largest owners.
fn show_summary(ui: &mut Ui, trace: &Trace, summary: &Summary) {
    let clock = trace.info.clock;
    let amount = |amount: f64| match summary.unit {
        Unit::Time => clock.length(amount * 10f64.powi(clock.places() as i32)),
        Unit::Plain => format::counted(amount as u64, "line"),
        unit => unit.format(amount, clock),
    };
    let row = |share: &Share| (amount(share.tally.amount), share.name.lines().next().unwrap_or_default().to_owned());
    let sum = (amount(summary.all.amount), "in all".to_owned());
    widgets::details(ui, "owners", std::iter::once(sum).chain(summary.top.iter().take(3).map(row)));
}
