//! Tables and traces to layers.
//!
//! A table's values are summed by layer and time as they come, and totals that would count twice are left out. A trace
//! is read once, and summed afresh for each attribute and range of time.

mod aggregates;
mod builder;
mod dimensions;
mod table;

pub(crate) use crate::trace::import::formats;
pub(crate) use builder::Loaded;
pub(crate) use table::TableOptions;

use crate::axis_range::{AxisRange, Moment};
use crate::error::{Error, Result};
use crate::input::parquet::is_parquet;
use crate::input::{Confidence, Sample, Source};
use crate::jobs::Progress;
use crate::series::{Layers, Quantity, Scale, TimeAxis};
use crate::trace::analysis::totals::{self, Clock, Totals, TotalsInput, TotalsQuery, Unit};
use crate::trace::model::Trace;
use std::sync::Arc;

pub(crate) struct Input {
    pub sources: Vec<Source>,
    /// A trace is read once, and summed afresh for each attribute and time.
    recording: Option<TotalsInput>,
}

/// These formats hold either intervals, which are summed as a trace, or the layers themselves.
const TABLE_FORMATS: [&str; 2] = ["table", "parquet"];

fn holds_trace(source: &Source) -> Result<bool> {
    Ok(match source.format() {
        Some(format) => !TABLE_FORMATS.contains(&format) || crate::trace::import::holds_intervals(source),
        None => (source.folder().is_some() && !is_parquet(source)) || totals::recognises(source, &source.sample()?),
    })
}

pub(crate) fn suits(source: &Source, sample: &Sample) -> Confidence {
    match totals::suits(source, sample) {
        Confidence::Certain => Confidence::Certain,
        Confidence::No => table::suits(source),
        Confidence::Possible | Confidence::Likely => Confidence::No,
    }
}

impl Input {
    pub fn open(sources: &[Source], progress: &Progress) -> Result<Self> {
        let mut tables = Vec::new();
        for source in sources {
            tables.extend((!holds_trace(source)?).then_some(source));
        }
        let recording = match tables.first() {
            None => Some(TotalsInput::read(sources, progress)?),
            Some(_) if tables.len() == sources.len() => None,
            Some(table) => {
                return Err(Error::usage("a table cannot share a stack with a trace")
                    .in_file(table)
                    .remedy("Give it alone."));
            }
        };
        Ok(Self { sources: sources.to_vec(), recording })
    }

    pub fn of_trace(sources: &[Source], trace: Arc<Trace>) -> Self {
        Self { sources: sources.to_vec(), recording: Some(TotalsInput::Trace(trace)) }
    }

    pub fn trace(&self) -> Option<Arc<Trace>> {
        if let Some(TotalsInput::Trace(trace)) = &self.recording { Some(trace.clone()) } else { None }
    }

    pub fn is_trace(&self) -> bool {
        self.recording.is_some()
    }

    /// A table is read whole, whatever the `time`.
    pub fn read(&self, options: TableOptions, time: Option<AxisRange>, progress: &Progress) -> Result<Loaded> {
        match &self.recording {
            Some(recording) => sum(recording, options.by, time, progress).map_err(|e| e.in_file(&self.sources[0])),
            None => table::read(&self.sources, options, progress),
        }
    }
}

/// More points show finer changes, but make the layers more jagged and slower to order.
const POINTS: usize = 240;
/// Commits come in bursts, and counts of them mean something only over longer steps.
const POINTS_IN_HISTORY: usize = 80;

fn sum(recording: &TotalsInput, by: Option<&str>, time: Option<AxisRange>, progress: &Progress) -> Result<Loaded> {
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
