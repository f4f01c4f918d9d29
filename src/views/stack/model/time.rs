//! The horizontal axis: numbers, dates, a trace's clock or plain labels.

use crate::canvas::ticks::{self, Tick};
use crate::error::{Error, Result};
use crate::format;
use crate::input::Decimal;
use crate::views::Interval;
use std::{fmt, ops::Range, str::FromStr};

const PLACES: u32 = 18;
const ONE: i128 = 10i128.pow(PLACES);
const LARGEST: i128 = 10i128.pow(19) * ONE;

/// A time with 18 decimal places. An `f64` cannot hold nanoseconds since 1970.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Moment(i128);

impl Moment {
    pub fn whole(value: i64) -> Self {
        Self(i128::from(value) * ONE)
    }

    /// None past the limit of 10^19.
    pub fn exact(Decimal { digits, exponent }: Decimal) -> Option<Self> {
        let shift = exponent + PLACES as i32;
        let power = 10i128.checked_pow(shift.unsigned_abs());
        let value = if shift >= 0 { digits.checked_mul(power?)? } else { power.map_or(0, |power| digits / power) };
        (value.abs() <= LARGEST).then_some(Self(value))
    }

    fn rounded(self) -> i64 {
        (self.0 + ONE / 2).div_euclid(ONE).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    fn since(self, earlier: Self) -> f64 {
        (self.0 - earlier.0) as f64 / ONE as f64
    }

    fn parse(text: &str) -> Option<Self> {
        Decimal::parse(text.as_bytes()).and_then(Self::exact).or_else(|| {
            let in_utc = || jiff::tz::Offset::UTC.to_timestamp(text.parse().ok()?).ok();
            let instant = text.parse::<jiff::Timestamp>().ok().or_else(in_utc)?;
            instant.as_nanosecond().try_into().ok().map(Self::whole)
        })
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let size = self.0.abs();
        let fraction = format!(".{:018}", size % ONE);
        write!(f, "{sign}{}{}", size / ONE, fraction.trim_end_matches('0').trim_end_matches('.'))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TimeRange {
    pub from: Moment,
    pub to: Moment,
}

impl FromStr for TimeRange {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let ends =
            text.split_once("..").and_then(|(from, to)| Moment::parse(from.trim()).zip(Moment::parse(to.trim())));
        let range = ends.map(|(from, to)| Self { from, to }).filter(|range| range.from < range.to);
        range.ok_or("write a range as A..B, with A before B, in numbers or in dates such as 2024-01-13")
    }
}

impl fmt::Display for TimeRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.from, self.to)
    }
}

/// What the moments stand for.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Scale {
    Numbers,
    /// Nanoseconds since 1970.
    Dates,
    /// Nanoseconds, shown from the start of the trace.
    Elapsed {
        start: Moment,
    },
    /// Moment 1 is the first label.
    Labels(Vec<String>),
}

#[derive(Debug, Clone)]
pub(crate) struct TimeAxis {
    pub scale: Scale,
    pub name: String,
    /// Rising.
    moments: Vec<Moment>,
    has_fractions: bool,
    /// Where each point lies, from 0 to 1.
    pub places: Vec<f64>,
}

impl TimeAxis {
    pub fn new(scale: Scale, name: String, moments: Vec<Moment>) -> Self {
        let place = |moment: &Moment| moment.since(moments[0]) / moments[moments.len() - 1].since(moments[0]);
        let has_fractions = moments.iter().any(|moment| moment.0 % ONE != 0);
        Self { scale, name, has_fractions, places: moments.iter().map(place).collect(), moments }
    }

    pub fn len(&self) -> usize {
        self.moments.len()
    }

    fn whole(&self) -> TimeRange {
        TimeRange { from: self.moments[0], to: self.moments[self.len() - 1] }
    }

    fn at(&self, place: f64) -> Moment {
        let TimeRange { from, to } = self.whole();
        Moment(from.0 + ((to.0 - from.0) as f64 * place) as i128)
    }

    /// The points within `zoom`, and one more on each side.
    pub fn points_around(&self, zoom: Interval) -> Range<usize> {
        let first = self.places.partition_point(|&place| place <= zoom.from).saturating_sub(1);
        first..(self.places.partition_point(|&place| place < zoom.to) + 1).min(self.len())
    }

    pub fn range_around(&self, zoom: Interval) -> TimeRange {
        let points = self.points_around(zoom);
        TimeRange { from: self.moments[points.start], to: self.moments[points.end - 1] }
    }

    pub fn nearest(&self, place: f64) -> usize {
        let after = self.places.partition_point(|&other| other < place).clamp(1, self.len() - 1);
        after - usize::from(place - self.places[after - 1] < self.places[after] - place)
    }

    pub(super) fn cropped(&self, range: TimeRange) -> Result<(Range<usize>, Self)> {
        let first = self.moments.partition_point(|&moment| moment < range.from);
        let points = first..self.moments.partition_point(|&moment| moment <= range.to);
        if points.len() < 2 {
            let [from, to] = [0, self.len() - 1].map(|point| match self.scale {
                Scale::Dates => self.cell(point),
                _ => self.moments[point].to_string(),
            });
            return Err(
                Error::new("--time holds fewer than two points").remedy(format!("The data covers {from}..{to}."))
            );
        }
        let axis = Self::new(self.scale.clone(), self.name.clone(), self.moments[points.clone()].to_vec());
        Ok((points, axis))
    }

    /// A point's time, as a table would hold it.
    pub fn cell(&self, point: usize) -> String {
        let moment = self.moments[point];
        match &self.scale {
            Scale::Numbers | Scale::Elapsed { .. } => moment.to_string(),
            Scale::Dates => format::date(moment.rounded()),
            Scale::Labels(labels) => labels[moment.rounded() as usize - 1].clone(),
        }
    }

    /// A point's time, for a reader.
    pub fn text(&self, point: usize) -> String {
        match self.scale {
            Scale::Elapsed { start } => format::duration(self.moments[point].since(start)),
            _ => self.cell(point),
        }
    }

    /// At most about `most` ticks within `zoom`, each at its place from 0 to 1.
    pub fn ticks(&self, zoom: Interval, most: usize) -> Vec<Tick<f64>> {
        let from = self.at(zoom.from);
        let to = self.at(zoom.to);
        let whole = self.whole();
        let tick = |offset: f64, label: String| Tick { value: offset / whole.to.since(whole.from), label };
        let counted = |zero: Moment, unit: f64, label: &dyn Fn(Tick<f64>) -> String| {
            let spaced = if unit == 1.0 && !self.has_fractions { ticks::whole } else { ticks::linear };
            let round = spaced(from.since(zero) / unit..=to.since(zero) / unit, most);
            round.into_iter().map(|round| tick(round.value * unit - whole.from.since(zero), label(round))).collect()
        };
        match &self.scale {
            Scale::Numbers if self.may_be_years() => {
                counted(Moment(0), 1.0, &|round| match round.label.ends_with('k') {
                    true => round.value.to_string(),
                    false => round.label.replace(',', ""),
                })
            }
            Scale::Numbers => counted(Moment(0), 1.0, &|round| round.label),
            &Scale::Elapsed { start } => {
                let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
                let (unit, name) = units.into_iter().find(|&(unit, _)| to.since(start) >= unit).unwrap_or((1.0, "ns"));
                counted(start, unit, &|round| format!("{} {name}", round.label))
            }
            Scale::Dates => {
                let days = ticks::dates(from.rounded()..=to.rounded(), most).into_iter();
                days.map(|day| tick(Moment::whole(day.value).since(whole.from), day.label)).collect()
            }
            Scale::Labels(_) => {
                let points = self.points_around(zoom);
                let step = points.len().div_ceil(2 * most.max(1));
                let labelled = |point: usize| Tick { value: self.places[point], label: self.cell(point) };
                points.filter(|point| point % step == 0).map(labelled).collect()
            }
        }
    }

    /// Years take no thousands mark, and other numbers of four digits need none.
    fn may_be_years(&self) -> bool {
        self.whole().from > Moment::whole(-10_000) && self.whole().to < Moment::whole(10_000)
    }

    /// What to write under the ticks. Calendar ticks may leave out the year or the day, so this gives them.
    pub fn title(&self, zoom: Interval) -> String {
        const DAY: f64 = 86_400e9;
        let from = self.at(zoom.from);
        let to = self.at(zoom.to);
        let day = |moment: Moment| format::date(moment.rounded()).split(' ').next().unwrap_or_default().to_owned();
        match self.scale {
            Scale::Dates if day(from) == day(to) => format!("{} (UTC)", day(from)),
            Scale::Dates if to.since(from) < 366.0 * DAY => format!("{} to {}", day(from), day(to)),
            Scale::Dates => String::new(),
            _ => self.name.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_keep_every_digit_and_take_dates() {
        let text = "-0.25..1712195495519689047.5";
        assert_eq!(text.parse::<TimeRange>().unwrap().to_string(), text);
        let days: TimeRange = "2024-01-13..2024-01-13T01:00:00+00:30".parse().unwrap();
        assert_eq!(days.to_string(), "1705104000000000000..1705105800000000000");
        assert!(["2..1", "1e30..1e31", "5"].iter().all(|text| text.parse::<TimeRange>().is_err()));
    }

    #[test]
    fn uneven_times_keep_their_distances() {
        let axis = TimeAxis::new(Scale::Numbers, String::new(), [2000, 2001, 2010].map(Moment::whole).into());
        assert_eq!(axis.places, [0.0, 0.1, 1.0]);
        let ticks = axis.ticks(Interval { from: 0.0, to: 1.0 }, 2);
        assert_eq!(ticks[1], Tick { value: 0.5, label: "2005".into() });
        assert_eq!([0.04, 0.5, 0.6].map(|place| axis.nearest(place)), [0, 1, 2]);
    }

    #[test]
    fn whole_times_get_whole_ticks_and_years_no_thousands_mark() {
        let labels = |times: [&str; 2], most| {
            let axis = TimeAxis::new(Scale::Numbers, String::new(), times.map(|t| Moment::parse(t).unwrap()).into());
            axis.ticks(Interval { from: 0.0, to: 1.0 }, most).into_iter().map(|tick| tick.label).collect::<Vec<_>>()
        };
        assert_eq!(labels(["2015", "2017"], 15), ["2015", "2016", "2017"]);
        assert_eq!(labels(["0", "2"], 15), ["0", "1", "2"]);
        assert_eq!(labels(["800", "2020"], 3), ["1000", "1500", "2000"]);
        assert_eq!(labels(["1", "2020"], 3), ["1000", "2000"]);
        assert_eq!(labels(["0.5", "1.5"], 2), ["0.5", "1.0", "1.5"]);
    }
}
