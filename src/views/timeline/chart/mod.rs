//! What stands around and on the picture: heading, legend, axes, marks and names.

mod arrows;
mod counters;
mod heading;
mod instants;
mod labels;
mod layout;
mod marks;
mod milestones;
mod offset_axis;
mod overview;
mod regions;
mod time_axis;
mod track_names;

pub(crate) use arrows::{draw_plain_arrows, draw_strong_arrows};
pub(crate) use counters::{CounterPlot, draw_counters};
pub(crate) use heading::{draw_heading, draw_legend};
pub(crate) use instants::draw_instants;
pub(crate) use labels::draw_labels;
pub(crate) use layout::{ChartLayout, Parts};
pub(crate) use marks::draw_marks;
pub(crate) use milestones::draw_milestones;
pub(crate) use offset_axis::{describe_offset, draw_offset_axis, offset_axis_width};
pub(crate) use overview::draw_overview;
pub(crate) use regions::draw_regions;
pub(crate) use time_axis::draw_time_axis;
pub(crate) use track_names::{Header, draw_track_names};
