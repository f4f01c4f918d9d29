//! The settings that every view has.

use super::text_setting;
use crate::canvas::{Rgb, Theme, ThemeColors};
use glam::UVec2;
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

#[derive(Debug, Clone, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[command(next_help_heading = "Picture", about = None, long_about = None)]
pub(crate) struct OutputStyle {
    /// Output pixels. In an MP4, an odd side gains one
    #[arg(long, value_name = "WxH", default_value = "1920x1080")]
    pub size: PixelSize,

    /// Output pixels per point, which sizes text and lines [default: from the size]
    #[arg(long, value_name = "FACTOR")]
    pub scale: Option<f64>,

    /// The data area alone, edge to edge
    #[arg(long)]
    pub bare: bool,

    /// Colours of the background, text and axes
    #[arg(long, default_value = "dark")]
    pub theme: Theme,

    /// Background colour [default: the theme's]
    #[arg(long, value_name = "#RRGGBB")]
    pub background: Option<Rgb>,
}

text_setting!(Rgb);

impl OutputStyle {
    pub fn check(&self) -> crate::error::Result<()> {
        self.scale.map_or(Ok(()), |scale| super::settings::require_within("scale", scale, 0.25..=32.0))
    }

    pub fn colors(&self) -> ThemeColors {
        ThemeColors::new(self.theme, self.background.map(|rgb| rgb.0))
    }

    /// By default an export is laid out like a window of 1280x720, whatever its size.
    pub fn pixels_per_point(&self) -> f32 {
        let fitted = (self.size.0.as_vec2() / glam::vec2(1280.0, 720.0)).min_element().max(0.75);
        self.scale.map_or(fitted, |scale| scale as f32)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PixelSize(pub UVec2);

text_setting!(PixelSize);

impl PixelSize {
    pub const LARGEST_SIDE: u32 = 32_768;
}

impl FromStr for PixelSize {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=Self::LARGEST_SIDE).contains(side));
        let size = text.split_once(['x', 'X', '×']).and_then(|(width, height)| side(width).zip(side(height)));
        size.map(|size| Self(size.into())).ok_or("write a size as 1920x1080; the limit is 32768 a side")
    }
}

impl fmt::Display for PixelSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.0.x, self.0.y)
    }
}
