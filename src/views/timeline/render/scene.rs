//! Everything but the camera that decides a picture.

use super::layout::Uniforms;
use crate::canvas::{Colormap, ThemeColors, linear_from_srgb};
use crate::trace::model::{Bounds, Trace};
use crate::views::Interval;
use crate::views::timeline::coloring::{Coloring, Key};
use crate::views::timeline::paint::Paint;
use crate::views::timeline::settings::{CushionShape, Sampling, Settings};
use crate::views::timeline::track_layout::TrackLayout;
use egui::Color32;
use glam::UVec2;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Scene {
    pub trace: Arc<Trace>,
    pub coloring: Arc<Coloring>,
    pub layout: Arc<TrackLayout>,
    /// With these, cushions span clusters and not single elements.
    pub clusters: Option<Arc<dyn ClusterOutlines>>,
    pub style: Style,
}

pub(crate) trait ClusterOutlines: Send + Sync {
    /// The outline, as drawn, of the cluster that holds the element at `position`.
    fn outline(&self, position: usize) -> Bounds;
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Style {
    pub sampling: Sampling,
    /// 1 unless sampling by importance.
    pub bias: f64,
    pub cushion: CushionShape,
    /// 0 without cushions.
    pub strength: f64,
    /// 2 for a plateau.
    pub steepness: f64,
    pub width: f64,
    pub colormap: Colormap,
    pub background: Color32,
    pub neutral: Color32,
    pub backdrop: Color32,
}

impl Style {
    pub fn new(settings: &Settings, colors: ThemeColors) -> Self {
        Self {
            sampling: settings.sampling,
            bias: if settings.sampling == Sampling::Importance { settings.bias } else { 1.0 },
            cushion: settings.cushion,
            strength: if settings.cushion == CushionShape::None { 0.0 } else { settings.cushion_strength },
            steepness: if settings.cushion == CushionShape::Plateau { 2.0 } else { settings.cushion_steepness },
            width: settings.cushion_width,
            colormap: settings.colormap,
            background: colors.background,
            neutral: colors.faded(colors.text, 0.18),
            backdrop: colors.faded(colors.text, 0.13),
        }
    }

    /// How much of its colour a muted element keeps. The eye needs a larger step away from white than from black.
    pub(super) fn muted_share(&self) -> f32 {
        0.035 * (1.0 + 5.0 * linear_from_srgb(self.background)[1])
    }
}

impl PartialEq for Scene {
    fn eq(&self, other: &Self) -> bool {
        let clusters = |scene: &Self| scene.clusters.as_ref().map(|clusters| Arc::as_ptr(clusters).addr());
        Arc::ptr_eq(&self.coloring, &other.coloring)
            && clusters(self) == clusters(other)
            && Arc::ptr_eq(&self.layout, &other.layout)
            && self.style == other.style
    }
}

impl Scene {
    /// Of an element that is not muted, on top of its cushion.
    pub fn color_of(&self, paint: Paint) -> Color32 {
        match &self.coloring.key {
            Key::Numbers(key) => {
                paint.as_number().map_or(self.style.neutral, |share| self.style.colormap.at(key.reach.at(share)))
            }
            Key::Categories { .. } => paint.as_color(),
        }
    }

    pub(super) fn has_numbers(&self) -> bool {
        matches!(self.coloring.key, Key::Numbers(_))
    }

    /// The places on the colour map of the least and the greatest number that a paint can hold.
    pub(super) fn number_reach(&self) -> Interval {
        match &self.coloring.key {
            Key::Numbers(key) => key.reach,
            Key::Categories { .. } => Interval { from: 0.0, to: 1.0 },
        }
    }

    pub(super) fn cushions_slivers(&self) -> bool {
        self.clusters.is_some() && self.style.strength > 0.0
    }

    /// Whether a number is all that a sliver adds to a pixel, which nearly halves its cost.
    pub(super) fn has_plain_numbers(&self) -> bool {
        self.has_numbers()
            && self.trace.attribute(&self.coloring.choice.attribute).is_some_and(|attribute| !attribute.has_missing)
            && !self.coloring.highlights()
            && !self.cushions_slivers()
            && self.style.sampling != Sampling::Maximum
    }

    pub(super) fn uniforms(&self, size: UVec2, top: u32) -> Uniforms {
        let style = &self.style;
        // Disjoint fractions add up to at most 1, so n of them weigh at most n^(1 - bias).
        let layers = 1.0 + self.trace.info.overlaps as f64;
        let count = self.trace.len() as f64;
        let heaviest = layers.powf(style.bias.min(1.0)) * count.powf(1.0 - style.bias.min(1.0));
        let finest = if style.bias > 1.0 { 2f64.powi(30) } else { 2f64.powi(27) };
        Uniforms {
            background: linear_from_srgb(style.background),
            bias: style.bias as f32,
            neutral: linear_from_srgb(style.neutral),
            padding: 0.0,
            backdrop: linear_from_srgb(style.backdrop),
            // Keeps a run within about two sRGB steps of the true shade, where that is darkest.
            edge_step: ((1.01 - style.strength).powf(0.58) / (36.0 * style.strength.max(0.1))) as f32,
            size,
            weight_scale: finest.min(2f64.powi(39) / heaviest) as f32,
            coverage_scale: (2f64.powi(30) / layers).max(2f64.powi(15)) as f32,
            number_gain: self.number_reach().length() as f32,
            number_offset: self.number_reach().from as f32,
            top,
            muted_share: style.muted_share(),
        }
    }
}
