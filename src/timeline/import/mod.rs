//! Recognises a timeline input by its content, and reads it.

pub(super) mod memory;
#[cfg(test)]
pub(super) mod testing;

use super::model::Trace;
use crate::error::{Error, Result};
use crate::input::{Progress, Sample, Source};

struct Importer {
    recognises: fn(&Source, &Sample) -> bool,
    read: fn(&Source, &Request, &Progress) -> Result<Trace>,
}

/// What the user can ask of an importer.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Request {
    /// A file that describes the bins of a pool and heap log.
    pub layout: Option<std::path::PathBuf>,
}

/// The first that recognises an input reads it.
const IMPORTERS: &[Importer] = &[Importer { recognises: memory::heaptrack::recognises, read: memory::heaptrack::read }];

pub(crate) fn recognises(source: &Source, sample: &Sample) -> bool {
    IMPORTERS.iter().any(|importer| (importer.recognises)(source, sample))
}

pub(crate) fn read(source: &Source, request: &Request, progress: &Progress) -> Result<Trace> {
    let sample = source.sample()?;
    let importer = IMPORTERS.iter().find(|importer| (importer.recognises)(source, &sample));
    let importer = importer.ok_or_else(|| Error::new("this is not a trace").in_file(source))?;
    (importer.read)(source, request, progress).map_err(|error| error.in_file(source))
}
