//! The controls beside the timeline.

use super::bars::{BarChoice, NO_BAR};
use super::callout::Callout;
use super::clusters::{CLUSTER, CutSettings, Grouping, level_text};
use super::coloring::Key;
use super::search::SearchBar;
use super::settings::{CushionShape, Sampling, Settings, has_several_regions};
use super::state::State;
use super::tracks::EVERY_TRACK;
use super::{findings, navigation};
use crate::store::Store;
use crate::trace::analysis::cluster::{Cut, Measure};
use crate::trace::model::{Bounds, Clock};
use crate::views::Interval;
use crate::views::widgets::{self, choice, section, slider, value_name};
use clap::ValueEnum;
use egui::{Button, DragValue, Slider, TextEdit, Ui};

#[derive(Default)]
pub(super) struct Panel {
    /// By metric: how its clusters were cut when it was last chosen.
    last_cuts: [CutSettings; 4],
}

impl Panel {
    pub fn show(&mut self, ui: &mut Ui, state: &mut State, search: &mut SearchBar, store: &Store) {
        ui.horizontal(|ui| {
            if ui.button("Show all").on_hover_text("Show the whole trace (F)").clicked() {
                navigation::show_everything(state);
            }
            if ui.button("Squeeze").on_hover_text("Fit what is in view, or what is highlighted (Z)").clicked() {
                navigation::squeeze(state);
            }
        });
        let mut settings = state.settings.clone();
        search.show(ui, state, store, &mut settings);
        ui.add_space(4.0);
        section(ui, "Findings", true, |ui| findings::show_list(ui, state, store, &mut settings));
        if state.layout.lines.is_some() {
            section(ui, "Tracks", true, |ui| {
                track_controls(ui, &mut settings);
                regions(ui, state, &mut settings);
            });
        } else {
            regions(ui, state, &mut settings);
        }
        if !state.trace.flows.is_empty() {
            section(ui, "Flows", true, |ui| choice(ui, "Arrows", &mut settings.flows));
        }
        section(ui, "Colour", true, |ui| colors(ui, state, &mut settings));
        section(ui, "Clusters", settings.cluster.is_some(), |ui| self.clusters(ui, state, &mut settings));
        section(ui, "Callouts", false, |ui| callouts(ui, state, store, &mut settings));
        section(ui, "Bars", false, |ui| bars(ui, state, &mut settings));
        section(ui, "Sampling", false, |ui| sampling(ui, &mut settings));
        section(ui, "Cushions", false, |ui| cushions(ui, &mut settings));
        navigation::change(state, settings);
    }

    fn clusters(&mut self, ui: &mut Ui, state: &State, settings: &mut Settings) {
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

fn regions(ui: &mut Ui, state: &State, settings: &mut Settings) {
    const MOST: usize = 500;
    let tracks = &state.trace.info.tracks;
    if tracks.len() < 2 {
        return;
    }
    let deepest = u32::from(tracks.len() <= MOST);
    let names = tracks.iter().filter(|track| track.depth <= deepest).take(MOST).map(|track| Some(track.name.clone()));
    let name = |region: &Option<String>| region.clone().unwrap_or_else(|| "all".to_owned());
    widgets::list(ui, "Region", &mut settings.region, [None].into_iter().chain(names), name);
    if settings.region != state.settings.region {
        settings.range = None;
    }
    if has_several_regions(&state.trace) {
        let mut is_on = !settings.regions_side_by_side(&state.trace).is_empty();
        if ui.checkbox(&mut is_on, "Side by side").on_hover_text("Give each a plot of its own").changed() {
            *settings =
                Settings { side_by_side: is_on, region: None, range: None, bars: Vec::new(), ..settings.clone() };
        }
    }
}

fn colors(ui: &mut Ui, state: &State, settings: &mut Settings) {
    let names = state.trace.attributes.iter().map(|attribute| attribute.name.clone());
    let names = settings.cluster.map(|_| CLUSTER.to_owned()).into_iter().chain(names);
    if let Some(attribute) = widgets::pick(ui, "By", state.coloring.choice.attribute.clone(), names, String::clone) {
        settings.color = Some(attribute);
        settings.color_range = None;
        settings.highlight.clear();
    } else if let Key::Numbers(key) = state.coloring.key {
        choice(ui, "Map", &mut settings.colormap);
        choice(ui, "Scale", &mut settings.color_scale);
        widgets::row(ui, "Range", |ui| color_range(ui, key.range, &mut settings.color_range));
    }
    if state.trace.info.label.is_some() {
        ui.checkbox(&mut settings.labels, "Names inside elements");
    }
}

fn callouts(ui: &mut Ui, state: &State, store: &Store, settings: &mut Settings) {
    widgets::removable(ui, &mut settings.callout, |ui, callout| {
        ui.add(TextEdit::singleline(&mut callout.text).desired_width(f32::INFINITY));
    });
    let element = state.selected_bounds(store);
    let extent = state.trace.extent();
    let time = state.selected_box(&store.selection).map(|Bounds { start, end, .. }| Bounds { start, end, ..extent });
    match element.or(time) {
        Some(place) => {
            let text = widgets::adder(ui, "A callout on the selection").filter(|text| !text.is_empty());
            settings.callout.extend(text.map(|text| Callout::at(&state.trace, place, &text)));
        }
        None => drop(ui.weak("Select something to give it a callout")),
    }
    let mut share = settings.playhead.unwrap_or(1.0);
    if slider(ui, "Playhead", &mut share, 0.0..=1.0).on_hover_text("Veil what comes later").changed() {
        settings.playhead = (share < 1.0).then_some(share);
    }
}

fn bars(ui: &mut Ui, state: &State, settings: &mut Settings) {
    const MOST: usize = 200;
    let mut chosen = state.bars.clone();
    egui::ScrollArea::vertical().id_salt("bars").max_height(200.0).show(ui, |ui| {
        for bar in BarChoice::offered(&state.trace).take(MOST) {
            let mut is_shown = chosen.contains(&bar);
            if ui.checkbox(&mut is_shown, bar.title(&state.trace)).changed() {
                chosen.retain(|&other| other != bar);
                chosen.extend(is_shown.then_some(bar));
            }
        }
    });
    if chosen != state.bars {
        let names = chosen.iter().map(|bar| bar.name(&state.trace)).chain(chosen.is_empty().then_some(NO_BAR));
        settings.bars = names.map(str::to_owned).collect();
    }
    ui.checkbox(&mut settings.row_bar, "each row's sum, beside the picture");
}

fn track_controls(ui: &mut Ui, settings: &mut Settings) {
    /// More hidden tracks than this are not listed one by one.
    const MOST_LISTED: usize = 12;
    ui.add(TextEdit::singleline(&mut settings.tracks).hint_text("Filter by name").desired_width(f32::INFINITY));
    ui.horizontal(|ui| {
        if ui.button("Collapse all").clicked() {
            settings.collapse = vec![EVERY_TRACK.to_owned()];
        }
        if ui.add_enabled(!settings.collapse.is_empty(), Button::new("Expand all")).clicked() {
            settings.collapse.clear();
        }
        let mut lists = [&mut settings.hide, &mut settings.collapse, &mut settings.pin, &mut settings.order];
        let reset = ui.add_enabled(lists.iter().any(|list| !list.is_empty()), Button::new("Reset"));
        if reset.on_hover_text("Show every track, expanded and in its own place").clicked() {
            lists.iter_mut().for_each(|list| list.clear());
        }
    });
    let mut restored = None;
    for (index, name) in settings.hide.iter().enumerate().rev().take(MOST_LISTED) {
        ui.horizontal(|ui| {
            if ui.small_button("Show").clicked() {
                restored = Some(index);
            }
            ui.add(egui::Label::new(widgets::listed_name(ui, name)).truncate());
        });
    }
    if let Some(index) = restored {
        settings.hide.remove(index);
    }
}

fn color_range(ui: &mut Ui, mut shown: Interval, setting: &mut Option<Interval>) {
    let speed = shown.length() / 200.0;
    let changed = ui.add(DragValue::new(&mut shown.from).speed(speed)).changed()
        | ui.add(DragValue::new(&mut shown.to).speed(speed)).changed();
    if changed && shown.from < shown.to {
        *setting = Some(shown);
    }
    if setting.is_some() && ui.small_button("auto").clicked() {
        *setting = None;
    }
}

fn sampling(ui: &mut Ui, settings: &mut Settings) {
    choice(ui, "Mode", &mut settings.sampling);
    if settings.sampling == Sampling::Importance {
        let bias = Slider::new(&mut settings.bias, 0.01..=3.0).logarithmic(true).max_decimals(2);
        let help = "Low values bring out the smallest elements; 1 weighs each by its area";
        widgets::custom_slider(ui, "Bias", bias).on_hover_text(help);
    }
}

fn cushions(ui: &mut Ui, settings: &mut Settings) {
    let before = settings.cushions();
    let mut chosen = before;
    choice(ui, "Shape", &mut chosen.shape);
    match chosen.shape {
        CushionShape::None => {}
        CushionShape::Parabolic => _ = slider(ui, "Steepness", &mut chosen.steepness, 1.0..=12.0),
        CushionShape::Plateau => _ = slider(ui, "Width", &mut chosen.width, 1.0..=24.0),
    }
    if chosen.shape != CushionShape::None {
        slider(ui, "Strength", &mut chosen.strength, 0.0..=1.0);
    }
    let is_chosen = settings.cushion.is_some()
        || settings.cushion_strength.or(settings.cushion_steepness).or(settings.cushion_width).is_some();
    let reset = ui.add_enabled(is_chosen, Button::new("Automatic")).on_hover_text("Strong and round for clusters only");
    if chosen != before || reset.clicked() {
        let chosen = (!reset.clicked()).then_some(chosen);
        settings.cushion = chosen.map(|chosen| chosen.shape);
        settings.cushion_strength = chosen.map(|chosen| chosen.strength);
        settings.cushion_steepness = chosen.map(|chosen| chosen.steepness);
        settings.cushion_width = chosen.map(|chosen| chosen.width);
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
