//! The flags of `tracescape flame`, and the camera that two of them make.

use crate::error::{Error, Result};
use crate::trace::analysis::call_tree::Weight;
use crate::views::axis_range::AxisRange;
use crate::views::settings::require_within;
use crate::views::{Interval, plot};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[command(next_help_heading = "Flame", about = None, long_about = None)]
pub(crate) struct Settings {
    /// What the width of a stack stands for [default: depends on the input]
    #[arg(long)]
    pub weight: Option<Weight>,

    /// Start from the innermost frames, with their callers under them
    #[arg(long)]
    pub bottom_up: bool,

    /// Show one name, with its callers above it and its callees below
    #[arg(long, value_name = "NAME")]
    pub focus: Option<String>,

    /// Compare with this earlier run
    #[arg(long, value_name = "FILE")]
    pub against: Option<PathBuf>,

    /// End with status 1 if the total has grown by more than this since --against
    #[arg(long, value_name = "PERCENT")]
    pub max_growth: Option<f64>,

    /// Take only this time, in a table's own units or in nanoseconds [default: all]
    #[arg(long, value_name = "A..B")]
    pub time: Option<AxisRange>,

    /// Take only the processes, threads, folders or devices of this name
    #[arg(long, value_name = "NAME")]
    pub region: Option<String>,

    /// Keep processes, threads and devices apart
    #[arg(long)]
    pub by_track: bool,

    /// Take async spans and CPU scheduling too
    #[arg(long = "async", id = "async")]
    #[serde(rename = "async")]
    pub with_async: bool,

    /// Highlight the names that hold this text
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    pub search: String,

    /// Point at the largest node of --select with this note
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    pub callout: String,

    /// The part of the whole width to show
    #[arg(long, value_name = "A..B", default_value = "0..1")]
    pub zoom: Interval,

    /// How far to scroll down, where the rows do not all fit
    #[arg(long, value_name = "ROWS", default_value_t = 0.0)]
    pub scroll: f64,

    /// List the names with the most self weight, or the largest changes, with the graph
    #[arg(long, default_value = "true")]
    pub table: bool,

    /// The heading; '' for none [default: the input's name]
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,
}

impl Settings {
    pub fn check(&self) -> Result<()> {
        if let Some(percent) = self.max_growth {
            require_within("max-growth", percent, -100.0..=1e9)?;
            if self.against.is_none() {
                let error = Error::usage("--max-growth has nothing to compare with");
                return Err(error.remedy("Name the earlier run with --against."));
            }
        }
        require_within("scroll", self.scroll, -1e9..=1e9)?;
        // A camera that was stopped at an end may have been rounded a little past it.
        if self.zoom.from < -1e-9 || self.zoom.to > 1.0 + 1e-9 || self.zoom.length() < DEEPEST_ZOOM / 2.0 {
            let remedy = format!("Give a part of 0..1 that is at least {DEEPEST_ZOOM:e} long.");
            return Err(Error::usage(format!("--zoom is {}", self.zoom)).remedy(remedy));
        }
        Ok(())
    }

    pub fn camera(&self) -> Camera {
        Camera { zoom: self.zoom, scroll: self.scroll }
    }

    pub fn look_at(&mut self, camera: Camera) {
        self.zoom = camera.zoom;
        self.scroll = camera.scroll;
    }

    /// Whether both give the same call tree.
    pub fn has_tree_of(&self, other: &Self) -> bool {
        self.weight == other.weight
            && self.against == other.against
            && self.time == other.time
            && self.region == other.region
            && self.by_track == other.by_track
            && self.with_async == other.with_async
    }
}

/// In shares of the whole width. Past this, an `f64` cannot tell pixels apart.
pub(crate) const DEEPEST_ZOOM: f64 = 1e-12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Camera {
    /// In shares of the whole width.
    pub zoom: Interval,
    /// How many rows the graph is scrolled down by, where they do not all fit.
    pub scroll: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self { zoom: plot::WHOLE, scroll: 0.0 }
    }
}

impl Camera {
    pub fn toward(self, other: Self, t: f64) -> Self {
        let zoom = self.zoom.toward(other.zoom, t);
        Self { zoom: plot::WHOLE.holding(zoom.from, zoom.length()), scroll: egui::lerp(self.scroll..=other.scroll, t) }
    }
}
