//! Joins flow events into arrows.

use crate::trace::build::FlowEnd;

/// One event of a flow, or one side of a span that has a `bind_id`.
#[derive(Debug, Clone, Copy)]
pub(super) struct FlowEvent {
    /// Events with one scope make a chain.
    pub scope: u32,
    pub time: i64,
    pub phase: FlowPhase,
    pub end: FlowEnd,
}

/// At one time, they happen in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum FlowPhase {
    Start,
    Step,
    Finish,
    /// A span's `flow_in`. Several spans may continue one `flow_out`.
    Arrival,
    /// A span with both `flow_in` and `flow_out`, which starts a chain if none is under way.
    Relay,
}

/// Each arrow as its cause and its effect, and how many events are in no arrow.
pub(super) fn link(mut events: Vec<FlowEvent>) -> (Vec<[FlowEnd; 2]>, u64) {
    events.sort_by_key(|event| (event.scope, event.time, event.phase));
    let mut arrows = Vec::new();
    let mut is_linked = vec![false; events.len()];
    let mut last: Option<usize> = None;
    for (index, event) in events.iter().enumerate() {
        let cause = last.filter(|&last| events[last].scope == event.scope && event.phase != FlowPhase::Start);
        if let Some(cause) = cause {
            arrows.push([events[cause].end, event.end]);
            is_linked[cause] = true;
            is_linked[index] = true;
        }
        last = match event.phase {
            FlowPhase::Start | FlowPhase::Relay => Some(index),
            FlowPhase::Step => cause.map(|_| index),
            FlowPhase::Arrival => cause,
            FlowPhase::Finish => None,
        };
    }
    (arrows, is_linked.iter().filter(|&&is_linked| !is_linked).count() as u64)
}
