//! A trace's totals as layers.

use super::Loaded;
use crate::axis_range::{AxisRange, Moment};
use crate::error::Result;
use crate::jobs::Progress;
use crate::series::{Layers, Quantity, Scale, TimeAxis};
use crate::trace::analysis::totals::{Clock, Totals, TotalsInput, TotalsQuery, Unit};

/// More points show finer changes, but make the layers more jagged and slower to order.
const POINTS: usize = 240;
/// Commits come in bursts, and counts of them mean something only over longer steps.
const POINTS_IN_HISTORY: usize = 80;

pub(super) fn sum(
    recording: &TotalsInput,
    by: Option<&str>,
    time: Option<AxisRange>,
    progress: &Progress,
) -> Result<Loaded> {
    let clock = recording.clock();
    let time = time.map(|range| range.touched(clock.places())).map(|[start, end]| start..end);
    let points = if clock == Clock::Dates { POINTS_IN_HISTORY } else { POINTS };
    let totals = recording.totals(&TotalsQuery { by: by.map(str::to_owned), time, points }, progress)?;
    let Totals { origin, times, quantity, unit, by, series, warnings } = totals;
    let (scale, time_name) = match clock {
        Clock::Nanoseconds => (Scale::Elapsed { start: Moment::whole(origin) }, "time"),
        Clock::Dates => (Scale::Dates, "date"),
        Clock::Events => (Scale::Numbers, "event"),
        Clock::Numbers { .. } => (Scale::Numbers, "time"),
    };
    let moments = times.iter().map(|&time| Moment::stored(time, clock.places())).collect();
    let time = TimeAxis::new(scale, time_name.to_owned(), moments);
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
