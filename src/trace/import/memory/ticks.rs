//! From event numbers to time. A recording's clock is coarser than its events, so those of one tick are spread out
//! in their order, and no two fall on the same nanosecond.

use crate::trace::model::{COORDINATE_LIMIT, Clock};

#[derive(Debug, Clone, Copy)]
struct Tick {
    first_event: i64,
    nanoseconds: i64,
}

#[derive(Debug, Clone, Default)]
pub(in crate::trace) struct Ticks {
    ticks: Vec<Tick>,
    /// The events of one tick are spread over no more nanoseconds than this.
    longest_spread: i64,
}

/// Far enough below the limit to leave a nanosecond for every event.
const LATEST: i64 = COORDINATE_LIMIT - (1 << 40);
/// Nothing says how long a recording ran after its last tick.
const LAST_SPREAD: i64 = 10_000_000;

impl Ticks {
    pub(super) fn new(longest_spread: i64) -> Self {
        Self { ticks: Vec::new(), longest_spread }
    }

    /// The events from `first_event` on happened at or after this time. A clock that runs backward stands still.
    pub(super) fn push(&mut self, first_event: i64, nanoseconds: u64) {
        let nanoseconds = nanoseconds.min(LATEST as u64) as i64;
        match self.ticks.last_mut() {
            None => self.ticks.push(Tick { first_event: 0, nanoseconds }),
            Some(last) if nanoseconds - last.nanoseconds < (first_event - last.first_event).max(1) => {}
            Some(last) if last.first_event == first_event => last.nanoseconds = nanoseconds,
            Some(_) => self.ticks.push(Tick { first_event, nanoseconds }),
        }
    }

    pub fn clock(&self) -> Clock {
        if self.ticks.len() > 1 { Clock::Nanoseconds } else { Clock::Events }
    }

    /// The time of an event, of `events` in all. It grows strictly with `event`, which may be `events` itself.
    #[inline]
    pub fn time(&self, event: i64, events: i64) -> i64 {
        if self.ticks.len() <= 1 {
            return event;
        }
        let after = self.ticks.partition_point(|tick| tick.first_event <= event);
        let tick = self.ticks[after - 1];
        let (count, room) = match self.ticks.get(after) {
            Some(next) => (next.first_event - tick.first_event, next.nanoseconds - tick.nanoseconds),
            None => (events - tick.first_event, LAST_SPREAD),
        };
        let passed = event - tick.first_event;
        let spread = room.min(self.longest_spread);
        tick.nanoseconds + if spread <= count { passed } else { passed * spread / count.max(1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_spread_over_their_tick_and_no_further() {
        let mut ticks = Ticks::new(100);
        [(0, 1000), (2, 1010), (2, 1020), (4, 500), (6, 9000)].into_iter().for_each(|(at, ns)| ticks.push(at, ns));
        let times: Vec<_> = (0..=7).map(|event| ticks.time(event, 7)).collect();
        assert_eq!(times, [1000, 1010, 1020, 1045, 1070, 1095, 9000, 9100]);
    }
}
