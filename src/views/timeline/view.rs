//! The timeline as the viewer and the exporters see it.

use super::analysis::{BarScene, ClusterFacts, store_bars};
use super::chart::{self, Layout};
use super::coloring::{Choice, Coloring, Search};
use super::findings::FindingFact;
use super::panes::{DrawnPlots, Panes};
use super::render::{RendererKind, Scene, Style, Summaries, SummaryInput};
use super::settings::Settings;
use super::state::Timeline;
use super::window::KEYS;
use super::{table_export, tour};
use crate::canvas::{Canvas, Theme, ThemeColors};
use crate::error::Result;
use crate::format;
use crate::gpu::Gpu;
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::jobs::{Effort, Progress};
use crate::trace::analysis::instants::Instants;
use crate::trace::analysis::metrics::Summary;
use crate::trace::model::Trace;
use crate::trace::{import, merge, pack};
use crate::views::{DrawMode, Drawn, GESTURE_KEYS, Keyframe, Request, View, ViewInfo, settings};
use serde::Serialize;
use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

const BUILTINS: &[Builtin] = &[Builtin {
    name: "heap",
    title: "A program's heap",
    bytes: include_bytes!("../../../assets/timeline/heap.raw.zst"),
}];

#[derive(Serialize)]
struct Facts<'a> {
    elements: usize,
    counts: &'a BTreeMap<String, u64>,
    attributes: Vec<&'a str>,
    findings: Vec<FindingFact>,
    #[serde(flatten)]
    clusters: Option<ClusterFacts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    selection: Option<&'a Summary>,
}

impl Timeline {
    /// The elements and the bars, where all stand in one plot.
    fn draw_single_plot(
        &mut self,
        canvas: &mut Canvas,
        gpu: &Gpu,
        scene: &Scene,
        draw_mode: DrawMode,
    ) -> Result<DrawnPlots> {
        let layout = self.screen.layout;
        let panes = Panes::new(layout.plot, self.camera(), &scene.layout);
        let mut elements = panes.main.draw(&mut self.screen.live, canvas, gpu, scene, self.whole, draw_mode)?;
        if let Some(pinned) = panes.pinned {
            canvas.fill(pinned.plot, canvas.colors.background);
            let whole = pinned.camera.with(Some(self.whole.time), None);
            elements = elements.and(pinned.draw(&mut self.screen.pinned_live, canvas, gpu, scene, whole, draw_mode)?);
        }
        let shown = BarScene { scene, layout: &layout, panes, scopes: self.bar_scopes() };
        let bars = self.screen.bars.draw(canvas, gpu, &self.bars, &shown, draw_mode)?;
        Ok(DrawnPlots { elements, bars })
    }

    /// The tracks' headers, and what stands on the tracks besides their elements.
    fn draw_tracks(&mut self, canvas: &mut Canvas, scene: &Scene, instants: Option<&Instants>, drawn: Drawn) {
        let layout = self.screen.layout;
        let has_chart = layout.heading.is_positive();
        let mut headers = Vec::new();
        for pane in self.panes().iter() {
            if has_chart {
                headers.extend(chart::draw_track_names(canvas, layout.offset_axis.left(), &pane, &self.tracks));
            }
            canvas.clipped(pane.area, |canvas| {
                chart::draw_counters(canvas, &pane, &self.trace, &self.tracks, &self.counters);
                if let Some(instants) = instants {
                    chart::draw_instants(canvas, &pane, scene, &self.tracks, instants);
                }
                if self.settings.labels && !canvas.bare {
                    chart::draw_labels(canvas, &pane, scene, drawn);
                }
            });
            if has_chart {
                chart::draw_milestones(canvas, &pane, scene);
            }
        }
        if let Some(pinned) = self.panes().pinned.filter(|_| has_chart) {
            let left = egui::pos2(layout.offset_axis.left(), pinned.area.bottom());
            canvas.line(left, pinned.area.right_bottom(), egui::Stroke::new(1.5, canvas.colors.faint));
        }
        self.screen.headers = headers;
    }

    fn draw_chart(&mut self, canvas: &mut Canvas) {
        let trace = &*self.trace;
        let camera = self.camera();
        let layout = self.screen.layout;

        chart::draw_heading(canvas, layout.heading, &self.title, trace, self.remarks());
        let Settings { colormap, highlight, .. } = &self.settings;
        let categories = self.screen.legend.categories(&self.coloring);
        self.screen.legend.places =
            chart::draw_legend(canvas, layout.legend, trace, &self.coloring, categories, *colormap, highlight);
        if !self.screen.region_plots.is_empty() {
            return self.draw_region_charts(canvas);
        }
        chart::draw_marks(canvas, layout.plot, layout.mark_names, trace, camera);
        chart::draw_offset_axis(canvas, layout.offset_axis, layout.plot, trace, camera);
        chart::draw_time_axis(canvas, layout.plot.with_max_y(layout.time_axis.top()), trace, camera);
        if layout.overview.is_positive() {
            chart::draw_overview(canvas, layout.overview, self.screen.live.overview(), self.whole, camera);
        }
    }

    /// What the heading says about the state of the view.
    fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        remarks.extend(self.matches.value().map(|matches| format!("{} highlighted", format::count(**matches))));
        remarks.extend(self.analysis.clustering.grouping().map(|grouping| grouping.caption(self.trace.info.clock)));
        let share = self.screen.share_of_flows;
        remarks.extend((share < 1.0).then(|| format!("a sample of {} of the flows", format::percent(share))));
        remarks.extend(self.settings.leaves_out_tracks().then(|| "some tracks hidden".to_owned()));
        remarks.extend(self.tracks.sole_root.map(|root| self.tracks.name(root).to_owned()));
        remarks
    }
}

impl View for Timeline {
    type Settings = Settings;

    const INFO: ViewInfo = ViewInfo {
        name: "timeline",
        summary: "Spans, allocations or file versions over time, with nothing dropped for being small",
        example: "tracescape timeline trace.json --color name -o trace.png",
        builtins: BUILTINS,
        keys: &[GESTURE_KEYS, KEYS],
        follows_changes: false,
    };

    fn suits(source: &Source, sample: &Sample) -> Confidence {
        import::suits(source, sample)
    }

    fn formats() -> Vec<&'static str> {
        import::formats()
    }

    fn load(inputs: &[Source], settings: Settings, progress: &Progress) -> Result<Self> {
        settings.check()?;
        let trace = merge::read(inputs, &import::Request { layout: settings.layout.clone() }, progress)?;
        Self::of_trace(inputs, Arc::new(trace), settings, progress)
    }

    fn of_trace(inputs: &[Source], trace: Arc<Trace>, settings: Settings, progress: &Progress) -> Result<Self> {
        let timeline = Self::new(Source::title(inputs), trace, settings);
        let analysed = |mut timeline: Self| timeline.analyse(Effort::Now(progress)).map(|_| timeline);
        timeline.and_then(analysed).map_err(|error| error.in_file(&inputs[0]))
    }

    fn trace(&self) -> Option<Arc<Trace>> {
        Some(self.trace.clone())
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn apply(&mut self, settings: Settings, progress: &Progress) -> Result<()> {
        self.adopt(settings)?;
        self.analyse(Effort::Now(progress)).map(drop)
    }

    fn apply_in_background(&mut self, settings: Settings) -> Result<()> {
        self.adopt(settings)
    }

    fn fork(&self) -> Self {
        self.copy()
    }

    fn facts(&self) -> impl Serialize {
        let attributes = self.trace.attributes.iter().map(|attribute| attribute.name.as_str()).collect();
        let clusters = self.analysis.clustering.grouping().map(|grouping| grouping.facts());
        let counts = &self.trace.info.counts;
        let selection = self.selection_fact.value().map(Arc::as_ref);
        Facts { elements: self.trace.len(), counts, attributes, findings: self.finding_facts(), clusters, selection }
    }

    fn warnings(&self) -> Vec<String> {
        let doubt = Search::parse(&self.trace, &self.settings.search).doubt;
        let of_search = doubt.map(|doubt| format!("--search is taken as plain text, since {doubt}"));
        let of_settings = self.analysis.clustering.warning(&self.settings).into_iter().chain(of_search);
        self.trace.info.warnings.iter().cloned().chain(of_settings).chain(self.why_no_findings()).collect()
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        let clustering = self.analysed().map_err(std::io::Error::other)?.analysis.clustering;
        table_export::write_elements(&self.trace, clustering.grouping().map(Arc::as_ref), out)
    }

    fn write_pack(&self, out: &mut dyn Write, progress: &Progress) -> Result<()> {
        let mut annexes = self.trace.annexes.clone();
        annexes.extend(self.analysed()?.analysis.clustering.annexes());
        store_bars(&self.trace, self.trace.extent(), &mut annexes, progress)?;
        if Summaries::are_useful(&self.trace) {
            // A pack is opened with the default settings, whatever it was written with.
            let defaults = settings::defaults();
            let choice = self.usual_colors.complete(Choice::of(&self.trace, &defaults), &defaults);
            let coloring = Coloring::new(&self.trace, choice)?;
            Summaries::get(&self.trace, SummaryInput::new(coloring.into(), &defaults), progress)?
                .store_in(&mut annexes);
        }
        pack::write(&self.trace, &annexes, out, progress)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, draw_mode: DrawMode) -> Result<Drawn> {
        let unwatched = Progress::default();
        let effort = if draw_mode == DrawMode::Exact { Effort::Now(&unwatched) } else { Effort::Background };
        let is_colored = match draw_mode {
            DrawMode::Exact => self.analyse(effort)? && (canvas.bare || self.update_legend(effort)?),
            DrawMode::Live => self.recolor(Effort::Background)?,
        };
        self.screen.colors = Some(canvas.colors);
        let axis_width = *self
            .screen
            .offset_axis_width
            .get_or_insert_with(|| chart::offset_axis_width(canvas, &self.trace, &self.tracks));
        let parts = chart::Parts {
            offset_axis_width: axis_width,
            is_in_window: draw_mode == DrawMode::Live,
            bars: self.bars.len(),
            has_row_bar: self.settings.row_bar,
            has_marks: !self.trace.info.marks.is_empty(),
        };
        self.screen.region_plots = self.lay_out_regions(canvas, &parts);
        let is_single = self.screen.region_plots.is_empty();
        let layout = Layout::new(canvas, if is_single { parts } else { chart::Parts::default() });
        self.screen.layout = layout;
        let style = Style::new(&self.settings, canvas.colors);
        let clusters = self.analysis.clustering.grouping().map(|grouping| grouping.clone() as _);
        let scene = Scene {
            trace: self.trace.clone(),
            coloring: self.coloring.clone(),
            layout: self.layout.clone(),
            clusters,
            style,
            summaries: self.summarize(effort)?,
        };
        let draw_plots = if is_single { Self::draw_single_plot } else { Self::draw_regions };
        let DrawnPlots { elements, bars } = draw_plots(self, canvas, gpu, &scene, draw_mode)?;
        let wants_instants = self.trace.info.has_instants && !canvas.bare;
        let instants = if wants_instants { self.analysis.instants(&self.trace, effort)? } else { None };
        self.draw_tracks(canvas, &scene, instants.as_deref(), elements);
        let flows = self.draw_flows(canvas, draw_mode, effort)?;

        if layout.heading.is_positive() {
            self.draw_chart(canvas);
        }
        self.draw_cluster_veil(canvas, gpu);
        self.draw_overlay(canvas);
        self.draw_notes(canvas)?;
        let is_prepared = is_colored && self.summaries.task().is_none() && instants.is_some() == wants_instants;
        Ok(if is_prepared { elements.and(bars).and(flows) } else { Drawn::Refining })
    }

    fn renderer(&self, gpu: &Gpu) -> &'static str {
        let style = Style::new(&self.settings, ThemeColors::new(Theme::Dark, None));
        let preferred = RendererKind::preferred(gpu).unwrap_or(RendererKind::Gpu);
        preferred.able_to_draw(&style, self.settings.cluster.is_some()).name()
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response) {
        self.handle_input(ui, canvas);
    }

    fn panel(&mut self, ui: &mut egui::Ui) -> Option<Request> {
        self.controls(ui)
    }

    fn details(&mut self, ui: &mut egui::Ui, frame: egui::Frame) {
        self.show_details(ui, frame);
    }

    fn tour(&self) -> Vec<Keyframe<Settings>> {
        self.story()
    }

    fn benchmark_path(&self) -> Vec<Settings> {
        tour::benchmark_path(&self.settings, self.camera())
    }

    fn blend(&self, from: &Settings, to: &Settings, t: f64) -> Settings {
        let [first, second] = [from, to].map(|settings| self.camera_for(settings));
        let time = Some(first.time.toward(second.time, t));
        // No camera lies between regions side by side and one plot, so those cross-fade.
        let has_regions = [from, to].iter().any(|end| !end.regions_side_by_side(&self.trace).is_empty());
        let nearer = if t < 0.5 { from } else { to };
        let range = if has_regions { nearer.range } else { Some(first.offsets.toward(second.offsets, t)) };
        // Ids name things, so those between two mean nothing.
        let Settings { element, waited_for, .. } = *nearer;
        let rest = settings::blend(&from.with_cushion_numbers_like(to), &to.with_cushion_numbers_like(from), t);
        Settings { time, range, element, waited_for, ..rest }
    }
}
