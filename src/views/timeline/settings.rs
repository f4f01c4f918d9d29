//! Everything that the user can set in the timeline view.

use super::callout::Callout;
use crate::canvas::Colormap;
use crate::error::{Error, Result};
use crate::trace::analysis::cluster::{Measure, Metric};
use crate::views::Interval;
use crate::views::axis_range::AxisRange;
use crate::views::settings::{defaults, require_within};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) struct Settings {
    /// The attribute that colours the elements [default: depends on the input]
    #[arg(long, value_name = "ATTR")]
    pub color: Option<String>,

    /// The colours of numbers
    #[arg(long, default_value = "viridis")]
    pub colormap: Colormap,

    /// The numbers at the ends of the colour map [default: the least and the greatest, apart from outliers]
    #[arg(long, value_name = "A..B")]
    pub color_range: Option<Interval>,

    /// How numbers spread over the colour map; auto is log for sizes and durations without a --color-range
    #[arg(long, default_value = "auto")]
    pub color_scale: ColorScale,

    /// How the segments that share a pixel make its colour
    #[arg(long, default_value = "importance")]
    pub sampling: Sampling,

    /// Below 1, importance sampling favours the smallest segments; above 1, the largest
    #[arg(long, value_name = "A", default_value_t = 0.15)]
    pub bias: f64,

    /// The shading that sets elements apart
    #[arg(long, default_value = "plateau")]
    pub cushion: CushionShape,

    /// How dark a cushion's edge is, from 0 to 1
    #[arg(long, value_name = "S", default_value_t = 0.65)]
    pub cushion_strength: f64,

    /// The exponent of a parabolic cushion
    #[arg(long, value_name = "G", default_value_t = 3.0)]
    pub cushion_steepness: f64,

    /// The width of a plateau cushion's slope
    #[arg(long, value_name = "PX", default_value_t = 5.0)]
    pub cushion_width: f64,

    /// The time shown, in a table's own units or in nanoseconds [default: all]
    #[arg(long, value_name = "A..B")]
    pub time: Option<AxisRange>,

    /// The offsets or rows shown [default: all]
    #[arg(long, value_name = "A..B")]
    pub range: Option<AxisRange>,

    /// Show one process, thread, folder, device or bin, unless --range is given
    #[arg(long, value_name = "NAME")]
    pub region: Option<String>,

    /// Leave out a process, thread, lane, folder or counter. May repeat
    #[arg(long, value_name = "NAME")]
    pub hide: Vec<String>,

    /// Squeeze a track into one row; * stands for all. May repeat
    #[arg(long, value_name = "NAME")]
    pub collapse: Vec<String>,

    /// Keep a track at the top. May repeat
    #[arg(long, value_name = "NAME")]
    pub pin: Vec<String>,

    /// Put a track first among its siblings. May repeat
    #[arg(long, value_name = "NAME")]
    pub order: Vec<String>,

    /// Show only the tracks with this text in their name
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    pub tracks: String,

    /// Highlight the elements that match: text, /regex/, ATTR:text, ATTR=text or duration>1ms
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    pub search: String,

    /// Highlight one entry of the legend. May repeat
    #[arg(long, value_name = "NAME")]
    pub highlight: Vec<String>,

    /// Hide what is not highlighted, where it would otherwise fade
    #[arg(long)]
    pub hide_rest: bool,

    /// Select one element by its id, which counts from 0 in the order of the input
    #[arg(long, value_name = "ID")]
    pub element: Option<u32>,

    /// Which flows are drawn as arrows
    #[arg(long, default_value = "selected")]
    pub flows: Flows,

    /// Highlight everything that the span with this id waited for
    #[arg(long, value_name = "ID")]
    pub waited_for: Option<u32>,

    /// Write names inside elements that are large enough
    #[arg(long, default_value_t = true)]
    pub labels: bool,

    /// Group the elements that start and end together, and shade each group as one
    #[arg(long, value_name = "METRIC")]
    pub cluster: Option<Metric>,

    /// What --level measures
    #[arg(long, value_name = "MEASURE", default_value = "distance")]
    pub section: Measure,

    /// Keep the largest clusters whose measure is at most this [default: about a dozen large groups]
    #[arg(long, value_name = "X", conflicts_with = "clusters")]
    pub level: Option<f64>,

    /// Stop merging when this many clusters are left
    #[arg(long, value_name = "N")]
    pub clusters: Option<u64>,

    /// Hide the elements that joined no cluster
    #[arg(long)]
    pub hide_unclustered: bool,

    /// The bars under the picture: occupancy, waste, fragmentation, commits, lines, busy, live, the name of a counter
    /// or a bin, or none [default: depends on the input]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub bars: Vec<String>,

    /// Sum each row in a bar beside the picture
    #[arg(long, default_value_t = true)]
    pub row_bar: bool,

    /// Mark a range of time, and sum it up in the details and in --json
    #[arg(long, value_name = "A..B")]
    pub select: Option<AxisRange>,

    /// Narrow the selection to these rows or offsets, in the units of --range
    #[arg(long, value_name = "A..B")]
    pub select_rows: Option<AxisRange>,

    /// Point at a time or a box with a note: 'A..B TEXT' or 'A..B,LOW..HIGH TEXT', in the units of the CSV's columns.
    /// May repeat
    #[arg(long, value_name = "NOTE")]
    pub callout: Vec<Callout>,

    /// Veil what comes after this share of the time, from 0 to 1
    #[arg(long, value_name = "SHARE")]
    pub playhead: Option<f64>,

    /// A TOML file that describes the bins of a pool and heap log
    #[arg(long, value_name = "FILE")]
    pub layout: Option<std::path::PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Sampling {
    Replace,
    Maximum,
    Linear,
    Importance,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum CushionShape {
    None,
    Parabolic,
    Plateau,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ColorScale {
    Auto,
    Linear,
    Log,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Flows {
    Selected,
    All,
    None,
}

impl Settings {
    /// A plateau hardly shows where a cluster ends, so cushions that the user has left alone become strong and round.
    pub fn set_cluster(&mut self, metric: Option<Metric>) {
        let cushions = |settings: &Self| (settings.cushion, settings.cushion_strength, settings.cushion_steepness);
        let plain = cushions(&defaults());
        let strong = (CushionShape::Parabolic, 0.8, 2.0);
        let usual = |metric: Option<Metric>| if metric.is_some() { strong } else { plain };
        if cushions(self) == usual(self.cluster) {
            (self.cushion, self.cushion_strength, self.cushion_steepness) = usual(metric);
        }
        self.cluster = metric;
    }

    pub fn leaves_out_tracks(&self) -> bool {
        !self.hide.is_empty() || !self.tracks.trim().is_empty()
    }

    pub fn toggle_highlight(&mut self, name: &str) {
        match self.highlight.iter().position(|chosen| chosen == name) {
            Some(at) => drop(self.highlight.remove(at)),
            None => self.highlight.push(name.to_owned()),
        }
    }

    /// Every other way of sampling weighs an element by its area.
    pub fn effective_bias(&self) -> f64 {
        if self.sampling == Sampling::Importance { self.bias } else { 1.0 }
    }

    pub fn check(&self) -> Result<()> {
        if let Some(level) = self.level.filter(|level| !(0.0..f64::INFINITY).contains(level)) {
            return Err(Error::usage(format!("--level is {level}")).remedy("Give a number from 0 up."));
        }
        if self.clusters == Some(0) {
            return Err(Error::usage("--clusters is 0").remedy("Give a number from 1 up."));
        }
        require_within("playhead", self.playhead.unwrap_or(1.0), 0.0..=1.0)?;
        require_within("bias", self.bias, 0.0..=10.0)?;
        require_within("cushion-strength", self.cushion_strength, 0.0..=1.0)?;
        require_within("cushion-steepness", self.cushion_steepness, 0.1..=100.0)?;
        require_within("cushion-width", self.cushion_width, 0.1..=10_000.0)
    }
}
