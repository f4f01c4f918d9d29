//! Everything that the user can set in the timeline view.

use super::callout::Callout;
use crate::canvas::Colormap;
use crate::error::{Error, Result};
use crate::trace::analysis::cluster::{Measure, Metric};
use crate::trace::model::{ElementId, Trace, TraceKind, Track, TrackKind};
use crate::views::Interval;
use crate::views::axis_range::AxisRange;
use crate::views::settings::require_within;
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

    /// How the elements that share a pixel make its colour
    #[arg(long, default_value = "importance")]
    pub sampling: Sampling,

    /// Below 1, importance sampling favours the smallest elements; above 1, the largest
    #[arg(long, value_name = "A", default_value_t = 0.15)]
    pub bias: f64,

    /// The shading that sets elements apart [default: plateau; parabolic with --cluster]
    #[arg(long)]
    pub cushion: Option<CushionShape>,

    /// How dark a cushion's edge is, from 0 to 1 [default: 0.65; 0.8 for parabolic clusters]
    #[arg(long, value_name = "S")]
    pub cushion_strength: Option<f64>,

    /// The exponent of a parabolic cushion [default: 3; 2 with --cluster]
    #[arg(long, value_name = "G")]
    pub cushion_steepness: Option<f64>,

    /// The width of a plateau cushion's slope [default: 5]
    #[arg(long, value_name = "PX")]
    pub cushion_width: Option<f64>,

    /// The time shown, in a table's own units or in nanoseconds [default: all]
    #[arg(long, value_name = "A..B")]
    pub time: Option<AxisRange>,

    /// The offsets or rows shown [default: all]
    #[arg(long, value_name = "A..B")]
    pub range: Option<AxisRange>,

    /// Show one process, thread, folder, device or bin, unless --range is given
    #[arg(long, value_name = "NAME")]
    pub region: Option<String>,

    /// Give each bin or device a plot of its own, where there are 3 to 24 and none is chosen
    #[arg(long, default_value_t = true)]
    pub side_by_side: bool,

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

    /// Look for findings also in a trace of more than 30 million elements, which takes a while
    #[arg(long)]
    pub findings: bool,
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

/// The cushions that are drawn: what the user chose, and the usual values for the rest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Cushions {
    pub shape: CushionShape,
    pub strength: f64,
    pub steepness: f64,
    pub width: f64,
}

/// Two regions are compared best one above the other, and dozens would get too little room each.
pub(super) fn has_several_regions(trace: &Trace) -> bool {
    let tracks = &trace.info.tracks;
    let is_region = |track: &Track| track.kind == TrackKind::Region && track.low < track.high;
    trace.info.kind == TraceKind::Memory && (3..=24).contains(&tracks.len()) && tracks.iter().all(is_region)
}

impl Settings {
    /// A plateau hardly shows where a cluster ends, so with clusters, what the user has left open is strong and round.
    pub fn cushions(&self) -> Cushions {
        let is_clustered = self.cluster.is_some();
        // Only a plateau has a width, so giving one is a choice of that shape.
        let is_round = is_clustered && self.cushion_width.is_none();
        let shape = self.cushion.unwrap_or(if is_round { CushionShape::Parabolic } else { CushionShape::Plateau });
        let is_strong = is_clustered && shape == CushionShape::Parabolic;
        Cushions {
            shape,
            strength: self.cushion_strength.unwrap_or(if is_strong { 0.8 } else { 0.65 }),
            steepness: self.cushion_steepness.unwrap_or(if is_strong { 2.0 } else { 3.0 }),
            width: self.cushion_width.unwrap_or(5.0),
        }
    }

    /// The same cushions, with each number spelled out that `other` gives. A tour can then move evenly between the two.
    pub fn with_cushion_numbers_like(&self, other: &Self) -> Self {
        let Cushions { shape, strength, steepness, width } = self.cushions();
        Self {
            cushion: self.cushion.or(other.cushion_width.and(Some(shape))),
            cushion_strength: self.cushion_strength.or(other.cushion_strength.and(Some(strength))),
            cushion_steepness: self.cushion_steepness.or(other.cushion_steepness.and(Some(steepness))),
            cushion_width: self.cushion_width.or(other.cushion_width.and(Some(width))),
            ..self.clone()
        }
    }

    /// The regions that get a plot each: all of the trace's tracks, or none.
    pub fn regions_side_by_side<'a>(&self, trace: &'a Trace) -> &'a [Track] {
        let tracks = &trace.info.tracks[..];
        let is_bar_of_region = |bar: &String| tracks.iter().any(|track| track.name == *bar);
        let is_wanted = self.side_by_side && self.region.is_none() && self.range.is_none();
        if is_wanted && has_several_regions(trace) && !self.bars.iter().any(is_bar_of_region) { tracks } else { &[] }
    }

    pub fn leaves_out_tracks(&self) -> bool {
        !self.hide.is_empty() || !self.tracks.trim().is_empty()
    }

    /// Lights all that the selected element waited for, or ends that.
    pub fn toggle_causes(&mut self, selected: Option<ElementId>) {
        self.waited_for = selected.map(|id| id.0).filter(|&id| self.waited_for != Some(id));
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
        let cushions = self.cushions();
        require_within("cushion-strength", cushions.strength, 0.0..=1.0)?;
        require_within("cushion-steepness", cushions.steepness, 0.1..=100.0)?;
        require_within("cushion-width", cushions.width, 0.1..=10_000.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::views::settings::{from_flags, from_table, to_table};

    fn cushions(flags: &[&str]) -> (CushionShape, f64) {
        // Through a table, as flags and view files reach the view.
        let settings: Settings = from_table(&to_table(&from_flags::<Settings>(flags))).unwrap();
        (settings.cushions().shape, settings.cushions().strength)
    }

    #[test]
    fn clusters_get_strong_round_cushions_unless_the_user_chose_otherwise() {
        let cluster = "--cluster=adjacent-fair";
        assert_eq!(cushions(&[]), (CushionShape::Plateau, 0.65));
        assert_eq!(cushions(&[cluster]), (CushionShape::Parabolic, 0.8));
        assert_eq!(cushions(&[cluster, "--cushion-strength=0.3"]), (CushionShape::Parabolic, 0.3));
        assert_eq!(cushions(&[cluster, "--cushion=plateau"]), (CushionShape::Plateau, 0.65));
        assert_eq!(cushions(&[cluster, "--cushion-width=9"]), (CushionShape::Plateau, 0.65));
    }
}
