//! The flags of `tracescape complexity`.

use crate::error::{Error, Result};
use crate::measurements::{Class, Estimator, USUAL_CLASSES, Uncertainty, Window};
use crate::views::{Interval, plot, settings::require_within, text_setting};
use serde::{Deserialize, Serialize};

const MOST_CLASSES: usize = 40;
pub(super) const MOST_WINDOWS: usize = 4;

text_setting!(Class);
text_setting!(Window);

#[derive(Debug, Clone, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[command(next_help_heading = "Complexity", about = None, long_about = None)]
pub(crate) struct Settings {
    /// The parameter or column that is the size; arg1, arg2 ... for those without a name [default: detected]
    #[arg(long, value_name = "NAME")]
    pub size_from: Option<String>,

    /// What was measured, such as cpu_time, or a table's column. May repeat [default: the time, or every column]
    #[arg(long, value_name = "NAME")]
    pub metric: Vec<String>,

    /// Leave a series out. May repeat
    #[arg(long, value_name = "NAME")]
    pub hide: Vec<String>,

    /// The classes to choose from: any of 1, n^K, n^K log n, K^n, n! and n^n
    #[arg(long, value_name = "CLASS,...", value_delimiter = ',', default_value = USUAL_CLASSES)]
    pub classes: Vec<Class>,

    /// Fail if a series grows faster than this class, fits no class, or cannot be read
    #[arg(long, value_name = "CLASS")]
    pub expect: Option<Class>,

    /// How to place a series among the classes. A band joins several
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', default_value = "power")]
    pub estimator: Vec<Estimator>,

    /// How many of the latest points each estimate uses. Several are told apart by their stipple
    #[arg(long, value_name = "N|max,...", value_delimiter = ',', default_value = "20")]
    pub window: Vec<Window>,

    /// What makes a line fade
    #[arg(long, default_value = "convergence")]
    pub uncertainty: Uncertainty,

    /// How the sizes are spaced
    #[arg(long, default_value = "auto")]
    pub size_axis: SizeAxis,

    /// The measurements themselves, beside the plot
    #[arg(long, default_value = "none")]
    pub line_chart: LineChart,

    /// For tours: how far up the sizes the curves have grown, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = 1.0)]
    pub progress: f64,

    /// The heading; '' for none [default: the input's name]
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,

    /// The part of the axis of classes to show; 0..1 is all of it [default: the classes in use]
    #[arg(long, value_name = "A..B")]
    pub zoom_x: Option<Interval>,

    /// The part of the axis of sizes to show
    #[arg(long, value_name = "A..B", default_value = "0..1")]
    pub zoom_y: Interval,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum SizeAxis {
    /// Whichever spreads the sizes more evenly
    Auto,
    Linear,
    Log,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum LineChart {
    None,
    Linear,
    LogLog,
}

impl Settings {
    pub fn check(&self) -> Result<()> {
        let classes = self.all_classes();
        let counts = [
            ("classes", classes.len(), 2..=MOST_CLASSES),
            ("estimator", self.estimator.len(), 1..=4),
            ("window", self.window.len(), 1..=MOST_WINDOWS),
        ];
        for (key, count, allowed) in counts {
            if !allowed.contains(&count) {
                let remedy = format!("Give from {} to the limit of {}.", allowed.start(), allowed.end());
                return Err(Error::usage(format!("--{key} lists {count}")).remedy(remedy));
            }
        }
        if let Some(expected) = self.expect.filter(|expected| classes.last() == Some(expected)) {
            let cause = format!("--expect {expected} could never fail, since none of the classes grows faster");
            return Err(Error::usage(cause).remedy("Add a faster class to --classes, or expect a slower one."));
        }
        require_within("progress", self.progress, 0.0..=1.0)?;
        self.zoom_x.map_or(Ok(()), |zoom| plot::check_zoom("zoom-x", zoom))?;
        plot::check_zoom("zoom-y", self.zoom_y)
    }

    /// The chosen classes and the expected one, each once, in order of growth.
    pub fn all_classes(&self) -> Vec<Class> {
        Class::in_order(self.classes.iter().copied().chain(self.expect).collect())
    }
}
