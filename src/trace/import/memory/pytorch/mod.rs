//! A PyTorch CUDA memory snapshot: the latest events of each device, and the state of its memory after them.
//!
//! Pickle and JSON are read into the same plain data, whose events and final state are then played to the builder.

mod data;
mod pickle;
mod stacks;

use super::block::Block;
use super::builder::{Allocation, HeapBuilder, HeapDetails, Reserved, address_range, named_numbers};
use super::calls::CallStacks;
use crate::error::{Error, Result};
use crate::input::{Sample, Source, Strings, Tally};
use crate::jobs::Progress;
use crate::trace::build::AttributeColumn;
use crate::trace::model::Trace;
use crate::{format, sort};
use data::{DUMP_AGAIN, Data, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use stacks::Stacks;
use std::collections::BTreeMap;
use std::ops::Range;

pub(in crate::trace) fn recognises(_: &Source, sample: &Sample) -> bool {
    let has_key = |key: &str| sample.text.contains(&format!("\"{key}\":"));
    let is_json = sample.is_json() && !has_key("traceEvents") && !has_key("ph");
    pickle::is_pickle(&sample.bytes)
        || (is_json && (has_key("device_traces") || has_key("total_size") && has_key("blocks")))
}

pub(in crate::trace) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let mut data = Data::default();
    let snapshot = if pickle::is_pickle(&source.sample()?.bytes) {
        pickle::read(source.open(progress)?, &mut data)?
    } else {
        data.add_json(std::io::BufReader::new(source.open_text(progress)?))?
    };
    replay(&data, snapshot, progress)
}

const MICROSECOND: u64 = 1000;
/// The caching allocator rounds every request up to a multiple of this.
const ROUNDING: u64 = 512;

#[derive(Default)]
struct Replay {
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

fn replay(data: &Data, snapshot: Value, progress: &Progress) -> Result<Trace> {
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

    let mut replay = Replay { builder: HeapBuilder::new(MICROSECOND as i64), ..Replay::default() };
    let mut names = Strings::default();
    for (device, region) in &mut regions {
        let name = format!("device {device}");
        names.intern(&name);
        *region = replay.builder.add_region(Some(name), None)?;
        replay.segment_changes.push(Vec::new());
    }
    let events = replay.merged(data, traced.map(|(device, &trace)| (regions[&device], trace)))?;
    progress.begin("Replaying events", events.len() as u64);
    for Event { region, index, value, .. } in events {
        let place = || format!("{}, event {index}", names.get(region.into()));
        replay.event(data, region, value).map_err(|error| error.at(place()))?;
        progress.advance(1)?;
    }
    for (index, &segment) in segments.iter().enumerate() {
        replay
            .segment(data, regions[&device_of(segment)], segment)
            .map_err(|error| error.at(format!("segment {index}")))?;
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

impl Replay {
    /// A pickle can name one list many times over, which would multiply the work.
    fn list_once<'a>(&mut self, data: &'a Data, list: Value) -> Result<&'a [Value]> {
        let items = data.list(list);
        if !items.is_empty() && !self.visited.insert(list) {
            return Err(Error::new("one list of events or blocks is used twice").remedy(DUMP_AGAIN));
        }
        Ok(items)
    }

    /// The events of all devices by time, or side by side where there is none. Each device keeps its order.
    fn merged(&mut self, data: &Data, traces: impl Iterator<Item = (u16, Value)>) -> Result<Vec<Event>> {
        let mut events = Vec::new();
        for (region, trace) in traces {
            let mut order = 0;
            for (index, &value) in self.list_once(data, trace)?.iter().enumerate() {
                order = data.number(value, "time_us").unwrap_or(index as u64).max(order);
                events.push(Event { order, region, index, value });
            }
        }
        sort::by(&mut events, |a, b| a.order.cmp(&b.order));
        Ok(events)
    }

    fn event(&mut self, data: &Data, region: u16, event: Value) -> Result<()> {
        if let Some(microseconds) = data.number(event, "time_us").filter(|&microseconds| microseconds > 0) {
            self.builder.tick(microseconds.saturating_mul(MICROSECOND));
        }
        let place = || Ok::<_, Error>((data.required(event, "addr")?, data.required(event, "size")?));
        match data.text(event, "action") {
            "alloc" => {
                let (address, size) = place()?;
                let call = self.stacks.node_of(data, event)?;
                self.builder.allocate(Allocation { region, address, size, call })?;
                self.streams.push(data.number(event, "stream"));
            }
            "free_completed" | "free" => {
                let (address, size) = place()?;
                if self.builder.live_at(region, address).is_none() {
                    // The event's frames may be those of the free, so the site stays unknown.
                    self.builder.find_older(Allocation { region, address, size, call: CallStacks::ROOT })?;
                    self.streams.push(data.number(event, "stream"));
                }
                self.builder.free(region, address);
            }
            action @ ("segment_alloc" | "segment_map" | "segment_free" | "segment_unmap") => {
                let (address, size) = place()?;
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

    fn segment(&mut self, data: &Data, region: u16, segment: Value) -> Result<()> {
        let addresses = address_range(data.required(segment, "address")?, data.required(segment, "total_size")?)?;
        let mut next = addresses.start;
        self.segment_changes[usize::from(region)].push(SegmentChange { event: i64::MAX, addresses, is_taken: false });
        for &block in self.list_once(data, data.field(segment, "blocks"))? {
            let address = data.number(block, "address").unwrap_or(next);
            let granted = data.required(block, "size")?;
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
        let regions = self.builder.blocks().iter().map(|block| block.region.into()).collect();
        let streams = named_numbers("stream", &self.streams, |stream| format!("stream {stream:#x}"));
        let attributes = vec![AttributeColumn::categories("device", regions, devices), streams];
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
    use super::{SegmentChange, reserved};
    use crate::trace::import::testing::{column, counts, in_input_order, read};
    use serde_json::json;

    #[test]
    fn devices_older_blocks_segments_and_failures_are_kept() {
        let frames = json!([
            {"filename": "??", "name": "torch::unwind::unwind()", "line": 0},
            {"filename": "/env/torch/nn/linear.py", "name": "forward", "line": 1},
            {"filename": "/app/train.py", "name": "step", "line": 7},
        ]);
        let event = |action, addr, size, us| json!({"action": action, "addr": addr, "size": size, "time_us": us, "frames": frames});
        let blocks = json!([
            {"size": 512, "requested_size": 100, "state": "active_allocated"},
            {"size": 1024, "requested_size": 256, "state": "active_allocated"},
            {"size": 512, "state": "inactive"},
        ]);
        let snapshot = json!({
            "segments": [{"device": 0, "address": 4096, "total_size": 2048, "blocks": blocks}],
            "host_traces": [event("alloc", 64, 8, 5)],
            "device_traces": [
                [event("free_requested", 4608, 8, 10), event("free_completed", 4608, 8, 20), event("alloc", 4608, 256, 40),
                 {"action": "oom", "size": 4096, "device_free": 1024, "time_us": 50}],
                [],
                [event("segment_alloc", 4096, 512, 30), event("alloc", 4096, 128, 30)],
            ],
        });
        let trace = read(snapshot.to_string()).unwrap();
        assert_eq!(counts(&trace, ["allocations", "older_blocks", "peak_bytes", "out_of_memory"]), [2, 2, 484, 1]);
        assert_eq!(column(&trace, "device"), ["device 0", "device 2", "device 0", "device 0"]);
        assert_eq!(column(&trace, "site")[1], "step (train.py:7)");
        assert_eq!(column(&trace, "stack")[1], "forward (linear.py:1)\nstep (train.py:7)");
        assert_eq!(column(&trace, "waste")[1..3], ["0.75", "0.75"]);
        let starts: Vec<_> = in_input_order(&trace).iter().map(|bounds| bounds.start).collect();
        assert_eq!(starts, [10_000, 30_500, 40_000, 10_000]);
        assert_eq!((trace.info.backdrops.len(), trace.info.marks[0].time), (2, 50_000));
        assert_eq!(trace.info.warnings, ["parts of the snapshot that are not read: host_traces (1)"]);
    }

    #[test]
    fn other_pickles_are_named_as_such() {
        assert!(read(b"\x80\x04}.").err().unwrap().to_string().contains("not a PyTorch memory snapshot"));
    }

    #[test]
    fn an_expandable_segment_is_followed_in_parts() {
        let changes = [(3, 10..30, true), (5, 20..30, false), (i64::MAX, 0..20, false)];
        let changes = changes.map(|(event, addresses, is_taken)| SegmentChange { event, addresses, is_taken });
        let found: Vec<_> = reserved(0, &changes).into_iter().map(|piece| (piece.addresses, piece.events)).collect();
        assert_eq!(found, [(20..30, 3..5), (10..20, 3..i64::MAX), (0..10, 0..i64::MAX)]);
    }
}
