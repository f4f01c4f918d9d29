//! An ordinary heaptrack file has no blocks, but tells when each stack gains and loses bytes.

use super::builder::{Builder, ROOT};
use super::memory;
use super::query::{Query, Weight};
use super::tree::Amount;
use crate::error::{Error, Result};
use crate::trace::import::LiveBytes;
use rustc_hash::FxHashMap;

pub(super) fn collect(heap: &LiveBytes, query: &Query) -> Result<Builder> {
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
    let mut builder = memory::new_builder(weight);
    let mut known = FxHashMap::default();
    for (stack, amount) in by_stack {
        let node = memory::origin_node(&mut builder, Some(&heap.stacks), ROOT, stack, &mut known);
        builder.add(node, Amount { width: amount.weight, ..amount });
    }
    Ok(builder)
}

fn peak_time(heap: &LiveBytes, within: &std::ops::Range<i64>) -> i64 {
    let mut live = 0.0;
    let mut peak = memory::Peak { time: within.start, bytes: 0.0 };
    for change in heap.changes().take_while(|change| change.time < within.end) {
        live += change.bytes;
        if change.time <= within.start || live > peak.bytes {
            peak = memory::Peak { time: change.time.max(within.start), bytes: live };
        }
    }
    peak.time
}
