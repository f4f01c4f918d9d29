//! Everything that decides a picture.

use super::Summaries;
use crate::canvas::{Colormap, Raster, ThemeColors, linear_from_srgb};
use crate::trace::model::Trace;
use crate::views::Interval;
use crate::views::timeline::camera::Camera;
use crate::views::timeline::clusters::ClusterOutlines;
use crate::views::timeline::coloring::{Coloring, Key};
use crate::views::timeline::paint::Paint;
use crate::views::timeline::settings::{CushionShape, Sampling, Settings};
use crate::views::timeline::tracks::TrackLayout;
use egui::Color32;
use std::sync::Arc;

/// A colour map is looked up in a table with so many steps.
pub(super) const COLORMAP_STEPS: usize = 1023;

/// What a picture shows.
#[derive(Clone, PartialEq)]
pub(crate) struct Frame {
    pub scene: Scene,
    pub camera: Camera,
    pub raster: Raster,
}

#[derive(Clone)]
pub(crate) struct Scene {
    pub trace: Arc<Trace>,
    pub coloring: Arc<Coloring>,
    pub layout: Arc<TrackLayout>,
    /// With these, cushions span clusters and not single elements.
    pub clusters: Option<Arc<dyn ClusterOutlines>>,
    pub style: Style,
    /// They must have been made for this colouring and style. They make a picture quicker, and do not change it.
    pub summaries: Option<Arc<Summaries>>,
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
    /// Of an element that has no number.
    pub neutral: Color32,
    pub backdrop: Color32,
}

impl Style {
    pub fn new(settings: &Settings, colors: ThemeColors) -> Self {
        let cushions = settings.cushions();
        Self {
            sampling: settings.sampling,
            bias: settings.effective_bias(),
            cushion: cushions.shape,
            strength: if cushions.shape == CushionShape::None { 0.0 } else { cushions.strength },
            steepness: if cushions.shape == CushionShape::Plateau { 2.0 } else { cushions.steepness },
            width: cushions.width,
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

    /// The most pixels over which a cushion rises. A parabolic one rises all the way to its middle.
    pub(super) fn longest_slope(&self) -> f64 {
        if self.cushion == CushionShape::Plateau { self.width } else { 1e30 }
    }

    pub(super) fn colormap_table(&self) -> Vec<Paint> {
        (0..=COLORMAP_STEPS).map(|step| Paint::color(self.colormap.at(step as f64 / COLORMAP_STEPS as f64))).collect()
    }
}

impl PartialEq for Scene {
    fn eq(&self, other: &Self) -> bool {
        self.coloring == other.coloring
            && Arc::ptr_eq(&self.layout, &other.layout)
            && self.has_clusters_of(other)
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

    pub(super) fn has_clusters_of(&self, other: &Self) -> bool {
        let address = |scene: &Self| scene.clusters.as_ref().map(|clusters| Arc::as_ptr(clusters).addr());
        address(self) == address(other)
    }

    /// The places on the colour map of the least and the greatest paint. None if paints are colours.
    pub(super) fn number_reach(&self) -> Option<Interval> {
        if let Key::Numbers(key) = &self.coloring.key { Some(key.reach) } else { None }
    }

    /// Whether thin elements have a cushion, which is their cluster's.
    pub(super) fn cushions_clusters(&self) -> bool {
        self.clusters.is_some() && self.style.strength > 0.0
    }

    /// A cluster's shading varies from pixel to pixel, and `replace` adds nothing up, so neither can be summed ahead.
    pub(super) fn can_be_summed(&self) -> bool {
        self.summaries.is_some() && !self.cushions_clusters() && self.style.sampling != Sampling::Replace
    }
}
