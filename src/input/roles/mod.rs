//! Gives a table's columns their roles, for every view, from headers and values together.
//!
//! There is one search for each kind of table. All start from a `Survey` of the first rows and from what the user said
//! with `--column`, and all end in a `Reading` that tells the user what was decided. The confidence that each has in
//! its result also chooses the view.

mod assignment;
mod edges;
mod headers;
mod intervals;
mod measurements;
mod reading;
mod role;
mod series;

pub(crate) use edges::{EdgeRoles, WEIGHT_KEYS};
pub(crate) use headers::{is_size_name, is_total_name, names_places, words};
pub(crate) use intervals::{End, IntervalRoles};
pub(crate) use measurements::{MeasurementRole, MeasurementRoles};
pub(crate) use reading::{ColumnReading, Reading};
pub(crate) use role::{ColumnChoice, Role, TableKind};
pub(crate) use series::{Dimension, Period, SeriesRoles, TimeSource};
