//! A tour that plays in the window.

use crate::export::{Caption, PictureSettings, Tour};
use crate::views::Stopwatch;

/// A tour on screen. When it ends, the view goes back to where it was.
pub(super) struct TourPreview {
    pub tour: Tour,
    pub before: PictureSettings,
    pub seconds: f64,
    /// None while it is paused.
    pub played: Option<Stopwatch>,
}

impl TourPreview {
    pub fn caption(&self) -> Option<Caption> {
        self.tour.caption(self.seconds)
    }
}
