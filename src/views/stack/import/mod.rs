//! Tables and traces to layers.

mod aggregates;
mod builder;
mod dimensions;
mod loaded;
mod sums;
mod table;
mod trace;

pub(crate) use loaded::Loaded;
pub(crate) use table::TableOptions;

use super::model::TimeRange;
use crate::error::{Error, Result};
use crate::input::parquet::is_parquet;
use crate::input::{Confidence, Sample, Source};
use crate::jobs::Progress;
use crate::trace::analysis::totals::{self, Recording};

pub(crate) struct Input {
    pub sources: Vec<Source>,
    /// A trace is read once, and summed afresh for each attribute and time.
    recording: Option<Recording>,
}

/// These formats hold either intervals, which are summed as a trace, or the layers themselves.
const TABLE_FORMATS: [&str; 2] = ["table", "parquet"];

pub(crate) fn formats() -> Vec<&'static str> {
    crate::trace::import::formats()
}

fn holds_trace(source: &Source) -> Result<bool> {
    let is_table = |format: &str| TABLE_FORMATS.contains(&format);
    Ok(match source.format() {
        Some(format) => !is_table(format) || crate::trace::import::holds_intervals(source),
        None => (source.folder().is_some() && !is_parquet(source)) || totals::recognises(source, &source.sample()?),
    })
}

pub(crate) fn suits(source: &Source, sample: &Sample) -> Confidence {
    match totals::suits(source, sample) {
        Confidence::Certain => Confidence::Certain,
        Confidence::No => table::suits(source),
        Confidence::Possible | Confidence::Likely => Confidence::No,
    }
}

impl Input {
    pub fn open(sources: &[Source], progress: &Progress) -> Result<Self> {
        let mut recording = None;
        for source in sources {
            if holds_trace(source)? {
                if sources.len() > 1 {
                    return Err(Error::usage("a trace cannot share a stack").in_file(source).remedy("Give it alone."));
                }
                recording = Some(Recording::read(source, progress)?);
            }
        }
        Ok(Self { sources: sources.to_vec(), recording })
    }

    pub fn is_trace(&self) -> bool {
        self.recording.is_some()
    }

    /// A table is read whole, whatever the `time`.
    pub fn read(&self, options: TableOptions, time: Option<TimeRange>, progress: &Progress) -> Result<Loaded> {
        match &self.recording {
            Some(recording) => {
                trace::sum(recording, options.by, time, progress).map_err(|e| e.in_file(&self.sources[0]))
            }
            None => table::read(&self.sources, options, progress),
        }
    }
}
