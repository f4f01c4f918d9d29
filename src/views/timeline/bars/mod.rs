//! The bars under and beside the picture, each of which sums one quantity along the time or the offsets.
//!
//! A quantity is measured once over everything, and again where the camera rests close up. The measures are steps, which
//! are sampled onto pixels as the elements are, so that a short peak does not vanish.

mod bar;
mod bar_set;
mod line_bar;
mod strip;

pub(super) use bar::{BarChoice, store_bars};
pub(super) use bar_set::{BarScene, Bars, NO_BAR, chosen_bars};
