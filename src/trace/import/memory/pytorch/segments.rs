//! When each piece of a device's memory was reserved from the driver.
//!
//! The trace may begin late, but the state at its end is known. So this works backward from there.

use crate::trace::import::memory::builder::Reserved;
use std::collections::BTreeMap;
use std::ops::Range;

pub(super) struct SegmentChange {
    pub event: i64,
    pub addresses: Range<u64>,
    /// Or else returned. What is still held at the end counts as returned after the last event.
    pub is_taken: bool,
}

/// By first address: the end address, and the event that returns the piece.
type RangesByStart = BTreeMap<u64, (u64, i64)>;

/// `changes` are in the order of their events.
pub(super) fn reserved(region: u16, changes: &[SegmentChange]) -> Vec<Reserved> {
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
