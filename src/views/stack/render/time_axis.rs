//! The ticks and the title of the horizontal axis.

use crate::axis_range::{AxisRange, Moment};
use crate::canvas::ticks::{self, Tick};
use crate::format;
use crate::series::{Scale, TimeAxis};
use crate::views::Interval;

/// At most about `most` ticks within `zoom`, each at its place from 0 to 1.
pub(super) fn ticks(axis: &TimeAxis, zoom: Interval, most: usize) -> Vec<Tick<f64>> {
    let AxisRange { from, to } = axis.range_at(zoom.ends());
    let whole = axis.whole();
    let tick = |offset: f64, label: String| Tick { value: offset / whole.to.since(whole.from), label };
    let counted = |zero: Moment, unit: f64, label: &dyn Fn(Tick<f64>) -> String| {
        let spaced = if unit == 1.0 && !axis.has_fractions { ticks::whole } else { ticks::linear };
        let round = spaced(from.since(zero) / unit..=to.since(zero) / unit, most);
        round.into_iter().map(|round| tick(round.value * unit - whole.from.since(zero), label(round))).collect()
    };
    match &axis.scale {
        Scale::Numbers if may_be_years(whole) => {
            counted(Moment::whole(0), 1.0, &|round| match round.label.ends_with('k') {
                true => round.value.to_string(),
                false => round.label.replace(',', ""),
            })
        }
        Scale::Numbers => counted(Moment::whole(0), 1.0, &|round| round.label),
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
            let points = axis.points_around(zoom.ends());
            let step = points.len().div_ceil(2 * most.max(1));
            let labelled = |point: usize| Tick { value: axis.places[point], label: axis.cell(point) };
            points.filter(|point| point % step == 0).map(labelled).collect()
        }
    }
}

/// Years take no thousands mark, and other numbers of four digits need none.
fn may_be_years(whole: AxisRange) -> bool {
    whole.from > Moment::whole(-10_000) && whole.to < Moment::whole(10_000)
}

/// What to write under the ticks. Calendar ticks may leave out the year or the day, so this gives them.
pub(super) fn title(axis: &TimeAxis, zoom: Interval) -> String {
    const DAY: f64 = 86_400e9;
    let AxisRange { from, to } = axis.range_at(zoom.ends());
    let day = |moment: Moment| format::day(moment.rounded());
    match axis.scale {
        Scale::Dates if day(from) == day(to) => format!("{} (UTC)", day(from)),
        Scale::Dates if to.since(from) < 366.0 * DAY => format!("{} to {}", day(from), day(to)),
        Scale::Dates => String::new(),
        _ => axis.name.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tick_lies_at_its_time_among_uneven_points() {
        let axis = TimeAxis::new(Scale::Numbers, String::new(), [2000, 2001, 2010].map(Moment::whole).into());
        assert_eq!(ticks(&axis, Interval { from: 0.0, to: 1.0 }, 2)[1], Tick { value: 0.5, label: "2005".into() });
    }

    #[test]
    fn whole_times_get_whole_ticks_and_years_no_thousands_mark() {
        let labels = |times: [&str; 2], most| {
            let axis = TimeAxis::new(Scale::Numbers, String::new(), times.map(|t| Moment::parse(t).unwrap()).into());
            ticks(&axis, Interval { from: 0.0, to: 1.0 }, most).into_iter().map(|tick| tick.label).collect::<Vec<_>>()
        };
        assert_eq!(labels(["2015", "2017"], 15), ["2015", "2016", "2017"]);
        assert_eq!(labels(["0", "2"], 15), ["0", "1", "2"]);
        assert_eq!(labels(["800", "2020"], 3), ["1000", "1500", "2000"]);
        assert_eq!(labels(["1", "2020"], 3), ["1000", "2000"]);
        assert_eq!(labels(["0.5", "1.5"], 2), ["0.5", "1.0", "1.5"]);
    }
}
