//! A trace's totals as layers.

use super::Loaded;
use crate::error::{Error, Result};
use crate::input::Decimal;
use crate::jobs::Progress;
use crate::trace::analysis::totals::{Clock, Query, Totals, TotalsInput, Unit};
use crate::views::axis_range::AxisRange;
use crate::views::stack::model::{Layers, Moment, Quantity, Scale, TimeAxis, TimeRange};

/// More points show finer changes, but make the layers more jagged and slower to order.
const POINTS: usize = 240;
/// Commits come in bursts, and counts of them mean something only over longer steps.
const POINTS_IN_HISTORY: usize = 80;

pub(super) fn sum(
    recording: &TotalsInput,
    by: Option<&str>,
    time: Option<TimeRange>,
    progress: &Progress,
) -> Result<Loaded> {
    let time: Option<AxisRange> = time.map(|range| range.to_string().parse()).transpose().map_err(Error::usage)?;
    let time = time.map(|range| range.touched(recording.clock().places())).map(|[start, end]| start..end);
    let points = if recording.clock() == Clock::Dates { POINTS_IN_HISTORY } else { POINTS };
    let totals = recording.totals(&Query { by: by.map(str::to_owned), time, points }, progress)?;
    let Totals { clock, origin, times, quantity, unit, by, series, warnings } = totals;
    let (scale, time_name) = match clock {
        Clock::Nanoseconds => (Scale::Elapsed { start: Moment::whole(origin) }, "time"),
        Clock::Dates => (Scale::Dates, "date"),
        Clock::Events => (Scale::Numbers, "event"),
        Clock::Numbers { .. } => (Scale::Numbers, "time"),
    };
    let moment = |&time: &i64| Moment::exact(Decimal { digits: time.into(), exponent: -(clock.places() as i32) });
    let time = TimeAxis::new(scale, time_name.to_owned(), times.iter().filter_map(moment).collect());
    let values = series.iter().flat_map(|series| &series.values).copied().collect();
    let quantity = Quantity { name: quantity.to_owned(), in_bytes: unit == Unit::Bytes };
    Ok(Loaded {
        layers: Layers::new(series.into_iter().map(|series| series.name).collect(), values, time, quantity)?.into(),
        by: Some(by).filter(|by| !by.is_empty()),
        attributes: recording.attributes().into_iter().map(str::to_owned).collect(),
        peak_bytes: recording.peak_bytes(),
        warnings,
    })
}
