//! What a trace's two integer coordinates stand for.

use crate::format;
use serde::{Deserialize, Serialize};

/// The most decimal places that a coordinate keeps.
pub(crate) const MOST_PLACES: u32 = 12;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Clock {
    /// From any origin. Shown from the start of the trace.
    #[default]
    Nanoseconds,
    /// Nanoseconds since 1970, in UTC.
    Dates,
    /// The order of events, where the format has no clock.
    Events,
    /// A table's own numbers, times `10^places`.
    Numbers { places: u32 },
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Offsets {
    /// A table's own numbers, times `10^places`, growing upward.
    Numbers { places: u32 },
    /// Bytes, growing upward. The stretches are in order, and the gaps between them stand for unused address space.
    Addresses(Vec<Stretch>),
    /// Rows counted from the top.
    #[default]
    Rows,
}

/// Offsets `low..high` stand for the addresses from `address` on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stretch {
    pub low: i64,
    pub high: i64,
    pub address: u64,
}

impl Clock {
    /// The decimal places between the stored integers and the user's numbers.
    pub fn places(self) -> u32 {
        if let Self::Numbers { places } = self { places } else { 0 }
    }

    /// A length of time.
    pub fn length(self, units: f64) -> String {
        match self {
            Self::Nanoseconds | Self::Dates => format::duration(units),
            Self::Events => format::counted(units.round() as u64, "event"),
            Self::Numbers { places } => format::number(units / 10f64.powi(places as i32)),
        }
    }

    /// A moment, to the last digit, in a trace that begins at `origin`.
    pub fn moment(self, time: i64, origin: i64) -> String {
        match self {
            Self::Nanoseconds if time == origin => "0".to_owned(),
            Self::Nanoseconds => exact_duration(time.saturating_sub(origin)),
            Self::Dates => format::date(time),
            Self::Events | Self::Numbers { .. } => format::with_groups(&format::decimal(time, self.places())),
        }
    }
}

fn exact_duration(nanoseconds: i64) -> String {
    let reached = |&(places, _): &(u32, &str)| nanoseconds.unsigned_abs() >= 10u64.pow(places);
    let (places, unit) = [(9, "s"), (6, "ms"), (3, "µs")].into_iter().find(reached).unwrap_or((0, "ns"));
    format!("{} {unit}", format::with_groups(&format::decimal(nanoseconds, places)))
}

impl Offsets {
    pub fn places(&self) -> u32 {
        if let Self::Numbers { places } = *self { places } else { 0 }
    }

    pub fn runs_downward(&self) -> bool {
        *self == Self::Rows
    }

    /// None in a collapsed gap, and on an axis without addresses.
    pub fn address(&self, offset: i64) -> Option<u64> {
        let Self::Addresses(stretches) = self else { return None };
        let stretch = stretches.get(stretches.partition_point(|stretch| stretch.high <= offset))?;
        (stretch.low <= offset).then(|| stretch.address.wrapping_add(offset.abs_diff(stretch.low)))
    }
}
