//! Call trees: the stacks of a trace, merged by name and weighted by time, samples or bytes.
//!
//! Each kind of trace adds its stacks to one builder, which makes a node for each name under each parent. The finished
//! tree lies level by level with every node's place worked out, so a flame graph is drawn without a walk of it.

mod builder;
mod memory;
mod names;
mod query;
mod reshape;
mod spans;
mod stacks;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use memory::{bytes_of, peak};
pub(crate) use names::{NameTotal, without_folders};
pub(crate) use query::{Query, Weight};
pub(crate) use spans::naming_attribute;
pub(crate) use tree::{Amount, CallNode, CallTree, NameId};

use crate::error::{Error, Result};
use crate::jobs::Progress;
use crate::trace::import::LiveBytes;
use crate::trace::model::{Profile, Trace, TraceKind, Tracks};

impl CallTree {
    /// The tree may be empty. The work is in proportion to the elements in the query's time.
    pub fn of(trace: &Trace, query: &Query, progress: &Progress) -> Result<Self> {
        progress.begin("Merging stacks", 0);
        check_weight(query, Weight::choices(trace))?;
        let tracks = &trace.info.tracks;
        let profile = trace.profile.as_ref().filter(|_| query.is_about_samples(tracks));
        let builder = match (profile, trace.info.kind) {
            (Some(profile), _) => stacks::of_samples(profile, tracks, query, progress)?,
            (None, TraceKind::Memory) => memory::collect(trace, query, progress)?,
            (None, TraceKind::History) => stacks::of_history(trace, query, progress)?,
            (None, TraceKind::Spans | TraceKind::Intervals) => spans::collect(trace, query, progress)?,
        };
        progress.check()?;
        Ok(builder.finish())
    }

    /// Of an ordinary heaptrack file.
    pub fn of_live_bytes(heap: &LiveBytes, query: &Query) -> Result<Self> {
        check_weight(query, Weight::OF_MEMORY)?;
        Ok(memory::collect_live_bytes(heap, query)?.finish())
    }

    /// Of a profile that no trace carries.
    pub fn of_profile(profile: &Profile, query: &Query, progress: &Progress) -> Result<Self> {
        check_weight(query, Weight::OF_PROFILE)?;
        Ok(stacks::of_samples(profile, &Tracks::default(), query, progress)?.finish())
    }
}

fn check_weight(query: &Query, choices: &[Weight]) -> Result<()> {
    let Some(weight) = query.weight.filter(|weight| !choices.contains(weight)) else { return Ok(()) };
    let choices: Vec<_> = choices.iter().map(|choice| choice.name()).collect();
    let error = Error::usage(format!("this input has no --weight {}", weight.name()));
    Err(error.remedy(format!("Give {}.", choices.join(" or "))))
}
