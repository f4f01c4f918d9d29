//! The neutral colours of a picture.

use super::color::{from_hex, is_dark};
use egui::Color32;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Theme {
    #[default]
    Dark,
    Light,
}

impl Theme {
    /// This theme's one of two colours, each written `0xrrggbb`.
    pub fn pick(self, on_dark: u32, on_light: u32) -> Color32 {
        from_hex(if self == Self::Dark { on_dark } else { on_light })
    }
}

impl From<Theme> for egui::Theme {
    fn from(theme: Theme) -> Self {
        if theme == Theme::Dark { Self::Dark } else { Self::Light }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ThemeColors {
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

impl ThemeColors {
    pub fn new(theme: Theme, background: Option<Color32>) -> Self {
        let background = background.unwrap_or(theme.pick(0x14171d, 0xffffff));
        let theme = if is_dark(background) { Theme::Dark } else { Theme::Light };
        let text = theme.pick(0xeef0f4, 0x10141a);
        let toward_text = |share| background.lerp_to_gamma(text, share);
        Self {
            theme,
            background,
            text,
            faint: toward_text(0.74),
            line: toward_text(0.32),
            grid: toward_text(0.1),
            accent: theme.pick(0xffc857, 0xc25e00),
            alarm: theme.pick(0xff6b6b, 0xc92a2a),
        }
    }

    /// `color` at `strength` over the background, and opaque.
    pub fn faded(&self, color: Color32, strength: f32) -> Color32 {
        self.background.lerp_to_gamma(color, strength)
    }
}
