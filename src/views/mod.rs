//! The views, and what they have in common.
//!
//! A view is settings, drawing and controls. It is handed a `Store` with the data, the selection and the analyses. `Panes`
//! puts views side by side on one store, and is all that the window and the exporters know of them.

mod any;
mod area;
pub(crate) mod axis_range;
pub(crate) mod cards;
pub(crate) mod complexity;
mod derived;
pub(crate) mod dynamics;
pub(crate) mod flame;
mod gesture;
pub(crate) mod infograph;
mod interval;
pub(crate) mod keys;
mod output_style;
mod pane_settings;
mod panes;
mod playback;
pub(crate) mod plot;
mod selection_flags;
pub(crate) mod settings;
mod spreadsheet;
pub(crate) mod stack;
mod story;
pub(crate) mod timeline;
mod tour;
pub(crate) mod widgets;

pub(crate) use crate::gpu::{DrawMode, Drawn};
pub(crate) use any::ViewKind;
pub(crate) use area::{Area, Divider, Side};
pub(crate) use derived::{BackgroundValue, Derived};
pub(crate) use gesture::{GESTURE_KEYS, Gesture, PanZoom, wheel_doublings};
pub(crate) use interval::Interval;
pub(crate) use keys::KeyHelp;
pub(crate) use output_style::{OutputStyle, PixelSize};
pub(crate) use pane_settings::{PaneSettings, PaneSpec};
pub(crate) use panes::{NewPane, Panes};
pub(crate) use playback::{Animation, Direction, PlaybackCommand, Player, Stopwatch};
pub(crate) use selection_flags::{SelectionFlag, SelectionPart};
pub(crate) use settings::{Settings, text_setting};
pub(crate) use spreadsheet::text_cell;
pub(crate) use story::{MOST_STOPS, Stop, Story};
pub(crate) use tour::{Easing, Keyframe, blend_tables};

use crate::canvas::Canvas;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::input::{Builtin, Confidence, Sample, Source};
use crate::store::{Dataset, Store};
use std::io::Write;
use std::sync::Arc;

/// One way to show a model. GPU resources are made on the first `draw`, so that facts need no GPU.
pub(crate) trait View: Send + Sized + 'static {
    type Settings: Settings;
    type Data: Dataset;

    const INFO: ViewInfo;

    /// The keys of settings that are made by hand, piece by piece. The window asks before it loses changes to them.
    const USER_EDIT_KEYS: &[&str] = &[];

    /// Whether it has `details`.
    const HAS_DETAILS: bool = false;

    /// How well this view suits an input, when the user named no view.
    const SUITS: fn(&Source, &Sample) -> Confidence;

    /// Finds what is wrong with settings whatever the data. All that `new` and `adopt` get have passed it.
    const CHECK: fn(&Self::Settings) -> Result<()>;

    /// It may take long, and is never called on the window's thread.
    fn new(data: Arc<Self::Data>, settings: Self::Settings, store: &Store) -> Result<Self>;

    fn settings(&self) -> &Self::Settings;

    /// Takes new settings, and leaves the work that they outdate to `update`. Tours call this for every frame.
    fn adopt(&mut self, settings: Self::Settings, store: &mut Store) -> Result<()>;

    /// Asks the store for what the settings and the selection call for. It runs before every `draw`.
    fn update(&mut self, store: &mut Store);

    /// A copy without GPU resources, for an export in the background.
    fn fork(&self) -> Self;

    /// What `--json` prints, besides `view` and `warnings`.
    fn facts(&self, store: &Store) -> impl serde::Serialize;

    fn warnings(&self, store: &Store) -> Vec<String>;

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

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, store: &Store, draw_mode: DrawMode) -> Result<Drawn>;

    /// Which of the view's renderers draws on `gpu`, for `--benchmark`.
    fn renderer(&self, _gpu: &Gpu) -> &'static str {
        "gpu"
    }

    /// Handles the pointer and keys over the canvas. It runs before `draw`, so it sees the last frame's layout.
    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response, store: &mut Store);

    /// The controls beside the canvas.
    fn panel(&mut self, ui: &mut egui::Ui, store: &mut Store);

    /// May put a panel with this frame at the bottom of `ui`, which the picture then leaves free.
    fn details(&mut self, _ui: &mut egui::Ui, _frame: egui::Frame, _store: &mut Store) {}

    /// What a video shows when the user gave no keyframes. It is a `Story`, and starts from the current settings.
    fn tour(&self, store: &Store) -> Vec<Stop<Self::Settings>>;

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
    /// How its flags spell the parts of the selection that it shows.
    pub selection: &'static [SelectionFlag],
    /// Groups of keys for the help that `?` shows.
    pub keys: &'static [&'static [KeyHelp]],
    /// Whether the viewer loads the inputs again when they change on disk.
    pub follows_changes: bool,
}
