//! Recognises a timeline input by its content, and reads it.

mod chrome;
pub(crate) mod history;
mod intervals;
pub(super) mod memory;

#[cfg(test)]
pub(crate) mod testing;

use super::model::Trace;
use super::pack;
use crate::error::Result;
use crate::input::{Confidence, Importer, Sample, Source};
use crate::jobs::Progress;

type Read = fn(&Source, &Request, &Progress) -> Result<Trace>;

/// What the user can ask of an importer.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Request {
    /// A file that describes the bins of a pool and heap log.
    pub layout: Option<std::path::PathBuf>,
}

/// The first that recognises an input reads it.
const IMPORTERS: &[Importer<Read>] = &[
    Importer { name: "pack", recognises: pack::recognises, read: |source, _, progress| pack::read(source, progress) },
    Importer { name: "parquet", recognises: intervals::parquet::recognises, read: intervals::parquet::read },
    Importer { name: "git", recognises: history::recognises, read: history::read },
    Importer { name: "heaptrack", recognises: memory::heaptrack::recognises, read: memory::heaptrack::read },
    Importer { name: "mtrace", recognises: memory::mtrace::recognises, read: memory::mtrace::read },
    Importer { name: "pytorch-snapshot", recognises: memory::pytorch::recognises, read: memory::pytorch::read },
    Importer { name: "valgrind", recognises: memory::valgrind::recognises, read: memory::valgrind::read },
    Importer { name: "pool", recognises: memory::pool::recognises, read: memory::pool::read },
    Importer { name: "chrome", recognises: chrome::recognises, read: chrome::read },
    Importer { name: "table", recognises: intervals::text::recognises, read: intervals::text::read },
];

/// What `--format` can name.
pub(crate) fn formats() -> Vec<&'static str> {
    Importer::names(IMPORTERS)
}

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
    let importer = Importer::choose(IMPORTERS, source).map_err(|error| error.in_file(source))?;
    // For what nothing recognises, the likeliest reader can best say what is wrong.
    let likeliest = if sample.is_json() { chrome::read } else { intervals::text::read };
    let read = importer.map_or(likeliest, |importer| importer.read);
    read(source, request, progress).map_err(|error| error.in_file(source))
}
