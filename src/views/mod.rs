//! The one trait that joins a view to the viewer and the exporters, and what all views share.

mod any;
pub(crate) mod axis_range;
pub(crate) mod cards;
pub(crate) mod complexity;
mod derived;
pub(crate) mod dynamics;
pub(crate) mod flame;
pub(crate) mod flame_graph;
mod gesture;
pub(crate) mod infograph;
mod interval;
pub(crate) mod keys;
mod output_style;
mod playback;
pub(crate) mod plot;
pub(crate) mod settings;
mod spreadsheet;
pub(crate) mod stack;
mod story;
pub(crate) mod timeline;
mod tour;
pub(crate) mod widgets;

pub(crate) use crate::gpu::{DrawMode, Drawn};
pub(crate) use any::{AnyView, SharedTrace, ViewKind};
pub(crate) use derived::{BackgroundValue, Derived};
pub(crate) use gesture::{GESTURE_KEYS, Gesture, PanZoom, wheel_doublings};
pub(crate) use interval::Interval;
pub(crate) use keys::KeyHelp;
pub(crate) use output_style::{OutputStyle, PixelSize};
pub(crate) use playback::{Animation, Direction, PlaybackCommand, Player, Stopwatch};
pub(crate) use settings::{Settings, text_setting};
pub(crate) use spreadsheet::text_cell;
pub(crate) use story::{MOST_STOPS, Story};
pub(crate) use tour::{Easing, Keyframe, blend_tables};

use crate::canvas::Canvas;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::graph::GraphFiles;
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::jobs::Progress;
use crate::trace::model::Trace;
use std::io::Write;
use std::sync::Arc;

/// Loaded data with its settings. GPU resources are made on the first `draw`, so that facts need no GPU.
pub(crate) trait View: Send + Sized + 'static {
    type Settings: Settings;

    const INFO: ViewInfo;

    /// The keys of settings that are made by hand, piece by piece. The window asks before it loses changes to them.
    const USER_EDIT_KEYS: &[&str] = &[];

    /// The names of its importers, for `--format`.
    fn formats() -> Vec<&'static str> {
        Vec::new()
    }

    /// How well this view suits an input, when the user named no view.
    fn suits(source: &Source, sample: &Sample) -> Confidence;

    /// `inputs` is not empty. An error must name its file.
    fn load(inputs: &[Source], settings: Self::Settings, progress: &Progress) -> Result<Self>;

    /// The same, where another view has already read the inputs as `trace`.
    fn of_trace(inputs: &[Source], _trace: Arc<Trace>, settings: Self::Settings, progress: &Progress) -> Result<Self> {
        Self::load(inputs, settings, progress)
    }

    /// The same for a graph that a program has built. `source` only lends its name.
    fn of_graph(source: &Source, _: GraphFiles, _: Self::Settings, _: &Progress) -> Result<Self> {
        Err(Error::usage(format!("the {} view shows no graph", Self::INFO.name)).in_file(source))
    }

    /// What the inputs were read as, if that is a trace.
    fn trace(&self) -> Option<Arc<Trace>> {
        None
    }

    fn settings(&self) -> &Self::Settings;

    /// Takes new settings, and redoes only the work that they outdate: tours call this for every frame.
    fn apply(&mut self, settings: Self::Settings, progress: &Progress) -> Result<()>;

    /// Takes new settings as the panel does: the window goes on, and `interact` or `draw` start what they outdate.
    fn apply_in_background(&mut self, settings: Self::Settings) -> Result<()> {
        self.apply(settings, &Progress::default())
    }

    /// A copy that shares the data but no GPU resources and no jobs, for an export in the background.
    fn fork(&self) -> Self;

    /// What `--json` prints, besides `view` and `warnings`.
    fn facts(&self) -> impl serde::Serialize;

    fn warnings(&self) -> Vec<String>;

    /// The column that a setting has made the weight of a table's edges, after the table was read.
    fn weight_column(&self) -> Option<&str> {
        None
    }

    /// Text for standard output when there is no window and no `--json`.
    fn report(&self) -> Option<String> {
        None
    }

    /// Checks what the user asked to have checked, after every output is written.
    fn verify(&self) -> Result<()> {
        Ok(())
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()>;

    /// The data as a `.tscape` file.
    fn write_pack(&self, _out: &mut dyn Write, _progress: &Progress) -> Result<()> {
        Err(Error::usage("only a timeline can be packed").remedy("Save a view file (.toml) instead."))
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, draw_mode: DrawMode) -> Result<Drawn>;

    /// Which of the view's renderers draws on `gpu`, for `--benchmark`.
    fn renderer(&self, _gpu: &Gpu) -> &'static str {
        "gpu"
    }

    /// Handles the pointer and keys over the canvas. It runs before `draw`, so it sees the last frame's layout.
    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response);

    /// The controls beside the canvas.
    fn panel(&mut self, ui: &mut egui::Ui) -> Option<Request>;

    /// May put a panel with this frame at the bottom of `ui`, which the picture then leaves free.
    fn details(&mut self, _ui: &mut egui::Ui, _frame: egui::Frame) {}

    /// Asked after `interact`, for the viewer to show over the picture.
    fn status(&mut self) -> Status {
        Status::default()
    }

    /// What a video shows when the user gave no keyframes. It is a `Story`, and starts from the current settings.
    fn tour(&self) -> Vec<Keyframe<Self::Settings>>;

    /// Stops on the fixed path of pans, zooms or orbits that `--benchmark` follows.
    fn benchmark_path(&self) -> Vec<Self::Settings>;

    /// The settings at `t`, strictly between 0 and 1, from one keyframe to the next. A view mends its camera on top
    /// of the plain blend.
    fn blend(&self, from: &Self::Settings, to: &Self::Settings, t: f64) -> Self::Settings {
        settings::blend(from, to, t)
    }
}

pub(crate) struct ViewInfo {
    /// The subcommand.
    pub name: &'static str,
    pub summary: &'static str,
    /// A command line for `--help`.
    pub example: &'static str,
    /// The first is the view's demo.
    pub builtins: &'static [Builtin],
    /// Groups of keys for the help that `?` shows.
    pub keys: &'static [&'static [KeyHelp]],
    /// Whether the viewer loads the inputs again when they change on disk.
    pub follows_changes: bool,
}

/// How the changes made in the window are coming along.
#[derive(Default)]
pub(crate) struct Status {
    /// Work that the picture is waiting for.
    pub job: Option<Progress>,
    /// Why a change was taken back. It is given once.
    pub refusal: Option<Error>,
}

/// Asks the viewer to show the same inputs in another view.
pub(crate) struct Request {
    pub view: &'static str,
    /// Changes to that view's default settings.
    pub settings: toml::Table,
}
