//! Recognises a timeline input by its content, and reads it.

mod chrome;
pub(crate) mod history;
mod intervals;
pub(super) mod memory;
mod rows;
#[cfg(test)]
pub(crate) mod testing;

use super::model::Trace;
use super::pack;
use crate::error::Result;
use crate::input::{Confidence, Sample, Source};
use crate::jobs::Progress;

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
const IMPORTERS: &[Importer] = &[
    Importer { recognises: pack::recognises, read: |source, _, progress| pack::read(source, progress) },
    Importer { recognises: intervals::parquet::recognises, read: intervals::parquet::read },
    Importer { recognises: history::recognises, read: history::read },
    Importer { recognises: memory::heaptrack::recognises, read: memory::heaptrack::read },
    Importer { recognises: memory::mtrace::recognises, read: memory::mtrace::read },
    Importer { recognises: memory::pytorch::recognises, read: memory::pytorch::read },
    Importer { recognises: memory::valgrind::recognises, read: memory::valgrind::read },
    Importer { recognises: memory::pool::recognises, read: memory::pool::read },
    Importer { recognises: chrome::recognises, read: chrome::read },
    Importer { recognises: intervals::text::recognises, read: intervals::text::read },
];

pub(crate) fn suits(source: &Source, sample: &Sample) -> Confidence {
    if memory::heaptrack::lacks_addresses(sample) {
        return Confidence::No;
    }
    // A folder inside a repository may be meant for what it holds, such as benchmark results.
    if source.folder().is_some_and(|folder| !history::is_repository(folder)) {
        return if history::recognises(source, sample) { Confidence::Possible } else { Confidence::No };
    }
    if IMPORTERS.iter().any(|importer| (importer.recognises)(source, sample)) {
        return Confidence::Certain;
    }
    // A trace's events may begin after the sample.
    if sample.is_json() { Confidence::Possible } else { Confidence::No }
}

pub(crate) fn read(source: &Source, request: &Request, progress: &Progress) -> Result<Trace> {
    let sample = source.sample()?;
    let importer = IMPORTERS.iter().find(|importer| (importer.recognises)(source, &sample));
    // For what nothing recognises, the likeliest reader can best say what is wrong.
    let likeliest = if sample.is_json() { chrome::read } else { intervals::text::read };
    let read = importer.map_or(likeliest, |importer| importer.read);
    read(source, request, progress).map_err(|error| error.in_file(source))
}
