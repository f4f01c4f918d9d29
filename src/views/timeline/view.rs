//! The timeline as the viewer and the exporters see it. It hands each call on to the parts that it concerns.

use super::clusters::{self, ClusterFacts};
use super::coloring::Search;
use super::details::Details;
use super::findings::{self, FindingFact};
use super::keys::{self, KEYS};
use super::panel::Panel;
use super::plot::Plot;
use super::render::{RendererKind, Style};
use super::scope::Scope;
use super::search::{self, SearchBar};
use super::settings::Settings;
use super::state::State;
use super::tracks::Tracks;
use super::{export, tour};
use crate::canvas::{Canvas, Theme, ThemeColors};
use crate::error::Result;
use crate::format;
use crate::gpu::Gpu;
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::store::{Analysis, Store};
use crate::trace::analysis::metrics::Summary;
use crate::trace::import;
use crate::trace::model::Trace;
use crate::views::{DrawMode, Drawn, GESTURE_KEYS, SelectionFlag, SelectionPart, Stop, View, ViewInfo, settings};
use serde::Serialize;
use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

const SUMMARY: Analysis = Analysis::new("summary of the selection");

pub(crate) struct Timeline {
    state: State,
    plot: Plot,
    tracks: Tracks,
    search: SearchBar,
    details: Details,
    panel: Panel,
}

#[derive(Serialize)]
struct Facts<'a> {
    elements: usize,
    counts: &'a BTreeMap<String, u64>,
    attributes: Vec<&'a str>,
    findings: Vec<FindingFact>,
    #[serde(flatten)]
    clusters: Option<ClusterFacts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    selection: Option<Arc<Summary>>,
}

impl Timeline {
    fn of(state: State, tracks: Tracks) -> Self {
        let (plot, search, details, panel) = Default::default();
        Self { state, plot, tracks, search, details, panel }
    }

    /// What the heading says about the state of the view.
    fn remarks(&self, store: &Store, share_of_flows: f64) -> Vec<String> {
        let State { trace, settings, tree, grouping, .. } = &self.state;
        let hits = search::count_hits(&self.state, store);
        let mut remarks = Vec::from_iter(hits.map(|hits| format!("{} highlighted", format::count(hits))));
        remarks.extend(grouping.as_ref().map(|grouping| grouping.caption(trace.info.clock)));
        let is_sampled = share_of_flows < 1.0;
        remarks.extend(is_sampled.then(|| format!("a sample of {} of the flows", format::percent(share_of_flows))));
        remarks.extend(settings.leaves_out_tracks().then(|| "some tracks hidden".to_owned()));
        remarks.extend(tree.sole_root.map(|root| tree.name(root).to_owned()));
        remarks
    }
}

impl View for Timeline {
    type Settings = Settings;
    type Data = Trace;

    const INFO: ViewInfo = ViewInfo {
        name: "timeline",
        summary: "Spans, allocations or file versions over time, with nothing dropped for being small",
        example: "tracescape timeline trace.json --color name -o trace.png",
        builtins: &[Builtin {
            name: "heap",
            title: "A program's heap",
            bytes: include_bytes!("../../../assets/timeline/heap.raw.zst"),
        }],
        selection: &[
            SelectionFlag {
                part: SelectionPart::Time,
                key: "select",
                help: "Mark a range of time, and sum it up in the details and in --json",
            },
            SelectionFlag {
                part: SelectionPart::Name,
                key: "select-name",
                help: "Highlight the elements that have this name, or have it in their stacks",
            },
            SelectionFlag::ELEMENT,
        ],
        keys: &[GESTURE_KEYS, KEYS],
        follows_changes: false,
    };

    const HAS_DETAILS: bool = true;
    const SUITS: fn(&Source, &Sample) -> Confidence = import::suits;
    const CHECK: fn(&Settings) -> Result<()> = Settings::check;

    fn new(trace: Arc<Trace>, settings: Settings, _: &Store) -> Result<Self> {
        let state = State::new(trace, settings)?;
        let tracks = Tracks::new(&state);
        Ok(Self::of(state, tracks))
    }

    fn settings(&self) -> &Settings {
        &self.state.settings
    }

    fn adopt(&mut self, settings: Settings, store: &mut Store) -> Result<()> {
        self.state.adopt(settings).map(|()| self.state.share_rows(&mut store.selection))
    }

    fn update(&mut self, store: &mut Store) {
        self.state.update(store);
    }

    fn fork(&self) -> Self {
        Self::of(self.state.clone(), self.tracks.fork())
    }

    fn facts(&self, store: &Store) -> impl Serialize {
        let State { trace, grouping, .. } = &self.state;
        let selection = self.state.selected_box(&store.selection).and_then(|_| {
            let scope = Scope { highlighted_by: None, ..self.state.scope(&store.selection) };
            let sum_up = |trace: &Trace, scope: &Scope, progress: &_| {
                Summary::of_selection(trace, scope.window, |element| scope.contains(element), progress)
            };
            scope.ask(SUMMARY, (), trace, store, sum_up).current()
        });
        Facts {
            elements: trace.len(),
            counts: &trace.info.counts,
            attributes: trace.attributes.iter().map(|attribute| attribute.name.as_str()).collect(),
            findings: findings::facts(&self.state, store),
            clusters: grouping.as_ref().map(|grouping| grouping.facts()),
            selection,
        }
    }

    fn warnings(&self, store: &Store) -> Vec<String> {
        let State { trace, settings, grouping, .. } = &self.state;
        let doubt = Search::parse(trace, &settings.search).doubt;
        let of_search = doubt.map(|doubt| format!("--search is taken as plain text, since {doubt}"));
        let of_settings = clusters::warning(grouping.as_deref(), settings).into_iter().chain(of_search);
        trace.info.warnings.iter().cloned().chain(of_settings).chain(findings::why_none(&self.state, store)).collect()
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        export::write_elements(&self.state, out)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, store: &Store, draw_mode: DrawMode) -> Result<Drawn> {
        let scene = self.plot.lay_out(canvas, &mut self.state, store, draw_mode);
        let elements = self.plot.draw_data(canvas, gpu, &self.state, &scene, store, draw_mode)?;
        self.tracks.draw(canvas, &self.state, &scene, store, elements);
        let flows = self.plot.draw_flows(canvas, &self.state, store);
        if self.state.chart.heading.is_positive() {
            let remarks = self.remarks(store, flows.share);
            self.plot.draw_chart(canvas, &self.state, store, remarks);
        }
        self.plot.draw_overlay(canvas, gpu, &self.state, store)?;
        Ok(elements.and(flows.drawn))
    }

    fn renderer(&self, gpu: &Gpu) -> &'static str {
        let settings = &self.state.settings;
        let style = Style::new(settings, ThemeColors::new(Theme::Dark, None));
        let preferred = RendererKind::preferred(gpu).unwrap_or(RendererKind::Gpu);
        preferred.able_to_draw(&style, settings.cluster.is_some()).name()
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response, store: &mut Store) {
        let Self { state, plot, tracks, search, details, .. } = self;
        // The plot's size is known only once a frame has been drawn.
        if !state.chart.plot.is_positive() {
            return ui.ctx().request_repaint();
        }
        // Esc is first for the list that the legend opens.
        if !plot.has_open_list() {
            keys::handle(ui, state, store, search, details);
        }
        tracks.interact(ui, canvas, state, store);
        plot.interact(ui, canvas, state, store);
        search.take_step(state, store);
        details.take_step(state, store);
    }

    fn panel(&mut self, ui: &mut egui::Ui, store: &mut Store) {
        self.panel.show(ui, &mut self.state, &mut self.search, store);
    }

    fn details(&mut self, ui: &mut egui::Ui, frame: egui::Frame, store: &mut Store) {
        self.details.show(ui, frame, &mut self.state, store);
    }

    fn tour(&self, store: &Store) -> Vec<Stop<Settings>> {
        tour::story(&self.state, store)
    }

    fn benchmark_path(&self) -> Vec<Settings> {
        tour::benchmark_path(&self.state.settings, self.state.camera())
    }

    fn blend(&self, from: &Settings, to: &Settings, t: f64) -> Settings {
        let [first, second] = [from, to].map(|settings| self.state.camera_for(settings));
        let time = Some(first.time.toward(second.time, t));
        // No camera lies between regions side by side and one plot, so those cross-fade.
        let has_regions = [from, to].iter().any(|end| !end.regions_side_by_side(&self.state.trace).is_empty());
        let nearer = if t < 0.5 { from } else { to };
        let range = if has_regions { nearer.range } else { Some(first.offsets.toward(second.offsets, t)) };
        let rest = settings::blend(&from.with_cushion_numbers_like(to), &to.with_cushion_numbers_like(from), t);
        // An id names a span, so those between two mean nothing.
        Settings { time, range, waited_for: nearer.waited_for, ..rest }
    }
}
