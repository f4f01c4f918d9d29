//! The stack of a file version is its path, and each version counts once.

use super::builder::Builder;
use super::query::Query;
use super::tree::Counted;
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::analysis::scan::Scan;
use crate::trace::model::{Trace, WeightUnit};

pub(super) fn collect(trace: &Trace, query: &Query, progress: &Progress) -> Result<Builder> {
    let window = query.window(trace);
    let tracks = &trace.info.tracks;
    let files = Scan::new(trace, window, progress).gather(|version| {
        // A version is drawn up to the commit that made it.
        let counts = version.bounds.end <= window.end && query.takes_offsets_of(version.bounds);
        tracks.at(version.bounds.low).filter(|_| counts)
    })?;
    let unit = WeightUnit::Other("changes".to_owned());
    let mut builder = Builder::new(unit, "changes of files", Counted::Stacks("file version"));
    let nodes = builder.track_nodes(tracks);
    files.into_iter().for_each(|file| builder.count(nodes[file.index()], 1.0));
    Ok(builder)
}
