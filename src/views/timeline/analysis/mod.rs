//! Clusters, bars and the selected time range, as the view keeps, draws and controls them.

mod bar;
mod bars;
mod clustering;
mod line_bar;
mod sampling;
mod stored_bars;
mod strip;

pub(super) use bars::{BarScene, Bars, NO_BAR, bar_name, chosen_bars};
pub(super) use clustering::{CLUSTER, Facts as ClusterFacts, Grouping, SPECK_COLOR, level_text};
pub(super) use stored_bars::store_bars;

use super::settings::Settings;
use crate::error::Result;
use crate::jobs::{Effort, Latest};
use crate::trace::analysis::metrics::Summary;
use crate::trace::model::{Bounds, Trace};
use clustering::Clustering;
use std::sync::Arc;

/// A clone shares what is finished, and none of the running jobs.
#[derive(Default, Clone)]
pub(super) struct Analysis {
    pub clustering: Clustering,
    selection: Latest<Bounds, Summary>,
    /// Why the last job in the background failed.
    pub fault: Option<String>,
}

impl Analysis {
    /// Works toward the clusters and the summary that the settings ask for. Returns whether they are there.
    pub fn poll_or_start(
        &mut self,
        trace: &Arc<Trace>,
        settings: &Settings,
        selected: Option<Bounds>,
        effort: Effort,
    ) -> Result<bool> {
        let is_summed_up = match selected {
            Some(window) => {
                let trace = trace.clone();
                self.selection
                    .poll_or_start(window, effort, move |progress| Summary::of_range(&trace, window, progress))?
            }
            None => self.selection.forget(),
        };
        Ok(self.clustering.poll_or_start(trace, settings, effort)? && is_summed_up)
    }

    pub fn selection(&self) -> Option<&Summary> {
        self.selection.value().map(Arc::as_ref)
    }
}
