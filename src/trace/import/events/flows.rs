//! Joins flow events into arrows.

use crate::trace::build::FlowEnd;

/// What the events of one flow have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Chain {
    Numbered(u64),
    /// From `EventLog::named_chain`.
    Named(u32),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct FlowEvent {
    pub chain: Chain,
    pub time: i64,
    pub phase: FlowPhase,
    pub end: FlowEnd,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FlowPhase {
    Start,
    Step,
    Finish,
    /// An effect that leaves the chain as it is, so that several may follow one cause.
    Arrival,
    /// A step that starts the chain if none is under way.
    Relay,
}

pub(super) struct Links {
    /// Each is a cause and its effect.
    pub arrows: Vec<[FlowEnd; 2]>,
    /// How many events are in no arrow.
    pub loose_events: u64,
}

/// Events at one time keep the order of the input, as they do in Perfetto.
pub(super) fn link(mut events: Vec<FlowEvent>) -> Links {
    events.sort_by_key(|event| (event.chain, event.time));
    let mut arrows = Vec::new();
    let mut is_linked = vec![false; events.len()];
    let mut last: Option<usize> = None;
    for (index, event) in events.iter().enumerate() {
        let cause = last.filter(|&last| events[last].chain == event.chain && event.phase != FlowPhase::Start);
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
    Links { arrows, loose_events: is_linked.iter().filter(|&&is_linked| !is_linked).count() as u64 }
}
