//! The inputs, and the models that they have been read as.
//!
//! A model is read when the first view asks for it, and then serves all views. Those of the flame graph and the stack
//! are built around the same trace that the timeline shows.

use super::Recordings;
use crate::error::{Error, Result};
use crate::graph::{self, GraphFiles};
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::model::Trace;
use crate::trace::{self, merge};
use crate::{measurements, series};
use serde::{Deserialize, Serialize};
use std::any::Any;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

/// What a model can be made of, where the data is in memory already.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DataKind {
    Trace,
    Graph,
    Table,
}

/// The flags for reading that only the views of a trace have.
#[derive(Debug, Clone, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[command(about = None, long_about = None)]
pub(crate) struct TraceOptions {
    /// A TOML file that describes the bins of a pool and heap log
    #[arg(long, value_name = "FILE")]
    pub layout: Option<PathBuf>,
}

/// A model that a view can show.
pub(crate) trait Dataset: Sized + Send + Sync + 'static {
    const KIND: DataKind;
    /// The names of its importers, for `--format`.
    const FORMATS: fn() -> Vec<&'static str>;

    /// An error must name its file.
    fn read(data: &Datasets, progress: &Progress) -> Result<Self>;
}

pub(crate) struct Datasets {
    /// There is at least one. For data that was built in memory, it only lends its name.
    pub sources: Vec<Source>,
    models: Mutex<Vec<Arc<dyn Any + Send + Sync>>>,
}

impl Datasets {
    /// Nothing is read yet.
    pub fn new(mut sources: Vec<Source>, options: &TraceOptions) -> Self {
        sources.iter_mut().for_each(|source| source.pool_layout.clone_from(&options.layout));
        Self { sources, models: Mutex::default() }
    }

    pub fn title(&self) -> String {
        Source::title(&self.sources)
    }

    /// Takes `model` for what the inputs hold.
    pub fn insert<D: Dataset>(&self, model: Arc<D>) -> Arc<D> {
        self.models.lock().unwrap_or_else(PoisonError::into_inner).push(model.clone());
        model
    }

    /// Reads the inputs, unless they have been read as this model before.
    pub fn get<D: Dataset>(&self, progress: &Progress) -> Result<Arc<D>> {
        self.known().map_or_else(|| Ok(self.insert(Arc::new(D::read(self, progress)?))), Ok)
    }

    fn known<D: Dataset>(&self) -> Option<Arc<D>> {
        let models = self.models.lock().unwrap_or_else(PoisonError::into_inner);
        models.iter().find_map(|model| model.clone().downcast().ok())
    }

    /// None unless some view has read the inputs as a trace.
    pub fn trace(&self) -> Option<Arc<Trace>> {
        self.known()
    }
}

impl Dataset for Trace {
    const KIND: DataKind = DataKind::Trace;
    const FORMATS: fn() -> Vec<&'static str> = trace::import::formats;

    fn read(data: &Datasets, progress: &Progress) -> Result<Self> {
        merge::read(&data.sources, progress)
    }
}

impl Dataset for Recordings {
    const KIND: DataKind = DataKind::Trace;
    const FORMATS: fn() -> Vec<&'static str> = trace::import::formats;

    fn read(data: &Datasets, progress: &Progress) -> Result<Self> {
        if data.trace().is_some() || Self::are_traces(&data.sources) {
            return Ok(Self::of_trace(&data.sources[0], data.get(progress)?));
        }
        Self::read_each(&data.sources, progress)
    }
}

impl Dataset for series::import::Input {
    const KIND: DataKind = DataKind::Trace;
    const FORMATS: fn() -> Vec<&'static str> = series::import::formats;

    fn read(data: &Datasets, progress: &Progress) -> Result<Self> {
        // Only a pool log, which is a trace, has a layout.
        if data.trace().is_some() || data.sources[0].pool_layout.is_some() {
            return Ok(Self::of_trace(&data.sources, data.get(progress)?));
        }
        let input = Self::open(&data.sources, progress)?;
        _ = input.trace().map(|trace| data.insert(trace));
        Ok(input)
    }
}

impl Dataset for measurements::import::Results {
    const KIND: DataKind = DataKind::Table;
    const FORMATS: fn() -> Vec<&'static str> = measurements::import::formats;

    fn read(data: &Datasets, progress: &Progress) -> Result<Self> {
        measurements::import::read(&data.sources, progress)
    }
}

impl Dataset for GraphFiles {
    const KIND: DataKind = DataKind::Graph;
    const FORMATS: fn() -> Vec<&'static str> = graph::import::formats;

    fn read(data: &Datasets, progress: &Progress) -> Result<Self> {
        graph::import::read_graphs(&data.sources, progress)
    }
}

impl Dataset for graph::import::Document {
    const KIND: DataKind = DataKind::Graph;
    const FORMATS: fn() -> Vec<&'static str> = graph::import::formats;

    fn read(data: &Datasets, progress: &Progress) -> Result<Self> {
        let source = &data.sources[0];
        if let Some(second) = data.sources.get(1) {
            return Err(Error::usage("infograph shows one graph").in_file(second).remedy("Name a single file."));
        }
        Self::read(source, progress)
    }
}
