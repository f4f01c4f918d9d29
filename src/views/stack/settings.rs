//! The flags of `tracescape stack`.

use super::arrangement::Baseline;
use crate::axis_range::AxisRange;
use crate::error::{Error, Result};
use crate::series::{Criteria, Method};
use crate::views::{Interval, plot, settings::require_within};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[command(next_help_heading = "Stack", about = None, long_about = None)]
pub(crate) struct Settings {
    /// The attribute of a trace, or the column of a long table, that names the layers
    #[arg(long, value_name = "ATTR")]
    pub by: Option<String>,

    /// Also stack a table's totals and groups, such as World, on top of their parts
    #[arg(long)]
    pub keep_totals: bool,

    /// Stack only this part: in the input's own units, nanoseconds for a trace, or dates as 2024-01-13
    #[arg(long, value_name = "A..B")]
    pub time: Option<AxisRange>,

    /// Keep the N largest layers, and make the rest one layer
    #[arg(long, value_name = "N")]
    pub top: Option<u32>,

    /// Leave a layer out. May repeat
    #[arg(long, value_name = "NAME")]
    pub hide: Vec<String>,

    /// What the layers stand on
    #[arg(long, default_value = "zero")]
    pub baseline: Baseline,

    /// How to order the layers
    #[arg(long, default_value = "best")]
    pub order: Method,

    /// How much it matters that layers lie level, from 0 to 1
    #[arg(long, value_name = "A", default_value_t = 0.0)]
    pub flatness: f64,

    /// How much it matters that layers do not bend, from 0 to 1
    #[arg(long, value_name = "B", default_value_t = 1.0)]
    pub straightness: f64,

    /// How much it matters that thin layers avoid steep ground, from 0 to 1
    #[arg(long, value_name = "C", default_value_t = 0.0)]
    pub continuity: f64,

    /// The power of a layer's thickness that weights its cost, from 0 to 10
    #[arg(long, value_name = "S", default_value_t = 1.0)]
    pub significance: f64,

    /// The weight of each layer's bottom line in its cost
    #[arg(long, value_name = "WEIGHT", default_value_t = 1.0)]
    pub bottom_line: f64,

    /// The weight of each layer's middle line
    #[arg(long, value_name = "WEIGHT", default_value_t = 0.0)]
    pub middle_line: f64,

    /// The weight of each layer's top line
    #[arg(long, value_name = "WEIGHT", default_value_t = 1.0)]
    pub top_line: f64,

    /// For tours: the order that the layers come from
    #[arg(long, value_name = "ORDER", default_value = "input", hide_possible_values = true)]
    pub from_order: Method,

    /// For tours: how far the layers have come from --from-order to --order, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = 1.0)]
    pub progress: f64,

    /// Write names inside the layers
    #[arg(long, default_value = "true")]
    pub labels: bool,

    /// The heading; '' for none [default: the input's name]
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,

    /// The part of the horizontal axis to show
    #[arg(long, value_name = "A..B", default_value = "0..1")]
    pub zoom_x: Interval,

    /// The part of the vertical axis to show
    #[arg(long, value_name = "A..B", default_value = "0..1")]
    pub zoom_y: Interval,
}

impl Settings {
    pub fn check(&self) -> Result<()> {
        let ranges = [
            ("flatness", self.flatness, 1.0),
            ("straightness", self.straightness, 1.0),
            ("continuity", self.continuity, 1.0),
            ("significance", self.significance, 10.0),
            ("bottom-line", self.bottom_line, 1000.0),
            ("middle-line", self.middle_line, 1000.0),
            ("top-line", self.top_line, 1000.0),
            ("progress", self.progress, 1.0),
        ];
        for (key, value, most) in ranges {
            require_within(key, value, 0.0..=most)?;
        }
        if self.bottom_line + self.middle_line + self.top_line == 0.0 {
            let remedy = "Give --bottom-line, --middle-line or --top-line a weight above 0.";
            return Err(Error::usage("no line has any weight").remedy(remedy));
        }
        if self.top == Some(0) {
            return Err(Error::usage("--top is 0").remedy("Keep at least one layer."));
        }
        plot::check_zoom("zoom-x", self.zoom_x)?;
        plot::check_zoom("zoom-y", self.zoom_y)
    }

    pub fn criteria(&self) -> Criteria {
        let Self { flatness, straightness, continuity, significance, .. } = *self;
        let lines = [self.bottom_line, self.middle_line, self.top_line];
        Criteria { flatness, straightness, continuity, significance, lines }
    }

    /// The order that the layers are on their way from, if they have not arrived.
    pub fn departure(&self) -> Option<Method> {
        (self.progress < 1.0).then_some(self.from_order)
    }
}
