//! Gathers the rows of a table, in parts that any core can prepare, into a trace.

use super::super::rows::RowPacker;
use super::cells::Cells;
use super::overlaps::count_overlaps;
use super::precision::{Precision, fixed, rescaled};
use super::roles::{End, Roles};
use crate::error::{Error, Result};
use crate::input::{Decimal, header_key};
use crate::jobs::Progress;
use crate::trace::model::{
    Attribute, Bounds, Clock, Element, Group, OffsetAxis, Offsets, Trace, TraceInfo, TraceKind, Values,
};
use rayon::prelude::*;

/// A run of rows, column by column.
pub(super) struct Part {
    pub starts: Vec<Decimal>,
    /// Or durations.
    pub ends: Vec<Decimal>,
    /// The rows that have no end, and so far no length.
    pub unfinished: Vec<usize>,
    /// Empty, like `highs`, in a table without offsets.
    pub lows: Vec<Decimal>,
    pub highs: Vec<Decimal>,
    pub attributes: Vec<Cells>,
}

/// Rows in fixed point.
pub(super) struct Intervals {
    elements: Vec<Element>,
    unfinished: Vec<usize>,
    time: Precision,
    offsets: Precision,
    attributes: Vec<Cells>,
}

impl Part {
    pub fn new(roles: &Roles) -> Self {
        let attributes = (0..roles.attributes.len()).map(|at| Cells::new(roles.lane == Some(at))).collect();
        Self {
            starts: Vec::new(),
            ends: Vec::new(),
            unfinished: Vec::new(),
            lows: Vec::new(),
            highs: Vec::new(),
            attributes,
        }
    }

    pub fn into_intervals(self, roles: &Roles) -> Intervals {
        let time = Precision::of(self.starts.iter().chain(&self.ends));
        let offsets = Precision::of(self.lows.iter().chain(&self.highs));
        let (time_places, offset_places) = (time.places(), offsets.places());
        let element = |(row, (&start, &end)): (usize, (&Decimal, &Decimal))| {
            let (start, end) = (fixed(start, time_places), fixed(end, time_places));
            let end = if matches!(roles.end, End::Duration(_)) { start.saturating_add(end) } else { end };
            let [low, high] =
                [&self.lows, &self.highs].map(|column| column.get(row).map_or(0, |&at| fixed(at, offset_places)));
            Element { bounds: Bounds { start, end, low, high }, record: row as u64 }
        };
        let elements = self.starts.iter().zip(&self.ends).enumerate().map(element).collect();
        Intervals { elements, unfinished: self.unfinished, time, offsets, attributes: self.attributes }
    }
}

impl Intervals {
    pub fn new(roles: &Roles) -> Self {
        Part::new(roles).into_intervals(roles)
    }

    pub fn append(&mut self, mut later: Self) {
        let (time, offsets, before) =
            (self.time.join(later.time), self.offsets.join(later.offsets), self.elements.len() as u64);
        self.rescale(time, offsets);
        later.rescale(time, offsets);
        self.elements
            .extend(later.elements.iter().map(|element| Element { record: element.record + before, ..*element }));
        self.unfinished.extend(later.unfinished.iter().map(|row| row + before as usize));
        self.attributes.iter_mut().zip(later.attributes).for_each(|(cells, more)| cells.append(more));
    }

    fn rescale(&mut self, time: Precision, offsets: Precision) {
        let changes = [[self.time, time], [self.offsets, offsets]].map(|change| change.map(Precision::places));
        if changes.iter().any(|[from, to]| from != to) {
            let [in_time, in_offset] = changes.map(|[from, to]| move |value| rescaled(value, from, to));
            for Element { bounds: b, .. } in &mut self.elements {
                *b = Bounds {
                    start: in_time(b.start),
                    end: in_time(b.end),
                    low: in_offset(b.low),
                    high: in_offset(b.high),
                };
            }
        }
        (self.time, self.offsets) = (time, offsets);
    }

    /// With `dated`, times are nanoseconds since 1970.
    pub fn into_trace(
        self,
        roles: &Roles,
        names: &[String],
        dated: bool,
        warnings: Vec<String>,
        progress: &Progress,
    ) -> Result<Trace> {
        let Self { mut elements, unfinished, time, offsets, attributes } = self;
        if elements.is_empty() {
            return Err(
                Error::new("the table has its headers, but no rows to draw").remedy("Check the program that wrote it.")
            );
        }
        refuse_invalid(&elements)?;
        prolong(&mut elements, &unfinished);
        let named = attributes.into_iter().zip(&roles.attributes);
        let mut attributes: Vec<_> = named.map(|(cells, &column)| cells.into_attribute(&names[column])).collect();
        if attributes.iter().all(|attribute| attribute.name != "duration") {
            attributes.push(Attribute::duration("duration"));
        }
        let axis = match (roles.offsets, roles.lane) {
            (Some(_), _) => OffsetAxis { offsets: Offsets::Numbers { places: offsets.places() }, groups: Vec::new() },
            (None, Some(lane)) => place_in_lanes(&mut elements, &attributes[lane]),
            (None, None) => pack_into_rows(&mut elements),
        };
        let clock = if dated { Clock::Dates } else { Clock::Numbers { places: time.places() } };
        let mut info = TraceInfo {
            warnings,
            ..TraceInfo::new(TraceKind::Intervals, clock, axis, &default_color(&attributes, roles.lane))
        };
        info.label = named_like(&attributes, &["name", "label", "task", "title", "event"])
            .map(|attribute| attribute.name.clone());
        for (precision, what) in
            [(time, "times"), (offsets, "offsets")].into_iter().filter(|(precision, _)| precision.rounds())
        {
            info.warnings.push(format!("{what} are rounded to {} decimal places", precision.places()));
        }
        info.warn_of(unfinished.len() as u64, "intervals without an end, drawn up to the last time");
        progress.begin("Looking for overlaps", 0);
        info.overlaps = count_overlaps(&mut elements);
        info.warn_of(info.overlaps, "intervals that overlap another, drawn mixed with it");
        info.count("intervals", elements.len() as u64);
        Trace::new(elements, attributes, info, progress)
    }
}

fn refuse_invalid(elements: &[Element]) -> Result<()> {
    let Some(row) = elements.par_iter().position_first(|element| !element.bounds.is_valid()) else { return Ok(()) };
    let error = Error::new("the interval runs backward, or lies beyond the limit of ±4.6e18")
        .at(format_args!("row {}", row + 1));
    Err(error.remedy("Put the lesser end first; for huge numbers, subtract a common origin."))
}

/// Lets the elements of these `rows` run to the last time of any.
fn prolong(elements: &mut [Element], rows: &[usize]) {
    if let Some(last) = rows.first().and_then(|_| elements.iter().map(|element| element.bounds.end).max()) {
        rows.iter().for_each(|&row| elements[row].bounds.end = last);
    }
}

fn named_like<'a>(attributes: &'a [Attribute], keys: &[&str]) -> Option<&'a Attribute> {
    keys.iter().find_map(|key| attributes.iter().find(|attribute| header_key(&attribute.name) == *key))
}

fn default_color(attributes: &[Attribute], lane: Option<usize>) -> String {
    let telling = |attribute: &&Attribute| match &attribute.values {
        Values::Categories { names, .. } => names.len() > 1,
        _ => header_key(&attribute.name) != "id",
    };
    let besides_lane =
        attributes.iter().enumerate().filter(|&(at, _)| Some(at) != lane).map(|(_, attribute)| attribute);
    let chosen = named_like(attributes, &["color", "colour", "category", "kind", "type", "name", "value"]);
    chosen.or_else(|| besides_lane.into_iter().find(telling)).unwrap_or(&attributes[0]).name.clone()
}

/// Lanes that are all numbers stand in numeric order, and others in order of appearance.
fn place_in_lanes(elements: &mut [Element], lane: &Attribute) -> OffsetAxis {
    let Values::Categories { ids, names } = &lane.values else { return pack_into_rows(elements) };
    let mut order: Vec<usize> = (0..names.len()).collect();
    if let Some(numbers) = names.iter().map(|name| name.parse().ok()).collect::<Option<Vec<f64>>>() {
        order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
    }
    let mut rows = vec![0; names.len()];
    let group = |(row, &id): (i64, &usize)| {
        rows[id] = row;
        Group { name: names.get(id as u32).to_owned(), low: row, high: row + 1, depth: 0 }
    };
    let groups = (0..).zip(&order).map(group).collect();
    for Element { bounds, record } in elements {
        let row = rows.get(ids[*record as usize] as usize).copied().unwrap_or(rows.len() as i64);
        (bounds.low, bounds.high) = (row, row + 1);
    }
    OffsetAxis { offsets: Offsets::Rows, groups }
}

fn pack_into_rows(elements: &mut [Element]) -> OffsetAxis {
    elements.par_sort_unstable_by_key(|element| (element.bounds.start, -element.bounds.end, element.record));
    let mut packer = RowPacker::default();
    for Element { bounds, .. } in elements {
        let row = packer.place(bounds.start, bounds.drawn().end);
        (bounds.low, bounds.high) = (row, row + 1);
    }
    OffsetAxis { offsets: Offsets::Rows, groups: Vec::new() }
}
