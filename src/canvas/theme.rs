//! The neutral colours of a picture.

use super::color::is_dark;
use egui::Color32;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Theme {
    #[default]
    Dark,
    Light,
}

impl From<Theme> for egui::Theme {
    fn from(theme: Theme) -> Self {
        if theme == Theme::Dark { Self::Dark } else { Self::Light }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Ink {
    /// Follows the background, so that text stays readable on one that the user chose.
    pub theme: Theme,
    pub background: Color32,
    pub text: Color32,
    /// Tick labels and notes.
    pub faint: Color32,
    /// Axes and frames.
    pub line: Color32,
    pub grid: Color32,
    /// Selections.
    pub accent: Color32,
    pub alarm: Color32,
}

impl Ink {
    pub fn new(theme: Theme, background: Option<Color32>) -> Self {
        let background = background.unwrap_or(match theme {
            Theme::Dark => Color32::from_rgb(0x14, 0x17, 0x1d),
            Theme::Light => Color32::WHITE,
        });
        let (theme, text, accent, alarm) = if is_dark(background) {
            (Theme::Dark, [0xee, 0xf0, 0xf4], [0xff, 0xc8, 0x57], [0xff, 0x6b, 0x6b])
        } else {
            (Theme::Light, [0x10, 0x14, 0x1a], [0xc2, 0x5e, 0x00], [0xc9, 0x2a, 0x2a])
        };
        let [text, accent, alarm] = [text, accent, alarm].map(|[r, g, b]| Color32::from_rgb(r, g, b));
        let toward_text = |share| background.lerp_to_gamma(text, share);
        Self {
            theme,
            background,
            text,
            faint: toward_text(0.74),
            line: toward_text(0.32),
            grid: toward_text(0.1),
            accent,
            alarm,
        }
    }
}
