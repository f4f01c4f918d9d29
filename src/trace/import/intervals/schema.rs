//! All that the first rows of a table of intervals say about how to read it.

use crate::error::{Error, Result, quoted};
use crate::input::roles::{End, IntervalRoles};
use crate::input::{Decimal, Preview, Survey, WrittenUnit};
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
        let end_unit = EndUnit::new(roles.end, [&names[roles.start], &names[roles.end.column()]], [times, end_times])?;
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

/// Enough for the places that a coordinate keeps, where the ratio is no power of ten.
const QUOTIENT_PLACES: i32 = 13;

/// Brings a table's ends or durations into the unit of its starts.
#[derive(Debug, Clone, Default)]
pub(super) struct EndUnit {
    /// The picoseconds in a unit of the ends and in one of the starts, where those differ.
    ratio: Option<[u64; 2]>,
    /// Dates are whole nanoseconds.
    is_whole: bool,
    pub warning: Option<String>,
}

impl EndUnit {
    /// `headers` and `times` are those of the starts and of the ends.
    fn new(kind: End, headers: [&str; 2], times: [Times; 2]) -> Result<Self> {
        // Dates and durations are read as nanoseconds, whatever their header says.
        let unit = |side: usize| match times[side] {
            Times::Numbers => WrittenUnit::of_header(headers[side]),
            Times::Dates | Times::Elapsed => Some(WrittenUnit::NANOSECOND),
        };
        let is_whole = times[0] != Times::Numbers;
        let [start, end] = headers.map(quoted);
        match (kind, unit(0), unit(1)) {
            (End::Time(_), ..) if is_whole => Ok(Self::default()),
            (_, Some(WrittenUnit::Picoseconds(to)), Some(WrittenUnit::Picoseconds(from))) => {
                Ok(Self { ratio: (from != to).then_some([from, to]), is_whole, warning: None })
            }
            _ if is_whole => Err(Error::new("the starts are dates or times, so a duration's unit is unknown")
                .remedy("Name it in the header, as in \"duration (ms)\", or add a column \"end\" with dates.")),
            _ if times[1] != Times::Numbers => {
                Err(Error::new(format!("{end} has units of time, but {start} names none"))
                    .remedy("Name it in the header, as in \"start (s)\"."))
            }
            (End::Duration(_), None, Some(_)) => {
                let warning = format!("{start} names no unit, and is taken to have that of {end}");
                Ok(Self { warning: Some(warning), ..Self::default() })
            }
            _ => Ok(Self::default()),
        }
    }

    /// What overflows is left beyond the limit of coordinates.
    #[inline]
    pub fn convert(&self, end: Decimal) -> Decimal {
        let Some([from, to]) = self.ratio.map(|ratio| ratio.map(i128::from)) else { return end };
        let picoseconds = end.digits.checked_mul(from);
        let quotient = (0..=QUOTIENT_PLACES).rev().find_map(|places| {
            let digits = picoseconds?.checked_mul(10i128.pow(places as u32))? / to;
            Some(Decimal { digits, exponent: end.exponent - places })
        });
        let whole = |quotient: Decimal| quotient.scaled(0).map(Decimal::whole);
        if self.is_whole { quotient.and_then(whole) } else { quotient }.unwrap_or(Decimal::whole(i64::MAX))
    }
}
