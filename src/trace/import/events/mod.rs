//! What the importers of spans share: a log that takes events in any order, and makes a trace of them.
//!
//! An importer only decodes its format. The log pairs begins with ends, links flows, turns samples into spans, and
//! names and orders the tracks. `SpanBuilder` then gives each span its row.

mod finish;
mod flows;
mod log;
mod pairing;
mod phases;
mod samples;
mod text_column;
mod tracks;

pub(crate) use flows::{Chain, FlowPhase};
pub(crate) use log::{EventLog, Labels};
pub(super) use phases::{AsyncId, PhaseEvent};
pub(super) use samples::TimedSample;
pub(crate) use tracks::{Naming, TrackKey};
