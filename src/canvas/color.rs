//! Colours: maps for numbers, a palette for categories, and the neutral ones of each theme.

use egui::Color32;
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

/// A colour written `#rrggbb`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rgb(pub Color32);

impl FromStr for Rgb {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let digits = text.strip_prefix('#').filter(|hex| hex.len() == 6 && hex.bytes().all(|b| b.is_ascii_hexdigit()));
        let value = digits.and_then(|hex| u32::from_str_radix(hex, 16).ok()).ok_or("write a colour as '#rrggbb'")?;
        Ok(Self(from_hex(value)))
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [r, g, b, _] = self.0.to_srgba_unmultiplied();
        write!(f, "#{r:02x}{g:02x}{b:02x}")
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Colormap {
    #[default]
    Viridis,
    Plasma,
    Inferno,
    Magma,
    Cividis,
    Turbo,
    Rainbow,
    #[value(alias = "grey")]
    Gray,
}

impl Colormap {
    /// The colour at `t`, from 0 to 1.
    pub fn at(self, t: f64) -> Color32 {
        let t = if t.is_nan() { 0.0 } else { t.clamp(0.0, 1.0) };
        let byte = |channel: f64| (channel.clamp(0.0, 1.0) * 255.0).round() as u8;
        let gradient = match self {
            Self::Viridis => colorous::VIRIDIS,
            Self::Plasma => colorous::PLASMA,
            Self::Inferno => colorous::INFERNO,
            Self::Magma => colorous::MAGMA,
            Self::Cividis => colorous::CIVIDIS,
            Self::Turbo => colorous::TURBO,
            // Blue, cyan, green, yellow, red.
            Self::Rainbow => {
                return Color32::from_rgb(byte(4.0 * t - 2.0), byte(2.0 - (4.0 * t - 2.0).abs()), byte(2.0 - 4.0 * t));
            }
            Self::Gray => return Color32::from_gray(byte(t)),
        };
        let (r, g, b) = gradient.eval_continuous(t).as_tuple();
        Color32::from_rgb(r, g, b)
    }
}

/// How many categories have a hue of their own.
pub(crate) const CATEGORY_HUES: usize = 12;

/// The first seven are Okabe and Ito's, which colour-blind readers can tell apart; the rest are from Paul Tol's
/// schemes. All show on both themes.
const PALETTE: [u32; CATEGORY_HUES] = [
    0x56b4e9, 0xe69f00, 0x009e73, 0xcc79a7, 0xf0e442, 0x0072b2, 0xd55e00, 0x99ddcc, 0xaa4499, 0x999933, 0xffaabb,
    0x7766cc,
];

/// The colour of category `index`. Past the palette's end its hues return lighter, then darker.
pub(crate) fn category_color(index: usize) -> Color32 {
    let base = from_hex(PALETTE[index % PALETTE.len()]);
    match index / PALETTE.len() % 3 {
        0 => base,
        1 => base.lerp_to_gamma(Color32::WHITE, 0.36),
        _ => base.lerp_to_gamma(Color32::BLACK, 0.26),
    }
}

fn from_hex(rgb: u32) -> Color32 {
    let [_, r, g, b] = rgb.to_be_bytes();
    Color32::from_rgb(r, g, b)
}

pub(crate) fn linear_from_srgb(color: Color32) -> [f32; 3] {
    let light = egui::Rgba::from(color);
    [light.r(), light.g(), light.b()]
}

fn is_dark(color: Color32) -> bool {
    // Black and white text have the same contrast at about this luminance.
    const EVEN: f32 = 0.19;
    let [r, g, b] = linear_from_srgb(color);
    0.2126 * r + 0.7152 * g + 0.0722 * b < EVEN
}

/// Whichever of near black and white reads better on `fill`.
pub(crate) fn text_color_on(fill: Color32) -> Color32 {
    if is_dark(fill) { Color32::WHITE } else { Color32::from_gray(8) }
}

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
