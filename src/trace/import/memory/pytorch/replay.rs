//! Plays a snapshot's events and its final state to the builder.

use super::data::{DUMP_AGAIN, Data, Value};
use super::stacks::Stacks;
use crate::error::{Error, Result};
use crate::format;
use crate::input::{Strings, Tally};
use crate::jobs::Progress;
use crate::sort;
use crate::trace::build::AttributeColumn;
use crate::trace::import::memory::block::Block;
use crate::trace::import::memory::builder::{Allocation, HeapBuilder, HeapDetails, Reserved, address_range};
use crate::trace::import::memory::calls::CallStacks;
use crate::trace::import::memory::ticks::Ticks;
use crate::trace::model::{MISSING, Trace};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::ops::Range;

const MICROSECOND: u64 = 1000;
/// The caching allocator rounds every request up to a multiple of this.
const ROUNDING: u64 = 512;

struct Replay<'a> {
    data: &'a Data,
    builder: HeapBuilder,
    stacks: Stacks,
    /// By region.
    segment_changes: Vec<Vec<SegmentChange>>,
    /// The stream of each block.
    streams: Vec<Option<u64>>,
    /// The true size of each block that is live at the end, by region and address.
    granted: FxHashMap<(u16, u64), u64>,
    visited: FxHashSet<Value>,
    unknown_events: u64,
}

pub(super) fn replay(data: &Data, snapshot: Value, progress: &Progress) -> Result<Trace> {
    // `torch.cuda.memory_snapshot` gives the list of segments alone.
    let segments = if let Value::List(_) = snapshot { snapshot } else { data.field(snapshot, "segments") };
    let traces = data.field(snapshot, "device_traces");
    if segments == Value::Other && traces == Value::Other {
        let remedy = "Write one with torch.cuda.memory._dump_snapshot.";
        return Err(Error::new("this is not a PyTorch memory snapshot: it has no `segments`").remedy(remedy));
    }
    let segments = data.list(segments);
    let traces = data.list(traces);
    let device_of = |segment: Value| data.number(segment, "device").unwrap_or(0);
    let traced = (0..).zip(traces).filter(|&(_, &trace)| !data.list(trace).is_empty());
    let devices = traced.clone().map(|(device, _)| device).chain(segments.iter().map(|&segment| device_of(segment)));
    let mut regions: BTreeMap<u64, u16> = devices.map(|device| (device, 0)).collect();

    let mut replay = Replay::new(data);
    let mut names = Strings::default();
    for (device, region) in &mut regions {
        let name = format!("device {device}");
        names.intern(&name);
        *region = replay.builder.add_region(Some(name), None)?;
        replay.segment_changes.push(Vec::new());
    }
    let events = replay.merged(traced.map(|(device, &trace)| (regions[&device], trace)))?;
    progress.begin("Replaying events", events.len() as u64);
    for Event { region, index, value, .. } in events {
        let place = || format!("{}, event {index}", names.get(region.into()));
        replay.event(region, value).map_err(|error| error.at(place()))?;
        progress.advance(1)?;
    }
    for (index, &segment) in segments.iter().enumerate() {
        replay.segment(regions[&device_of(segment)], segment).map_err(|error| error.at(format!("segment {index}")))?;
    }
    let mut trace = replay.finish(names, progress)?;
    let mut omissions = Tally::default();
    for key in ["host_segments", "host_traces", "external_annotations"] {
        let count = data.list(data.field(snapshot, key)).len() as u64;
        omissions.add_named("parts of the snapshot that are not read", key, count);
    }
    trace.info.warnings.extend(omissions.warnings());
    Ok(trace)
}

struct Event {
    order: u64,
    region: u16,
    index: usize,
    value: Value,
}

impl<'a> Replay<'a> {
    fn new(data: &'a Data) -> Self {
        Self {
            data,
            builder: HeapBuilder::new(Ticks::new(MICROSECOND as i64)),
            stacks: Stacks::default(),
            segment_changes: Vec::new(),
            streams: Vec::new(),
            granted: FxHashMap::default(),
            visited: FxHashSet::default(),
            unknown_events: 0,
        }
    }

    /// A pickle can name one list many times over, which would multiply the work.
    fn list_once(&mut self, list: Value) -> Result<&'a [Value]> {
        let items = self.data.list(list);
        if !items.is_empty() && !self.visited.insert(list) {
            return Err(Error::new("one list of events or blocks is used twice").remedy(DUMP_AGAIN));
        }
        Ok(items)
    }

    /// The events of all devices by time, or side by side where there is none. Each device keeps its order.
    fn merged(&mut self, traces: impl Iterator<Item = (u16, Value)>) -> Result<Vec<Event>> {
        let mut events = Vec::new();
        for (region, trace) in traces {
            let mut order = 0;
            for (index, &value) in self.list_once(trace)?.iter().enumerate() {
                order = self.data.number(value, "time_us").unwrap_or(index as u64).max(order);
                events.push(Event { order, region, index, value });
            }
        }
        sort::by(&mut events, |a, b| a.order.cmp(&b.order));
        Ok(events)
    }

    fn required(&self, owner: Value, key: &str) -> Result<u64> {
        self.data.number(owner, key).ok_or_else(|| Error::new(format!("`{key}` is missing")).remedy(DUMP_AGAIN))
    }

    fn event(&mut self, region: u16, event: Value) -> Result<()> {
        let data = self.data;
        if let Some(microseconds) = data.number(event, "time_us").filter(|&microseconds| microseconds > 0) {
            self.builder.tick(microseconds.saturating_mul(MICROSECOND));
        }
        let place = |replay: &Self| Ok::<_, Error>((replay.required(event, "addr")?, replay.required(event, "size")?));
        match data.text(event, "action") {
            "alloc" => {
                let (address, size) = place(self)?;
                let call = self.stacks.node_of(data, event)?;
                self.builder.allocate(Allocation { region, address, size, call })?;
                self.streams.push(data.number(event, "stream"));
            }
            "free_completed" | "free" => {
                let (address, size) = place(self)?;
                if self.builder.live_at(region, address).is_none() {
                    // The event's frames may be those of the free, so the site stays unknown.
                    self.builder.find_older(Allocation { region, address, size, call: CallStacks::ROOT })?;
                    self.streams.push(data.number(event, "stream"));
                }
                self.builder.free(region, address);
            }
            action @ ("segment_alloc" | "segment_map" | "segment_free" | "segment_unmap") => {
                let (address, size) = place(self)?;
                let addresses = address_range(address, size)?;
                let is_taken = matches!(action, "segment_alloc" | "segment_map");
                let change = SegmentChange { event: self.builder.pass(), addresses, is_taken };
                self.segment_changes[usize::from(region)].push(change);
            }
            "oom" => {
                let [wanted, free] = ["size", "device_free"].map(|key| data.number(event, key).unwrap_or(0) as f64);
                let [wanted, free] = [wanted, free].map(format::bytes);
                self.builder.mark_out_of_memory(format!("out of memory: {wanted} wanted, {free} free"));
            }
            "free_requested" | "snapshot" => drop(self.builder.pass()),
            _ => self.unknown_events += 1,
        }
        Ok(())
    }

    fn segment(&mut self, region: u16, segment: Value) -> Result<()> {
        let data = self.data;
        let addresses = address_range(self.required(segment, "address")?, self.required(segment, "total_size")?)?;
        let mut next = addresses.start;
        self.segment_changes[usize::from(region)].push(SegmentChange { event: i64::MAX, addresses, is_taken: false });
        for &block in self.list_once(data.field(segment, "blocks"))? {
            let address = data.number(block, "address").unwrap_or(next);
            let granted = self.required(block, "size")?;
            next = address_range(address, granted)?.end;
            if data.text(block, "state") == "inactive" {
                continue;
            }
            let oldest_form = || data.number(*data.list(data.field(block, "history")).first()?, "real_size");
            let size = data.number(block, "requested_size").or_else(oldest_form).unwrap_or(granted).min(granted);
            if self.builder.live_at(region, address).is_none_or(|live| live.size > granted) {
                let call = self.stacks.node_of(data, block)?;
                self.builder.find_older(Allocation { region, address, size, call })?;
                self.streams.push(data.number(segment, "stream"));
            }
            self.granted.insert((region, address), granted);
        }
        Ok(())
    }

    fn finish(mut self, devices: Strings, progress: &Progress) -> Result<Trace> {
        for (region, changes) in self.segment_changes.iter().enumerate() {
            reserved(region as u16, changes).into_iter().for_each(|piece| self.builder.reserve(piece));
        }
        let mut names = Strings::default();
        let mut ids = FxHashMap::default();
        let mut id = |stream: u64| *ids.entry(stream).or_insert_with(|| names.intern(&format!("stream {stream:#x}")));
        let streams = self.streams.iter().map(|stream| stream.map_or(MISSING, &mut id)).collect();
        let regions = self.builder.blocks().iter().map(|block| block.region.into()).collect();
        let attributes = vec![
            AttributeColumn::categories("device", regions, devices),
            AttributeColumn::categories("stream", streams, names),
        ];
        let granted = |block: &Block| {
            let known = self.granted.get(&(block.region, block.address)).filter(|_| block.end == i64::MAX);
            known.copied().unwrap_or(block.size.next_multiple_of(ROUNDING))
        };
        let calls = self.stacks.calls;
        let granted = Some(Box::new(granted) as _);
        let details = HeapDetails { calls, granted, touching_gap: ROUNDING - 1, attributes, warnings: Vec::new() };
        let mut trace = self.builder.finish(details, progress)?;
        trace.info.count("out_of_memory", trace.info.marks.len() as u64);
        trace.info.warn_of(self.unknown_events, "events of an unknown kind, skipped");
        Ok(trace)
    }
}

struct SegmentChange {
    event: i64,
    addresses: Range<u64>,
    /// Or else returned. What is still held at the end counts as returned after the last event.
    is_taken: bool,
}

/// By first address: the end address, and the event that returns the piece.
type RangesByStart = BTreeMap<u64, (u64, i64)>;

/// When each piece of a device's memory was reserved from the driver. `changes` are in the order of their events.
fn reserved(region: u16, changes: &[SegmentChange]) -> Vec<Reserved> {
    let mut held = RangesByStart::new();
    let mut reserved = Vec::new();
    for change in changes.iter().rev() {
        let mut pieces = take(&mut held, &change.addresses);
        if !change.is_taken {
            held.insert(change.addresses.start, (change.addresses.end, change.event));
        } else if pieces.is_empty() {
            pieces.push((change.addresses.clone(), i64::MAX));
        }
        let pieces = pieces.into_iter().filter(|&(_, end)| change.event < end);
        reserved.extend(pieces.map(|(addresses, end)| Reserved { region, addresses, events: change.event..end }));
    }
    let older = held.into_iter().filter(|&(_, (_, event))| event > 0);
    reserved.extend(older.map(|(start, (end, event))| Reserved { region, addresses: start..end, events: 0..event }));
    reserved
}

/// Cuts `addresses` out of what is held, since an expandable segment grows and shrinks in parts.
fn take(held: &mut RangesByStart, addresses: &Range<u64>) -> Vec<(Range<u64>, i64)> {
    let mut pieces = Vec::new();
    while let Some((&start, &(end, event))) = held.range(..addresses.end).next_back() {
        if end <= addresses.start {
            break;
        }
        held.remove(&start);
        held.extend((start < addresses.start).then_some((start, (addresses.start, event))));
        held.extend((addresses.end < end).then_some((addresses.end, (end, event))));
        pieces.push((start.max(addresses.start)..end.min(addresses.end), event));
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expandable_segment_is_followed_in_parts() {
        let changes = [(3, 10..30, true), (5, 20..30, false), (i64::MAX, 0..20, false)];
        let changes = changes.map(|(event, addresses, is_taken)| SegmentChange { event, addresses, is_taken });
        let found: Vec<_> = reserved(0, &changes).into_iter().map(|piece| (piece.addresses, piece.events)).collect();
        assert_eq!(found, [(20..30, 3..5), (10..20, 3..i64::MAX), (0..10, 0..i64::MAX)]);
    }
}
