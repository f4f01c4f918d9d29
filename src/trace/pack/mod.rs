//! `.tscape` packs: a trace's chunks on disk, so that opening one is mapping it. docs/packs.md gives the layout.
//!
//! A pack's format is its own types and not the model's, so that the model can change while old packs stay readable.

mod contents;
#[cfg(test)]
mod tests;
mod version1;
mod version2;

pub(crate) use version2::write;

use crate::error::{Error, Result};
use crate::input::{Sample, Source};
use crate::jobs::Progress;
use crate::trace::model::Trace;
use crate::trace::storage::damaged;
use contents::MAGIC;

const _: () = assert!(cfg!(target_endian = "little"), "packs are mapped as they are, and they are little-endian");

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    sample.bytes.starts_with(&MAGIC[..6])
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let file = source.mapped(progress)?;
    progress.begin("Checking the pack", 0);
    if !file.starts_with(&MAGIC) {
        return Err(damaged(
            "it does not begin as a pack does; its line endings may have been changed as if it were text",
        ));
    }
    match version(&file).ok_or_else(|| damaged("it is cut short"))? {
        1 => version1::read(&file, progress),
        2 => version2::read(source.to_string(), &file),
        other => {
            let cause = format!("the pack has format version {other}, and this Tracescape reads versions 1 and 2");
            Err(Error::new(cause).remedy("Upgrade Tracescape, or pack the trace anew."))
        }
    }
}

fn version(file: &[u8]) -> Option<u32> {
    file.get(MAGIC.len()..)?.first_chunk().copied().map(u32::from_le_bytes)
}

/// A damaged pack with its checksums made right again, so that the checks behind them are reached.
#[cfg(any(test, fuzzing))]
pub(crate) fn sealed(pack: &[u8]) -> Vec<u8> {
    match version(pack) {
        Some(2) => version2::sealed(pack).unwrap_or_else(|| pack.to_vec()),
        _ => version1::sealed(pack),
    }
}
