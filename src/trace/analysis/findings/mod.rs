//! What someone who opens a trace most likely wants to know, each with a name, a number and a place.

mod finding;
mod history;
mod memory;
mod spans;
#[cfg(test)]
mod tests;

pub(crate) use finding::{Finding, FindingKind};
pub(crate) use history::recent_authors;
pub(crate) use memory::live_bytes;
pub(crate) use spans::most_self_text;

use crate::error::{Error, Result};
use crate::jobs::Progress;
use crate::trace::model::{Trace, TraceKind};

/// Findings are looked for unasked, and take memory for each element. A pack of a billion must still open at once.
const ELEMENT_LIMIT: usize = 30_000_000;

/// The most important comes first. This goes over all elements several times.
pub(crate) fn find(trace: &Trace, progress: &Progress) -> Result<Vec<Finding>> {
    if trace.len() > ELEMENT_LIMIT {
        let error = Error::new("the trace has more than the 30 million elements in which they are looked for");
        return Err(error.remedy("Open a part of it."));
    }
    match trace.info.kind {
        TraceKind::Spans | TraceKind::Intervals => spans::find(trace, progress),
        TraceKind::Memory => memory::find(trace, progress),
        TraceKind::History => history::find(trace, progress),
    }
}
