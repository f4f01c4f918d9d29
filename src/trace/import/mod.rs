//! Recognises a timeline input by its content, and reads it.
//!
//! Each importer looks at the input's first bytes, and the first that knows them reads it. Formats of spans fill an
//! `events::EventLog`, those of allocations a `HeapBuilder`, and profiles without times only a table of stacks.

mod chrome;
mod distributed;
pub(crate) mod events;
mod folded;
mod foreign;
mod frames;
pub(crate) mod history;
mod intervals;
mod json_documents;
pub(super) mod memory;
mod ninja;
mod perf_script;
mod perfetto;
mod pprof;
mod speedscope;
mod v8;

#[cfg(test)]
pub(crate) mod testing;

pub(crate) use intervals::holds_intervals;

pub(crate) use memory::heaptrack::{LiveBytes, lacks_addresses};

use super::model::{Recording, Trace, UntimedProfile};
use super::pack;
use crate::error::{Error, Result};
use crate::input::parquet::is_parquet;
use crate::input::{Confidence, Importer, Sample, Source};
use crate::jobs::Progress;
use ReadFunction::{Timed, Untimed};

#[derive(Clone, Copy)]
enum ReadFunction {
    /// For a format that always has times.
    Timed(fn(&Source, &Progress) -> Result<Trace>),
    /// For a format that never has.
    Untimed(fn(&Source, &Progress) -> Result<UntimedProfile>),
}

/// The first that recognises an input reads it.
const IMPORTERS: &[Importer<ReadFunction>] = &[
    Importer::new("pack", pack::recognises, Timed(pack::read)),
    Importer::new("parquet", intervals::recognises_parquet, Timed(intervals::read)),
    Importer::new("perfetto", perfetto::recognises, Timed(perfetto::read)),
    Importer::new("pprof", pprof::recognises, Untimed(pprof::read)),
    Importer::new("git", history::recognises, Timed(history::read)),
    Importer::new("heaptrack", memory::heaptrack::recognises, Timed(memory::heaptrack::read)),
    Importer::new("mtrace", memory::mtrace::recognises, Timed(memory::mtrace::read)),
    Importer::new("pytorch-snapshot", memory::pytorch::recognises, Timed(memory::pytorch::read)),
    Importer::new("valgrind", memory::valgrind::recognises, Timed(memory::valgrind::read)),
    Importer::new("pool", memory::pool::recognises, Timed(memory::pool::read)),
    Importer::new("ninja", ninja::recognises, Timed(ninja::read)),
    Importer::new("otlp", distributed::otlp::recognises, Timed(distributed::otlp::read)),
    Importer::new("jaeger", distributed::jaeger::recognises, Timed(distributed::jaeger::read)),
    Importer::new("speedscope", speedscope::recognises, Timed(speedscope::read)),
    Importer::new("cpuprofile", v8::recognises, Timed(v8::read)),
    Importer::new("chrome", chrome::recognises, Timed(chrome::read)),
    Importer::new("perf-script", perf_script::recognises, Timed(perf_script::read)),
    Importer::new("folded", folded::recognises, Untimed(folded::read)),
    Importer::new("table", |source, _| holds_intervals(source), Timed(intervals::read)),
];

/// What `--format` can name.
pub(crate) fn formats() -> Vec<&'static str> {
    Importer::names(IMPORTERS)
}

/// Whether the input holds stacks but no times, so that it makes a flame graph and no timeline.
pub(crate) fn is_untimed(source: &Source) -> bool {
    matches!(Importer::choose(IMPORTERS, source), Ok(Some(Importer { read: Untimed(_), .. })))
}

/// How sure it is that `read` gives a trace.
pub(crate) fn suits(source: &Source, sample: &Sample) -> Confidence {
    if lacks_addresses(sample) || is_untimed(source) {
        return Confidence::No;
    }
    // A folder inside a repository may be meant for what it holds, such as benchmark results.
    if source.folder().is_some_and(|folder| !history::is_repository(folder)) && !is_parquet(source) {
        return if history::recognises(source, sample) { Confidence::Possible } else { Confidence::No };
    }
    // A format that is known but not read is claimed too, so that its error can say what to do.
    if IMPORTERS.iter().any(|importer| (importer.recognises)(source, sample)) || foreign::error(sample).is_some() {
        return Confidence::Certain;
    }
    // A trace's events may begin after the sample.
    if sample.is_json() { Confidence::Possible } else { Confidence::No }
}

/// Reads an input that must have times.
pub(crate) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    match read_recording(source, progress)? {
        Recording::Trace(trace) => Ok(*trace),
        Recording::Untimed(untimed) => {
            let samples = crate::format::counted(untimed.profile.samples.len() as u64, "sample");
            let error = Error::new(format!("the profile has {samples} but no times")).in_file(source);
            Err(error.remedy("Open it as a flame graph, with `tracescape flame`."))
        }
    }
}

/// Reads any trace or profile.
pub(crate) fn read_recording(source: &Source, progress: &Progress) -> Result<Recording> {
    let sample = source.sample()?;
    if let Some(error) = foreign::error(&sample).filter(|_| source.format().is_none()) {
        return Err(error.in_file(source));
    }
    let importer = Importer::choose(IMPORTERS, source).map_err(|error| error.in_file(source))?;
    // For what nothing recognises, the likeliest reader can best say what is wrong.
    let likeliest = Timed(if sample.is_json() { chrome::read } else { intervals::read });
    let recording = match importer.map_or(likeliest, |importer| importer.read) {
        Timed(read) => read(source, progress).map(Recording::from),
        Untimed(read) => read(source, progress).map(Recording::Untimed),
    };
    recording.map_err(|error| error.in_file(source))
}
