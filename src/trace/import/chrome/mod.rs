//! Chrome Trace Event JSON.
//!
//! Blocks are cut where an event seems to start and are parsed on every core. Whether that guess was right shows
//! when the block before it is merged; if it was not, the block is parsed again with the rest of that event.

mod envelope;
mod events;
mod merger;
mod profiles;
mod scanner;
#[cfg(test)]
mod tests;

use crate::error::Result;
use crate::input::{Blocks, Sample, Source, map_blocks};
use crate::jobs::Progress;
use crate::trace::model::Trace;
use events::Events;
use merger::Merger;

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    sample.has_key("traceEvents") || sample.has_key("ph")
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let stream = source.open_text(progress)?;
    let sample = source.sample()?;
    let mut merger = Merger::new(envelope::is_one_event_a_line(&sample));
    let mut blocks = Blocks::new(stream, |bytes: &[u8]| Some(scanner::last_event_start(bytes).unwrap_or(bytes.len())));
    map_blocks(
        blocks.by_ref().enumerate().map(|(index, block)| Ok((index, block?))),
        // The first block hardly ever starts with an event.
        |(index, block)| Ok(((index > 0).then(|| Events::parse(&block.bytes)), block)),
        |(parsed, block)| merger.merge(parsed, block),
    )?;
    merger.into_trace(sample.guessed_encoding().into_iter().chain(blocks.cut_short()).collect(), progress)
}
