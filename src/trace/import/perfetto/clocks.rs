//! Brings time stamps from the many clocks of a trace to one.

use super::messages::ClockSnapshot;
use crate::trace::model::COORDINATE_LIMIT;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::ops::Range;

/// The kernel's events use it, and so does any packet that names no clock.
pub(super) const BOOT_CLOCK: u32 = 6;
/// The clocks with these ids belong to one sequence of packets.
const SEQUENCE_CLOCK_IDS: Range<u32> = 64..128;

/// The clocks that all sequences share.
#[derive(Default)]
pub(super) struct Clocks {
    primary: Option<u32>,
    /// For each clock, what to add to it from each snapshot's reading on. A machine's sleep changes that.
    offsets: FxHashMap<u32, BTreeMap<i64, i64>>,
    /// The clocks that were used while no snapshot had related them to the primary one.
    unrelated: FxHashSet<u32>,
    has_related_times: bool,
}

/// The clocks of one sequence. It has one or two.
#[derive(Default)]
pub(super) struct SequenceClocks(Vec<SequenceClock>);

struct SequenceClock {
    id: u32,
    nanoseconds_per_unit: i64,
    /// Its latest reading in nanoseconds, if each time stamp counts from the one before.
    latest: Option<i64>,
    /// The shared clock that it was read together with, and how far that is ahead.
    shared: u32,
    offset: i64,
}

impl SequenceClocks {
    /// A packet's time stamp as a shared clock and a time on that. None for a clock that the sequence has not defined.
    ///
    /// Every packet with a time stamp must pass through here, since the next may count from it.
    #[inline]
    pub fn advance(&mut self, clock: u32, timestamp: i64) -> Option<(u32, i64)> {
        if !SEQUENCE_CLOCK_IDS.contains(&clock) {
            return Some((clock, timestamp));
        }
        let own = self.0.iter_mut().find(|own| own.id == clock)?;
        let time = timestamp.saturating_mul(own.nanoseconds_per_unit).saturating_add(own.latest.unwrap_or(0));
        own.latest = own.latest.map(|_| time);
        Some((own.shared, time.saturating_add(own.offset)))
    }
}

impl Clocks {
    pub fn primary(&self) -> u32 {
        self.primary.unwrap_or(BOOT_CLOCK)
    }

    pub fn add_snapshot(&mut self, snapshot: &ClockSnapshot, sequence: &mut SequenceClocks) {
        self.primary = self.primary.or(snapshot.primary_trace_clock);
        let readings = || {
            snapshot.clocks.iter().map(|clock| (clock, clock.timestamp.saturating_mul(clock.unit_multiplier_ns.max(1))))
        };
        let shared = || {
            let is_shared = |id: &u32| !SEQUENCE_CLOCK_IDS.contains(id);
            readings().map(|(clock, time)| (clock.clock_id, time)).filter(move |(id, _)| is_shared(id))
        };
        let primary = shared().find(|&(id, _)| id == self.primary());
        let related = primary.or_else(|| shared().find(|(id, _)| self.offsets.contains_key(id)));
        if let Some(primary_time) = related.and_then(|(id, time)| self.related_time(id, time)) {
            for (id, time) in shared() {
                self.offsets.entry(id).or_default().insert(time, primary_time.saturating_sub(time));
            }
        }
        let Some((shared, shared_time)) = related.or_else(|| shared().next()) else { return };
        for (clock, time) in readings().filter(|(clock, _)| SEQUENCE_CLOCK_IDS.contains(&clock.clock_id)) {
            sequence.0.retain(|known| known.id != clock.clock_id);
            sequence.0.push(SequenceClock {
                id: clock.clock_id,
                nanoseconds_per_unit: clock.unit_multiplier_ns.max(1),
                latest: clock.is_incremental.then_some(time),
                shared,
                offset: shared_time.saturating_sub(time),
            });
        }
    }

    /// A shared clock's time on the primary one. It stays as it is if no snapshot relates the two.
    #[inline]
    pub fn time(&mut self, clock: u32, time: i64) -> i64 {
        let related = self.related_time(clock, time);
        match related {
            Some(_) => self.has_related_times = true,
            None => _ = self.unrelated.insert(clock),
        }
        related.unwrap_or(time).clamp(-COORDINATE_LIMIT, COORDINATE_LIMIT)
    }

    #[inline]
    fn related_time(&self, clock: u32, time: i64) -> Option<i64> {
        if clock == self.primary() {
            return Some(time);
        }
        let offsets = self.offsets.get(&clock)?;
        let (_, offset) = offsets.range(..=time).next_back().or_else(|| offsets.first_key_value())?;
        Some(time.saturating_add(*offset))
    }

    /// Whether a snapshot came only after time stamps that needed it. If so, this is now ready for a second reading.
    pub fn learned_too_late(&mut self) -> bool {
        let is_late = self.unrelated.iter().any(|clock| self.offsets.contains_key(clock));
        if is_late {
            self.unrelated.clear();
        }
        is_late
    }

    pub fn warning(&self) -> Option<String> {
        (self.unrelated.len() + usize::from(self.has_related_times) > 1)
            .then(|| "no snapshot relates the trace's clocks, so tracks may be shifted against each other".to_owned())
    }
}
