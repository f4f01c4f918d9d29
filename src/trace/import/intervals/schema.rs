//! All that the first rows of a table of intervals say about how to read it.

use super::units::{EndUnit, Header};
use crate::error::Result;
use crate::input::roles::{End, IntervalRoles};
use crate::input::{Preview, Survey};
use crate::trace::model::Unit;

/// How a column of times is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Times {
    Numbers,
    Dates,
    /// Such as `1m 10s`, or `0:01:10` since some beginning.
    Elapsed,
}

pub(super) struct IntervalSchema {
    pub names: Vec<String>,
    pub roles: IntervalRoles,
    /// Of the starts.
    pub times: Times,
    /// Of the ends or the durations.
    pub end_times: Times,
    pub end_unit: EndUnit,
    /// For each attribute, whether it holds durations, which are kept as numbers.
    pub holds_durations: Vec<bool>,
}

impl IntervalSchema {
    pub fn of(table: &Preview) -> Result<Self> {
        let survey = Survey::of(table);
        let roles = IntervalRoles::find(&survey)?;
        let times_in = |column: usize| match column {
            column if survey.holds_dates(column) => Times::Dates,
            column if survey.holds_durations(column) => Times::Elapsed,
            _ => Times::Numbers,
        };
        let times = times_in(roles.start);
        let end_times = match roles.end {
            End::Time(_) => times,
            // A column with nothing in it yet must not raise the question of its unit.
            End::Duration(column) if survey.is_empty(column) && times != Times::Numbers => Times::Elapsed,
            End::Duration(column) if survey.holds_durations(column) => Times::Elapsed,
            End::Duration(_) => Times::Numbers,
        };
        let names = survey.columns.distinct_names();
        let header =
            |column: usize, times: Times| Header { name: &names[column], is_in_nanoseconds: times != Times::Numbers };
        let end_unit = EndUnit::new(roles.end, header(roles.start, times), header(roles.end.column(), end_times))?;
        let is_duration = |(index, &column): (usize, &usize)| {
            ![roles.lane, roles.name].contains(&Some(index)) && survey.holds_only_durations(column)
        };
        let holds_durations = roles.attributes.iter().enumerate().map(is_duration).collect();
        Ok(Self { names, roles, times, end_times, end_unit, holds_durations })
    }

    /// A duration in an attribute is in the clock's nanoseconds, or in seconds where the clock has no unit.
    pub fn duration_value(&self, nanoseconds: f64) -> f64 {
        if self.times == Times::Numbers { nanoseconds / 1e9 } else { nanoseconds }
    }

    pub fn attribute_unit(&self, attribute: usize) -> Unit {
        if self.holds_durations[attribute] && self.times != Times::Numbers { Unit::Time } else { Unit::Plain }
    }
}
