//! The timeline as the viewer and the exporters see it.

use super::analysis::{Analysis, Bars, ClusterFacts, Pointer, Sight, chosen_bars};
use super::camera::Camera;
use super::chart::{self, Layout};
use super::coloring::{Choice, Coloring};
use super::interact::{KEYS, Pointing};
use super::render::{Frame, Job, Live, Renderer, Scene, Style};
use super::settings::Settings;
use super::track_layout::TrackLayout;
use super::{table_export, tour};
use crate::canvas::{Canvas, Picture};
use crate::error::{Error, Result, quoted, suggest};
use crate::gpu::Gpu;
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::jobs::{Effort, Latest, Progress};
use crate::trace::analysis::metrics::{Quantity, Summary};
use crate::trace::model::{Bounds, Trace};
use crate::trace::{import, pack};
use crate::views::{About, Drawn, GESTURE_KEYS, Keyframe, Pace, Request, View, settings};
use serde::Serialize;
use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

const BUILTINS: &[Builtin] = &[Builtin {
    name: "heap",
    title: "A program's heap",
    bytes: include_bytes!("../../../assets/timeline/heap.raw.zst"),
}];

pub(crate) struct Timeline {
    title: String,
    pub(super) trace: Arc<Trace>,
    pub(super) settings: Settings,
    /// In the window, it lags behind the settings while `recoloring` runs.
    pub(super) coloring: Arc<Coloring>,
    recoloring: Latest<Choice, Coloring>,
    /// How many elements a colouring highlights.
    matches: Latest<Arc<Coloring>, u64>,
    pub(super) layout: Arc<TrackLayout>,
    /// On everything.
    pub(super) whole: Camera,
    /// On the chosen region, or on everything.
    pub(super) home: Camera,
    /// Those under the picture.
    pub(super) bars: Vec<Quantity>,
    pub(super) analysis: Analysis,
    pub(super) screen: Screen,
}

/// What only drawing and the window need.
pub(super) struct Screen {
    renderer: Option<Renderer>,
    live: Live,
    offset_axis_width: Option<f32>,
    pub layout: Layout,
    /// Where the first categories of the legend lie.
    pub legend: Vec<egui::Rect>,
    pub pointing: Pointing,
    pub bars: Bars,
    pub pointer: Pointer,
}

impl Default for Screen {
    fn default() -> Self {
        let (live, pointing, bars, pointer) = Default::default();
        Self {
            renderer: None,
            live,
            offset_axis_width: None,
            layout: Layout::NOTHING,
            legend: Vec::new(),
            pointing,
            bars,
            pointer,
        }
    }
}

#[derive(Serialize)]
struct Facts<'a> {
    elements: usize,
    counts: &'a BTreeMap<String, u64>,
    attributes: Vec<&'a str>,
    #[serde(flatten)]
    clusters: Option<ClusterFacts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    selection: Option<&'a Summary>,
}

impl Timeline {
    pub fn new(title: String, trace: Trace, settings: Settings) -> Result<Self> {
        settings.check()?;
        let coloring = Arc::new(Coloring::new(&trace, Choice::with_clusters(&trace, &settings, None))?);
        let (whole, home) = (Camera::on(&trace, trace.extent()), home(&trace, &settings)?);
        let (bars, (recoloring, analysis, screen)) = (chosen_bars(&trace, &settings)?, Default::default());
        Ok(Self {
            title,
            trace: Arc::new(trace),
            settings,
            coloring,
            recoloring,
            matches: Latest::default(),
            layout: Arc::default(),
            whole,
            home,
            bars,
            analysis,
            screen,
        })
    }

    /// Takes new settings, and leaves the slow work that they ask for to `analyse`.
    pub(super) fn adopt(&mut self, settings: Settings) -> Result<()> {
        settings.check()?;
        let home = if settings.region == self.settings.region { self.home } else { home(&self.trace, &settings)? };
        let bars = chosen_bars(&self.trace, &settings)?;
        self.color_choice(&settings).check(&self.trace)?;
        (self.settings, self.home, self.bars) = (settings, home, bars);
        Ok(())
    }

    /// Works toward the clusters, the colours and the selection's summary. Returns whether they are there.
    pub(super) fn analyse(&mut self, effort: Effort) -> Result<bool> {
        let selected = self.selected();
        let is_done = self.analysis.poll_or_start(&self.trace, &self.settings, selected, effort)?;
        Ok(self.recolor(effort)? && self.count_matches(effort)? && is_done)
    }

    fn count_matches(&mut self, effort: Effort) -> Result<bool> {
        if !self.coloring.highlights() {
            return Ok(self.matches.forget());
        }
        let trace = self.trace.clone();
        let coloring = self.coloring.clone();
        self.matches.cancel_if(|running| *running != coloring);
        self.matches.poll_or_start(coloring.clone(), effort, move |progress| coloring.count_matches(&trace, progress))
    }

    fn color_choice(&self, settings: &Settings) -> Choice {
        Choice::with_clusters(&self.trace, settings, self.analysis.clustering.grouping())
    }

    /// Returns whether the colours are those that the settings ask for.
    fn recolor(&mut self, effort: Effort) -> Result<bool> {
        let choice = self.color_choice(&self.settings);
        let trace = self.trace.clone();
        if choice == self.coloring.choice {
            return Ok(self.recoloring.forget());
        }

        let is_done = self.recoloring.poll_or_start(choice.clone(), effort, move |_| Coloring::new(&trace, choice))?;
        self.coloring = self.recoloring.value().unwrap_or(&self.coloring).clone();
        Ok(is_done)
    }

    /// A copy for an export, which does not wait for the window's jobs but does them itself.
    fn analysed(&self) -> Result<Self> {
        let mut copy = self.fork();
        copy.analyse(Effort::Now(&Progress::default())).map(|_| copy)
    }

    pub(super) fn camera(&self) -> Camera {
        self.home.with(self.settings.time, self.settings.range)
    }

    pub(super) fn look_at(&mut self, camera: Camera) {
        self.settings.time = (camera.time != self.home.time).then_some(camera.time);
        self.settings.range = (camera.offsets != self.home.offsets).then_some(camera.offsets);
    }

    fn draw_data(&mut self, canvas: &mut Canvas, gpu: &Gpu, scene: &Scene, pace: Pace) -> Result<Drawn> {
        let (camera, Screen { renderer, live, layout, .. }) = (self.camera(), &mut self.screen);
        let Some(raster) = canvas.raster(layout.plot) else { return Ok(Drawn::Exact) };
        let renderer = renderer.get_or_insert_with(|| Renderer::new(gpu));
        let frame = Frame { scene: scene.clone(), camera, raster };
        if pace == Pace::Live {
            let drawn = live.advance(renderer, &frame, self.whole)?;
            live.show(canvas, camera, layout.plot);
            return Ok(drawn);
        }
        live.interrupt();
        let shot = Job::new(renderer, frame).finish(renderer)?;
        renderer.recycle(shot.texture.clone());
        canvas.picture(Picture { texture: shot.texture, rect: raster.rect, opaque: true });
        Ok(Drawn::Exact)
    }

    fn draw_chart(&mut self, canvas: &mut Canvas) {
        let (trace, camera, layout) = (&*self.trace, self.camera(), self.screen.layout);
        chart::draw_marks(canvas, layout.plot, trace, camera);
        let clusters = self.analysis.clustering.grouping().map(|grouping| grouping.caption(trace.info.clock));
        chart::draw_heading(
            canvas,
            layout.heading,
            &self.title,
            trace,
            self.matches.value().map(|matches| **matches),
            clusters,
        );
        let Settings { colormap, highlight, .. } = &self.settings;
        self.screen.legend = chart::draw_legend(canvas, layout.legend, trace, &self.coloring, *colormap, highlight);
        chart::draw_offset_axis(canvas, &layout, trace, camera);
        chart::draw_time_axis(canvas, layout.plot.with_max_y(layout.time_axis.top()), trace, camera);
        if layout.overview.is_positive() {
            chart::draw_overview(canvas, layout.overview, self.screen.live.overview(), self.whole, camera);
        }
    }
}

fn home(trace: &Trace, settings: &Settings) -> Result<Camera> {
    let Some(name) = &settings.region else { return Ok(Camera::on(trace, trace.extent())) };
    let tracks = &trace.info.tracks;
    let track = tracks.iter().filter(|track| track.name == *name).min_by_key(|track| track.depth).ok_or_else(|| {
        let known = tracks.iter().map(|track| track.name.as_str());
        Error::new(format!("there is no region {}", quoted(name))).remedy(suggest(name, known))
    })?;
    Ok(Camera::on(trace, Bounds { low: track.low, high: track.high, ..trace.extent() }))
}

impl View for Timeline {
    type Settings = Settings;

    const ABOUT: About = About {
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
        let [source] = inputs else {
            return Err(Error::usage("the timeline shows one input at a time").remedy("Name one file or repository."));
        };
        settings.check()?;
        let trace = import::read(source, &import::Request { layout: settings.layout.clone() }, progress)?;
        let timeline = Self::new(source.short_name(), trace, settings);
        let analysed = |mut timeline: Self| timeline.analyse(Effort::Now(progress)).map(|_| timeline);
        timeline.and_then(analysed).map_err(|error| error.in_file(source))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn apply(&mut self, settings: Settings, progress: &Progress) -> Result<()> {
        self.adopt(settings)?;
        self.analyse(Effort::Now(progress)).map(drop)
    }

    fn fork(&self) -> Self {
        let (title, settings) = (self.title.clone(), self.settings.clone());
        Self {
            title,
            settings,
            trace: self.trace.clone(),
            coloring: self.coloring.clone(),
            recoloring: Latest::default(),
            matches: self.matches.clone(),
            layout: self.layout.clone(),
            bars: self.bars.clone(),
            analysis: self.analysis.clone(),
            screen: Screen::default(),
            ..*self
        }
    }

    fn facts(&self) -> impl Serialize {
        let attributes = self.trace.attributes.iter().map(|attribute| attribute.name.as_str()).collect();
        let clusters = self.analysis.clustering.grouping().map(|grouping| grouping.facts());
        let (counts, selection) = (&self.trace.info.counts, self.analysis.selection());
        Facts { elements: self.trace.len(), counts, attributes, clusters, selection }
    }

    fn warnings(&self) -> Vec<String> {
        self.trace.info.warnings.iter().cloned().chain(self.analysis.clustering.warning(&self.settings)).collect()
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        let clustering = self.analysed().map_err(std::io::Error::other)?.analysis.clustering;
        table_export::write_elements(&self.trace, clustering.grouping().map(Arc::as_ref), out)
    }

    fn write_pack(&self, out: &mut dyn Write, progress: &Progress) -> Result<()> {
        let mut annexes = self.trace.annexes.clone();
        annexes.extend(self.analysed()?.analysis.clustering.annexes());
        pack::write(&self.trace, &annexes, out, progress)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, pace: Pace) -> Result<Drawn> {
        let is_colored = match pace {
            Pace::Exact => self.analyse(Effort::Now(&Progress::default()))?,
            Pace::Live => self.recolor(Effort::Background)?,
        };
        let axis_width =
            *self.screen.offset_axis_width.get_or_insert_with(|| Layout::offset_axis_width(canvas, &self.trace));
        let layout = Layout::new(canvas, axis_width, pace == Pace::Live, self.bars.len(), self.settings.row_bar);
        self.screen.layout = layout;
        let style = Style::new(&self.settings, canvas.colors);
        let clusters = self.analysis.clustering.grouping().map(|grouping| grouping.clone() as _);
        let scene = Scene {
            trace: self.trace.clone(),
            coloring: self.coloring.clone(),
            layout: self.layout.clone(),
            clusters,
            style,
        };
        let drawn = self.draw_data(canvas, gpu, &scene, pace)?;
        canvas.clipped(layout.plot, |canvas| {
            if self.settings.labels && !canvas.bare {
                chart::draw_labels(canvas, layout.plot, &scene, self.camera(), drawn);
            }
            self.screen.pointing.draw(canvas, &self.trace, &self.camera().onto(layout.plot));
        });
        let sight = Sight { scene: &scene, layout: &layout, camera: self.camera(), scopes: self.bar_scopes() };
        let bars = self.screen.bars.draw(canvas, gpu, &self.bars, &sight, pace)?;
        if layout.heading.is_positive() {
            self.draw_chart(canvas);
            chart::draw_milestones(canvas, layout.plot, &scene, self.camera());
        }
        self.draw_analysis(canvas);
        Ok(if is_colored && bars == Drawn::Exact { drawn } else { Drawn::Refining })
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response) {
        self.handle_input(ui, canvas);
    }

    fn panel(&mut self, ui: &mut egui::Ui) -> Option<Request> {
        self.controls(ui)
    }

    fn tour(&self) -> Vec<Keyframe<Settings>> {
        tour::dive(&self.trace, &self.settings, self.camera())
    }

    fn benchmark_path(&self) -> Vec<Settings> {
        tour::benchmark_path(&self.settings, self.camera())
    }

    fn blend(&self, from: &Settings, to: &Settings, t: f64) -> Settings {
        let camera =
            |settings: &Settings| home(&self.trace, settings).unwrap_or(self.whole).with(settings.time, settings.range);
        let (first, second) = (camera(from), camera(to));
        let (time, range) = (first.time.toward(second.time, t), first.offsets.toward(second.offsets, t));
        Settings { time: Some(time), range: Some(range), ..settings::blend(from, to, t) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;

    #[test]
    fn the_window_does_not_wait_for_a_new_colouring() {
        let rows: String =
            (0..=2000).map(|row| format!("{row},{},0,1,{}\n", row + 1, ["cat", "dog"][row % 2])).collect();
        let trace = read(format!("start,end,low,high,name\n{rows}")).unwrap();
        let mut timeline = Timeline::new(String::new(), trace, settings::defaults()).unwrap();
        assert!(timeline.adopt(settings::from_flags(&["--color", "nothing"])).is_err());
        timeline.adopt(settings::from_flags(&["--search", "dog"])).unwrap();
        assert!(!timeline.recolor(Effort::Background).unwrap() && !timeline.coloring.highlights());
        while !timeline.analyse(Effort::Background).unwrap() {}
        assert_eq!(timeline.matches.value().map(|matches| **matches), Some(1000));
    }
}
