//! What someone who opens a trace most likely wants to know, each with a name, a number and a place.
//!
//! Each kind of trace has a fixed list of questions. Most are answered by summing the elements by name or by owner, and
//! picking the group that stands out. An answer that is true but dull is marked as slight.

mod finding;
mod history;
mod memory;
mod spans;
#[cfg(test)]
mod tests;

pub(crate) use finding::{Category, Finding, FindingKind};
pub(crate) use history::recent_authors;
pub(crate) use memory::live_bytes;
pub(crate) use spans::most_self_text;

use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::model::{Trace, TraceKind};

/// The most important comes first. This goes over all elements several times.
pub(crate) fn find(trace: &Trace, progress: &Progress) -> Result<Vec<Finding>> {
    match trace.info.kind {
        TraceKind::Spans | TraceKind::Intervals => spans::find(trace, progress),
        TraceKind::Memory => memory::find(trace, progress),
        TraceKind::History => history::find(trace, progress),
    }
}
