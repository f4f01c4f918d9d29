//! Gathers all rows of a table of intervals, in bounded memory, and makes the trace.

use super::cells::CellColumn;
use super::overlaps::OverlapCounter;
use super::rows::{Intervals, Places};
use super::runs::Runs;
use super::schema::{IntervalSchema, Times};
use crate::error::{Error, Result};
use crate::input::roles::IntervalRoles;
use crate::input::{Strings, WrittenUnit, header_key};
use crate::jobs::{Progress, parallel};
use crate::sort;
use crate::trace::build::{
    AttributeColumn, Batch, Cells, Placement, Record, Span, SpanBuilder, TraceWriter, TrackSpec,
};
use crate::trace::model::{
    Attribute, CHUNK, Clock, ElementId, MISSING, Offsets, Role, Trace, TraceInfo, TraceKind, TrackKind, Tracks,
};
use std::ops::Range;

/// Rows are sorted in runs of about this many bytes. Shorter runs take less memory, and longer ones merge faster.
const RUN_BYTES: usize = 96 << 20;

pub(super) struct IntervalTable<'a> {
    roles: &'a IntervalRoles,
    /// The rows since the last run.
    latest: Intervals,
    runs: Runs,
    rows_in_runs: usize,
    /// The ids of the rows that have no end, in order.
    unfinished: Vec<ElementId>,
    /// The last end of each run, in that run's places.
    last_ends: Vec<(i64, Places)>,
    run_len: usize,
}

impl<'a> IntervalTable<'a> {
    pub fn new(roles: &'a IntervalRoles) -> Self {
        let row_bytes = size_of::<Record>() + size_of::<f64>() * roles.attributes.len();
        Self::with_run_len(roles, (RUN_BYTES / row_bytes).next_multiple_of(CHUNK))
    }

    pub fn with_run_len(roles: &'a IntervalRoles, run_len: usize) -> Self {
        Self {
            roles,
            latest: Intervals::new(roles),
            runs: Runs::new(),
            rows_in_runs: 0,
            unfinished: Vec::new(),
            last_ends: Vec::new(),
            run_len,
        }
    }

    pub fn append(&mut self, later: Intervals) -> Result<()> {
        if self.latest.records.len() >= self.run_len {
            self.write_run()?;
        }
        self.latest.append(later);
        Ok(())
    }

    fn take_latest(&mut self) -> Batch {
        let latest = &mut self.latest;
        self.unfinished.extend(latest.unfinished.drain(..).map(|row| ElementId((self.rows_in_runs + row) as u32)));
        self.last_ends
            .extend(latest.records.iter().map(|record| record.bounds.end).max().map(|end| (end, latest.places())));
        let cells = latest.attributes.iter_mut().map(CellColumn::take_cells).collect();
        Batch { records: std::mem::take(&mut latest.records), cells, ..Batch::default() }
    }

    fn write_run(&mut self) -> Result<()> {
        let Batch { mut records, cells, .. } = self.take_latest();
        self.runs.add(&mut records, &cells, self.roles.lane, self.rows_in_runs, self.latest.places())?;
        self.rows_in_runs += records.len();
        // The next run takes over this one's memory.
        records.clear();
        self.latest.records = records;
        Ok(())
    }

    pub fn into_trace(
        mut self,
        schema: &IntervalSchema,
        mut warnings: Vec<String>,
        progress: &Progress,
    ) -> Result<Trace> {
        let roles = self.roles;
        let len = self.rows_in_runs + self.latest.records.len();
        if len == 0 {
            let reasons: String = warnings.iter().map(|warning| format!("\n{warning}")).collect();
            let error = Error::new(format!("the table has its headers, but no rows to draw{reasons}"));
            return Err(error.remedy("Check the program that wrote it."));
        }
        let only_batch =
            if self.runs.is_empty() { Some(self.take_latest()) } else { self.write_run().map(|()| None)? };
        self.latest.records = Vec::new();
        let places = self.latest.places();
        let last_end = self.last_ends.iter().map(|&(end, run)| run.time_in(end, places)).max().unwrap_or_default();
        let lanes = Lanes::of(roles.lane.map(|lane| &self.latest.attributes[lane]));

        let mut sink = match roles.offsets {
            Some(_) => Sink::Rectangles(TraceWriter::new(len, progress)?, OverlapCounter::default()),
            None => Sink::Spans(SpanBuilder::new(lanes.tracks, len, progress)?),
        };
        let offsets = roles.offsets.map_or(Offsets::Rows, |_| Offsets::Numbers { places: places.offsets });
        let mut deliver = |mut batch: Batch| {
            refuse_invalid(&batch)?;
            prolong(&mut batch, &self.unfinished, last_end);
            sink.add(batch, roles.lane, &lanes.track_of_id, &offsets)
        };
        match only_batch {
            Some(batch) => deliver(batch)?,
            None => self.runs.merge(&lanes.ids, &mut self.latest.attributes, places, self.run_len, deliver)?,
        }

        let attributes = describe(self.latest.attributes, schema);
        let clock = match schema.times {
            Times::Numbers => Clock::Numbers { places: places.time },
            Times::Dates => Clock::Dates,
            Times::Elapsed => Clock::Nanoseconds,
        };
        let mut info = TraceInfo::new(TraceKind::Intervals, clock, offsets, &default_color(&attributes, roles));
        info.label =
            attributes.iter().find(|attribute| attribute.role == Some(Role::Name)).map(|name| name.name.clone());
        warnings.extend(schema.end_unit.warning.clone());
        info.warnings = warnings;
        for (precision, what) in [(self.latest.time, "times"), (self.latest.offsets, "offsets")] {
            if precision.rounds() {
                info.warnings.push(format!("{what} are rounded to {} decimal places", precision.places()));
            }
        }
        info.warn_of(self.unfinished.len() as u64, "intervals without an end, drawn up to the last time");
        info.count("intervals", len as u64);
        let mut trace = sink.finish(attributes, info)?;
        if looks_like_day_numbers(&trace, &schema.names[roles.start]) {
            let doubt = "the times are read as plain numbers, but look like a spreadsheet's dates";
            trace.info.warnings.push(format!("{doubt}; if they are, format those columns as dates and save again"));
        }
        if roles.lane.is_none() {
            trace.info.tracks = Tracks::default();
        }
        Ok(trace)
    }
}

/// A spreadsheet keeps a date as the days since 1900, and writes that number if the cell has lost its format.
fn looks_like_day_numbers(trace: &Trace, start_header: &str) -> bool {
    /// From the year 2000 to 2050.
    const DAYS: Range<f64> = 36_526.0..54_789.0;
    let Clock::Numbers { places } = trace.info.clock else { return false };
    let extent = trace.extent();
    let is_day = |time: i64| DAYS.contains(&(time as f64 / 10f64.powi(places as i32)));
    WrittenUnit::of_header(start_header).is_none() && is_day(extent.start) && is_day(extent.end)
}

/// Where sorted rows go.
enum Sink<'a> {
    /// The table says where they lie.
    Rectangles(TraceWriter<'a>, OverlapCounter),
    Spans(SpanBuilder<'a>),
}

impl Sink<'_> {
    fn add(&mut self, mut batch: Batch, lane: Option<usize>, track_of_id: &[u32], offsets: &Offsets) -> Result<()> {
        match self {
            Self::Rectangles(writer, overlaps) => {
                overlaps.add(&mut batch.records);
                writer.add(batch, offsets)
            }
            Self::Spans(builder) => {
                let lane_ids = match lane.map(|lane| &batch.cells[lane]) {
                    Some(Cells::Categories(ids)) => &ids[..],
                    _ => &[],
                };
                let span = |Record { bounds, row }| {
                    let track = lane_ids.get(row as usize).and_then(|&id| track_of_id.get(id as usize));
                    Span::new(track.copied().unwrap_or(track_of_id.len() as u32), row as u32, bounds.start, bounds.end)
                };
                let spans = batch.records.into_iter().map(span).collect();
                builder.add(spans, batch.ids, batch.cells)
            }
        }
    }

    fn finish(self, attributes: Vec<Attribute>, mut info: TraceInfo) -> Result<Trace> {
        match self {
            Self::Rectangles(writer, overlaps) => {
                info.overlaps = overlaps.count;
                info.warn_of(overlaps.count, "intervals that overlap another, drawn mixed with it");
                writer.finish(attributes, info)
            }
            Self::Spans(builder) => builder.finish(attributes, info),
        }
    }
}

/// Lanes that are all numbers stand in numeric order, and others in order of appearance. Rows without one come last.
struct Lanes {
    /// Their category ids, from the top.
    ids: Vec<u32>,
    track_of_id: Vec<u32>,
    tracks: Vec<TrackSpec>,
}

impl Lanes {
    fn of(column: Option<&CellColumn>) -> Self {
        let no_names = Strings::default();
        let names = column.and_then(CellColumn::names).unwrap_or(&no_names);
        let mut ids: Vec<u32> = (0..names.len() as u32).collect();
        if let Some(numbers) = names.iter().map(|name| name.parse().ok()).collect::<Option<Vec<f64>>>() {
            sort::by_float(&mut ids, |&id| numbers[id as usize]);
        }
        let mut track_of_id = vec![0; ids.len()];
        (0..).zip(&ids).for_each(|(track, &id)| track_of_id[id as usize] = track);
        ids.extend(column.is_none_or(CellColumn::has_missing).then_some(MISSING));
        let track = |&id: &u32| {
            let name = if id == MISSING { "(none)" } else { names.get(id) };
            TrackSpec { name: name.to_owned(), kind: TrackKind::Lane, depth: 0, placement: Placement::Packed }
        };
        Self { tracks: ids.iter().map(track).collect(), ids, track_of_id }
    }
}

fn id_of(batch_ids: &[ElementId], record: &Record) -> ElementId {
    batch_ids.get(record.row as usize).copied().unwrap_or(ElementId(record.row as u32))
}

fn refuse_invalid(batch: &Batch) -> Result<()> {
    let parts = Vec::from_iter(batch.records.chunks(CHUNK));
    let invalid = parallel::map(parts.len(), |part| parts[part].iter().find(|record| !record.bounds.is_valid()));
    let Some(record) = invalid.into_iter().flatten().next() else { return Ok(()) };
    let error = Error::new("the interval runs backward, or lies beyond the limit of ±4.6e18");
    let error = error.at(format_args!("row {}", id_of(&batch.ids, record).index() + 1));
    Err(error.remedy("Put the lesser end first; for huge numbers, subtract a common origin."))
}

/// Lets the `unfinished` intervals run to `last_end`.
fn prolong(batch: &mut Batch, unfinished: &[ElementId], last_end: i64) {
    if !unfinished.is_empty() {
        let is_unfinished = |record: &&mut Record| unfinished.binary_search(&id_of(&batch.ids, record)).is_ok();
        batch.records.iter_mut().filter(is_unfinished).for_each(|record| record.bounds.end = last_end);
    }
}

fn describe(cells: Vec<CellColumn>, schema: &IntervalSchema) -> Vec<Attribute> {
    let roles = &schema.roles;
    let names: Vec<&String> = roles.attributes.iter().map(|&column| &schema.names[column]).collect();
    let column = |(index, cells): (usize, CellColumn)| cells.into_attribute(names[index], schema.attribute_unit(index));
    let mut columns: Vec<_> = cells.into_iter().enumerate().map(column).collect();
    if names.iter().all(|name| *name != "duration") {
        columns.push(AttributeColumn::duration("duration"));
    }
    let (mut attributes, _) = AttributeColumn::split(columns);
    if let Some(name) = roles.name {
        attributes[name].role = Some(Role::Name);
    }
    attributes
}

fn default_color(attributes: &[Attribute], roles: &IntervalRoles) -> String {
    let is_telling = |&index: &usize| match attributes[index].names() {
        Some(names) => names.len() > 1,
        None => header_key(&attributes[index].name) != "id",
    };
    let named = |key: &str| attributes.iter().position(|attribute| header_key(&attribute.name) == key);
    let usual = ["color", "colour", "category", "kind", "type", "name", "value"].into_iter().find_map(named);
    let chosen = usual
        .or(roles.name.filter(is_telling))
        .or_else(|| (0..attributes.len()).filter(|&index| Some(index) != roles.lane).find(is_telling));
    attributes[chosen.unwrap_or(0)].name.clone()
}
