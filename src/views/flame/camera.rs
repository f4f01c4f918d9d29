//! The part of a flame graph that is shown.

use crate::views::{Interval, plot};

/// In shares of the whole width. Past this, an `f64` cannot tell pixels apart.
pub(crate) const DEEPEST_ZOOM: f64 = 1e-12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Camera {
    /// In shares of the whole width.
    pub zoom: Interval,
    /// How many rows the graph is scrolled down by, where they do not all fit.
    pub scroll: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self { zoom: plot::WHOLE, scroll: 0.0 }
    }
}

impl Camera {
    pub fn toward(self, other: Self, t: f64) -> Self {
        let zoom = self.zoom.toward(other.zoom, t);
        Self { zoom: plot::WHOLE.holding(zoom.from, zoom.length()), scroll: egui::lerp(self.scroll..=other.scroll, t) }
    }
}
