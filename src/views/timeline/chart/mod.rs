//! What stands around and on the picture: axes, marks, counters and names.
//!
//! `ChartLayout` divides the canvas. The rest are functions that draw one part afresh in each frame, and thin out what
//! is too small to see.

mod counters;
mod instants;
mod labels;
mod layout;
mod offset_axis;
mod time_axis;
mod track_names;

pub(crate) use counters::{CounterPlot, draw_counters};
pub(crate) use instants::{draw_instants, draw_milestones};
pub(crate) use labels::draw_labels;
pub(crate) use layout::{ChartLayout, Parts};
pub(crate) use offset_axis::{describe_offset, draw_offset_axis, offset_axis_width};
pub(crate) use time_axis::{draw_marks, draw_overview, draw_time_axis};
pub(crate) use track_names::{Header, draw_track_names};
