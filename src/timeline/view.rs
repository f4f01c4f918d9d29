//! The timeline as the viewer and the exporters see it.

use super::camera::Camera;
use super::chart::{self, Layout};
use super::coloring::{Choice, Coloring};
use super::interact::{KEYS, Pointing};
use super::model::{Bounds, Trace};
use super::render::{Frame, Job, Live, Renderer, Scene, Style};
use super::settings::Settings;
use super::{import, pack, table_export, tour};
use crate::canvas::{Canvas, Picture};
use crate::error::{Error, Result, quoted, suggest};
use crate::gpu::Gpu;
use crate::input::{Builtin, Progress, Sample, Source};
use crate::view::{About, Drawn, Fit, GESTURE_KEYS, Keyframe, Pace, Request, View, settings};
use serde::Serialize;
use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

const BUILTINS: &[Builtin] =
    &[Builtin { name: "heap", title: "A program's heap", bytes: include_bytes!("../../assets/timeline/heap.raw.zst") }];

pub(crate) struct Timeline {
    title: String,
    pub(super) trace: Arc<Trace>,
    pub(super) settings: Settings,
    pub(super) coloring: Arc<Coloring>,
    /// On everything.
    pub(super) whole: Camera,
    /// On the chosen region, or on everything.
    home: Camera,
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
}

impl Default for Screen {
    fn default() -> Self {
        let (live, pointing) = Default::default();
        Self { renderer: None, live, offset_axis_width: None, layout: Layout::NOTHING, legend: Vec::new(), pointing }
    }
}

#[derive(Serialize)]
struct Facts<'a> {
    elements: usize,
    counts: &'a BTreeMap<String, u64>,
    attributes: Vec<&'a str>,
}

impl Timeline {
    pub fn new(title: String, trace: Trace, settings: Settings) -> Result<Self> {
        settings.check()?;
        let coloring = Arc::new(Coloring::new(&trace, Choice::of(&trace, &settings))?);
        let (whole, home) = (Camera::on(&trace, trace.extent()), home(&trace, &settings)?);
        Ok(Self { title, trace: Arc::new(trace), settings, coloring, whole, home, screen: Screen::default() })
    }

    pub(super) fn camera(&self) -> Camera {
        self.home.with(self.settings.time, self.settings.range)
    }

    pub(super) fn look_at(&mut self, camera: Camera) {
        self.settings.time = (camera.time != self.home.time).then_some(camera.time);
        self.settings.range = (camera.offsets != self.home.offsets).then_some(camera.offsets);
    }

    /// Draws the data, and returns the positions of elements that may have room for a name.
    fn draw_data(&mut self, canvas: &mut Canvas, gpu: &Gpu, scene: &Scene, pace: Pace) -> Result<(Drawn, Vec<u32>)> {
        let (camera, Screen { renderer, live, layout, .. }) = (self.camera(), &mut self.screen);
        let Some(raster) = canvas.raster(layout.plot) else { return Ok((Drawn::Exact, Vec::new())) };
        let renderer = renderer.get_or_insert_with(|| Renderer::new(gpu));
        let frame = Frame { scene: scene.clone(), camera, raster };
        if pace == Pace::Live {
            let drawn = live.advance(renderer, &frame, self.whole)?;
            live.show(canvas, camera, layout.plot);
            return Ok((drawn, live.latest().map(|shot| shot.roomy.clone()).unwrap_or_default()));
        }
        live.interrupt();
        let shot = Job::new(renderer, frame).finish(renderer)?;
        canvas.picture(Picture { texture: shot.texture, rect: raster.rect, opaque: true });
        Ok((Drawn::Exact, shot.roomy))
    }

    fn draw_chart(&mut self, canvas: &mut Canvas) {
        let (trace, camera, layout) = (&*self.trace, self.camera(), self.screen.layout);
        chart::draw_marks(canvas, layout.plot, trace, camera);
        chart::draw_heading(canvas, layout.heading, &self.title, trace, &self.coloring);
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
    let groups = &trace.outline.offsets.groups;
    let group = groups.iter().filter(|group| group.name == *name).min_by_key(|group| group.depth).ok_or_else(|| {
        let known = groups.iter().map(|group| group.name.as_str());
        Error::new(format!("there is no region {}", quoted(name))).remedy(suggest(name, known))
    })?;
    Ok(Camera::on(trace, Bounds { low: group.low, high: group.high, ..trace.extent() }))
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

    fn suits(source: &Source, sample: &Sample) -> Fit {
        import::suits(source, sample)
    }

    fn load(inputs: &[Source], settings: Settings, progress: &Progress) -> Result<Self> {
        let [source] = inputs else {
            return Err(Error::usage("the timeline shows one input at a time").remedy("Name one file or repository."));
        };
        settings.check()?;
        let trace = import::read(source, &import::Request { layout: settings.layout.clone() }, progress)?;
        Self::new(source.short_name(), trace, settings).map_err(|error| error.in_file(source))
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn apply(&mut self, settings: Settings, _: &Progress) -> Result<()> {
        settings.check()?;
        let home = if settings.region == self.settings.region { self.home } else { home(&self.trace, &settings)? };
        let choice = Choice::of(&self.trace, &settings);
        if choice != self.coloring.choice {
            self.coloring = Arc::new(Coloring::new(&self.trace, choice)?);
        }
        (self.settings, self.home) = (settings, home);
        Ok(())
    }

    fn fork(&self) -> Self {
        let (title, settings) = (self.title.clone(), self.settings.clone());
        Self {
            title,
            settings,
            trace: self.trace.clone(),
            coloring: self.coloring.clone(),
            screen: Screen::default(),
            ..*self
        }
    }

    fn facts(&self) -> impl Serialize {
        let attributes = self.trace.attributes.iter().map(|attribute| attribute.name.as_str()).collect();
        Facts { elements: self.trace.elements().len(), counts: &self.trace.outline.counts, attributes }
    }

    fn warnings(&self) -> Vec<String> {
        self.trace.outline.warnings.clone()
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        table_export::write_elements(&self.trace, out)
    }

    fn write_pack(&self, out: &mut dyn Write) -> Result<()> {
        let annexes = self.trace.annexes.iter().map(|(name, bytes)| (name.clone(), &bytes[..])).collect();
        pack::write(&self.trace, annexes, out)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, pace: Pace) -> Result<Drawn> {
        let axis_width =
            *self.screen.offset_axis_width.get_or_insert_with(|| Layout::offset_axis_width(canvas, &self.trace));
        let layout = Layout::new(canvas, axis_width, pace == Pace::Live);
        self.screen.layout = layout;
        let style = Style::new(&self.settings, canvas.ink);
        let scene = Scene { trace: self.trace.clone(), coloring: self.coloring.clone(), clusters: None, style };
        let (drawn, roomy) = self.draw_data(canvas, gpu, &scene, pace)?;
        canvas.clipped(layout.plot, |canvas| {
            if self.settings.labels && !canvas.bare {
                chart::draw_labels(canvas, layout.plot, &scene, self.camera(), &roomy);
            }
            self.screen.pointing.draw(canvas, &self.trace, &self.camera().onto(layout.plot));
        });
        if layout.heading.is_positive() {
            self.draw_chart(canvas);
        }
        Ok(drawn)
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
