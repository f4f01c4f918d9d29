//! A video's length and rate.

use crate::error::Result;
use crate::views::settings::require_within;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[command(next_help_heading = "Video", about = None, long_about = None)]
pub(crate) struct VideoTiming {
    /// Video length; the tour is sped up or slowed down to fit [default: the tour's]
    #[arg(long, value_name = "SECONDS")]
    pub duration: Option<f64>,

    /// Video frames a second
    #[arg(long, value_name = "N", default_value = "30")]
    pub fps: f64,
}

impl VideoTiming {
    pub const LONGEST_SECONDS: f64 = 86_400.0;
    pub const FASTEST_FPS: f64 = 240.0;

    pub fn check(&self) -> Result<()> {
        require_within("fps", self.fps, 0.1..=Self::FASTEST_FPS)?;
        self.duration.map_or(Ok(()), |duration| require_within("duration", duration, 0.001..=Self::LONGEST_SECONDS))
    }

    pub fn frames(&self, tour_seconds: f64) -> u64 {
        ((self.duration.unwrap_or(tour_seconds) * self.fps).round() as u64).max(1)
    }
}
