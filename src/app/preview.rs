//! A tour that plays in the window.

use super::cross_fade::CrossFade;
use crate::error::Result;
use crate::export::{Caption, Figure, PictureSettings, Tour};
use crate::views::Stopwatch;

/// A tour on screen. When it ends, the view goes back to where it was.
pub(super) struct TourPreview {
    pub tour: Tour,
    pub before: PictureSettings,
    pub seconds: f64,
    /// None while it is paused.
    pub played: Option<Stopwatch>,
    pub cross_fade: CrossFade,
}

impl TourPreview {
    /// Paused at the start.
    pub fn of(figure: &Figure) -> Self {
        let before = figure.picture_settings();
        Self { tour: Tour::of(figure), before, seconds: 0.0, played: None, cross_fade: CrossFade::default() }
    }

    pub fn seek(&mut self, figure: &mut Figure, seconds: f64) -> Result<()> {
        self.seconds = seconds;
        let frame = self.tour.moment(figure, seconds)?;
        self.cross_fade.follow(figure, self.tour.locate(seconds).0, frame.fading.as_ref())?;
        figure.go_to(&frame.picture)
    }

    pub fn caption(&self) -> Option<Caption> {
        self.tour.caption(self.seconds)
    }
}
