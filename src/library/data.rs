//! Data that was built in memory, and the figure that shows it.

use crate::catalog::{self, MemoryInput, ViewSpec};
use crate::error::Result;
use crate::export::{Document, Figure};
use crate::views::settings;
use std::fmt;

/// A finished trace, graph or table, from which [`Figure::from_data`] makes figures.
///
/// It cannot change, and a clone shares its content.
///
/// ```
/// # use std::time::Duration;
/// use tracescape::{Data, Figure, TraceBuilder};
///
/// let mut trace = TraceBuilder::new("One request");
/// let track = trace.track("server", "main");
/// trace.span(track, "handle", Duration::ZERO..Duration::from_millis(5))?;
/// let data: Data = trace.finish()?;
///
/// let timeline = Figure::from_data("timeline", &data, &[])?;
/// let flame_graph = Figure::from_data("flame", &data, &[])?;
/// # Ok::<(), tracescape::Error>(())
/// ```
#[derive(Clone)]
pub struct Data(pub(super) MemoryInput);

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Data").field("title", &self.0.title).finish_non_exhaustive()
    }
}

impl Figure {
    /// Shows data that was built in memory in the view of that name. `settings` are as for [`Figure::new`].
    ///
    /// | Data | Views |
    /// |---|---|
    /// | A trace | `timeline`, `flame`, `stack` |
    /// | A graph | `infograph`, `dynamics` |
    /// | A table | Any view that would read the same columns from a CSV file |
    ///
    /// Such a figure differs from that of a file in two ways. It refuses the settings that say how to read a file,
    /// such as `format` and `encoding`, except that a table takes `column` and `date-order`. And it cannot be saved as
    /// a view file, which would have to name its input.
    ///
    /// ```
    /// use tracescape::{Figure, GraphBuilder};
    ///
    /// let mut graph = GraphBuilder::undirected("Roads");
    /// let [bern, basel] = ["Bern", "Basel"].map(|name| graph.vertex(name));
    /// graph.weighted_edge(bern, basel, 98.0)?;
    /// let mut figure = Figure::from_data("dynamics", &graph.finish()?, &[("source", "Basel")])?;
    /// assert!(figure.set("format", "dot").is_err());
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn from_data(view: &str, data: &Data, settings: &[(&str, &str)]) -> Result<Self> {
        let spec = ViewSpec { memory: Some(data.0.clone()), ..ViewSpec::new(catalog::kind(view)?, Vec::new()) };
        Self::load_with(Document::new(spec, settings::defaults()), settings)
    }
}
