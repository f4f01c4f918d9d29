//! The stack of a block is the one that allocated it.

use super::builder::{Builder, ROOT};
use super::query::{Query, Weight};
use super::tree::{Amount, Counted};
use crate::error::{Error, Result};
use crate::jobs::Progress;
use crate::trace::analysis::scan::Scan;
use crate::trace::import::LiveBytes;
use crate::trace::model::{Bounds, Element, Lifetime, MISSING, Names, Role, StackId, Trace, WeightUnit};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

struct Block {
    bytes: f64,
    /// Its stack, or its site in a trace without stacks.
    origin: u32,
    low: i64,
}

pub(super) fn collect(trace: &Trace, query: &Query, progress: &Progress) -> Result<Builder> {
    let weight = query.weight.unwrap_or(Weight::Peak);
    let mut window = query.window(trace);
    if weight == Weight::Peak {
        window.start = peak(trace, query, progress)?.time;
        window.end = window.start + 1;
    }
    let origins = trace.attribute_for(Role::Stack).or_else(|| trace.attribute_for(Role::Site));
    let lifetimes = trace.attribute_for(Role::Lifetime);
    let bytes = bytes_of(trace);
    let blocks = Scan::new(trace, window, progress).gather(|block| {
        let has_lifetime =
            |lifetime: Lifetime| lifetimes.is_some_and(|lifetimes| lifetimes.category(block) == lifetime as u32);
        let is_new = block.bounds.start >= window.start && !has_lifetime(Lifetime::OlderThanTrace);
        let counts = match weight {
            Weight::Peak => true,
            Weight::NeverFreed => is_new && has_lifetime(Lifetime::NeverFreed),
            _ => is_new,
        };
        let origin = origins.map_or(MISSING, |origins| origins.category(block));
        let is_taken = counts && query.takes_offsets_of(block.bounds);
        is_taken.then(|| Block { bytes: bytes(block), origin, low: block.bounds.low })
    })?;

    let mut builder = new_builder(weight);
    let tracks = &trace.info.tracks;
    let track_nodes = query.by_track.then(|| builder.track_nodes(tracks));
    let names = origins.and_then(|origins| origins.names());
    for block in blocks {
        let top = track_nodes.as_ref().and_then(|nodes| Some(nodes[tracks.at(block.low)?.index()])).unwrap_or(ROOT);
        let node = origin_node(&mut builder, names, top, block.origin);
        builder.count(node, if weight == Weight::Count { 1.0 } else { block.bytes });
    }
    Ok(builder)
}

/// The node under `top` of a stack or a site, which `origin` names among `names`.
fn origin_node(builder: &mut Builder, names: Option<&Names>, top: u32, origin: u32) -> u32 {
    match names.filter(|_| origin != MISSING) {
        Some(Names::Stacks(table)) => builder.stack_node(table, top, StackId(origin)),
        Some(Names::Texts(sites)) => builder.named_child(top, sites.get(origin)),
        None => builder.named_child(top, "(no stack)"),
    }
}

fn new_builder(weight: Weight) -> Builder {
    let (unit, caption) = match weight {
        Weight::Peak => (WeightUnit::Bytes, "live at the peak"),
        Weight::NeverFreed => (WeightUnit::Bytes, "never freed"),
        Weight::Count => (WeightUnit::Other("allocations".to_owned()), "allocations"),
        _ => (WeightUnit::Bytes, "allocated"),
    };
    Builder::new(unit, caption, Counted::Stacks("block"))
}

/// A block of unknown size counts as empty, as it does in the trace's own `peak_bytes`.
pub(crate) fn bytes_of(trace: &Trace) -> impl Fn(&Element) -> f64 + Sync {
    let sizes = trace.attribute_for(Role::Size);
    move |block| sizes.map_or(block.bounds.height() as f64, |sizes| sizes.number(block).max(0.0))
}

/// The first moment at which the most bytes are live.
pub(crate) struct Peak {
    pub time: i64,
    pub bytes: f64,
}

/// Among the blocks and within the time of `query`.
pub(crate) fn peak(trace: &Trace, query: &Query, progress: &Progress) -> Result<Peak> {
    let window = query.window(trace);
    let bytes = bytes_of(trace);
    let changes = Scan::new(trace, window, progress).gather(|block| {
        let Bounds { start, end, .. } = block.bounds.drawn();
        let size = bytes(block);
        query.takes_offsets_of(block.bounds).then_some([(start.max(window.start), size), (end, -size)])
    })?;
    let mut changes = changes.into_flattened();
    changes.par_sort_unstable_by_key(|&(time, _)| time);
    let mut peak = Peak { time: window.start, bytes: 0.0 };
    let mut live = 0.0;
    for at_once in changes.chunk_by(|a, b| a.0 == b.0) {
        live += at_once.iter().map(|&(_, bytes)| bytes).sum::<f64>();
        if live > peak.bytes {
            peak = Peak { time: at_once[0].0, bytes: live };
        }
    }
    Ok(peak)
}

/// An ordinary heaptrack file has no blocks, but tells when each stack gains and loses bytes.
pub(super) fn collect_live_bytes(heap: &LiveBytes, query: &Query) -> Result<Builder> {
    let weight = query.weight.unwrap_or(Weight::Peak);
    let time = query.time.clone().unwrap_or_else(|| heap.time());
    let counted_time = match weight {
        Weight::Peak => i64::MIN..peak_time(heap, &time).saturating_add(1),
        Weight::NeverFreed if query.time.is_some() => {
            let error = Error::usage("this file does not say which of a stack's blocks were freed");
            return Err(error.remedy("Leave out --time, or record with `heaptrack --raw`."));
        }
        _ => time,
    };
    let counts_frees = matches!(weight, Weight::Peak | Weight::NeverFreed);
    let mut by_stack: FxHashMap<u32, Amount> = FxHashMap::default();
    for change in heap.changes().filter(|change| counted_time.contains(&change.time)) {
        let is_free = change.bytes.is_sign_negative();
        if counts_frees || !is_free {
            let amount = by_stack.entry(change.stack).or_default();
            amount.weight += if weight == Weight::Count { 1.0 } else { change.bytes };
            amount.count = amount.count.saturating_add_signed(if is_free { -1 } else { 1 });
        }
    }
    let mut builder = new_builder(weight);
    for (stack, amount) in by_stack {
        let node = origin_node(&mut builder, Some(&heap.stacks), ROOT, stack);
        builder.add(node, Amount { width: amount.weight, ..amount });
    }
    Ok(builder)
}

fn peak_time(heap: &LiveBytes, within: &std::ops::Range<i64>) -> i64 {
    let mut live = 0.0;
    let mut peak = Peak { time: within.start, bytes: 0.0 };
    for change in heap.changes().take_while(|change| change.time < within.end) {
        live += change.bytes;
        if change.time <= within.start || live > peak.bytes {
            peak = Peak { time: change.time.max(within.start), bytes: live };
        }
    }
    peak.time
}
