//! What the view computes from a trace, and keeps: clusters, bars, flows and instants.

mod bar;
mod bars;
mod clustering;
mod line_bar;
mod sampling;
mod stored_bars;
mod strip;

pub(super) use bars::{BarChoice, BarScene, Bars, NO_BAR, chosen_bars};
pub(super) use clustering::{CLUSTER, Facts as ClusterFacts, Grouping, SPECK_COLOR, level_text};
pub(super) use stored_bars::store_bars;

use super::settings::Settings;
use crate::error::{Error, Result};
use crate::jobs::{Effort, Latest, Progress};
use crate::trace::analysis::find::position_of;
use crate::trace::analysis::flows::{Causes, FlowIndex};
use crate::trace::analysis::instants::Instants;
use crate::trace::model::{ElementId, Trace};
use clustering::Clustering;
use std::sync::Arc;

/// A clone shares what is finished, and none of the running jobs.
#[derive(Default, Clone)]
pub(super) struct Analysis {
    pub clustering: Clustering,
    /// The position of the selected element, by its id.
    position: Latest<u32, Option<usize>>,
    causes: Latest<u32, Causes>,
    flows: Latest<(), FlowIndex>,
    instants: Latest<(), Instants>,
    /// Why the last job in the background failed.
    pub fault: Option<String>,
}

/// Fails if a setting names an element that `trace` does not have.
pub(super) fn check_ids(trace: &Trace, settings: &Settings) -> Result<()> {
    for (flag, id) in [("element", settings.element), ("waited-for", settings.waited_for)] {
        if let Some(id) = id.filter(|&id| id as usize >= trace.len()) {
            let remedy = format!("Give an id from 0 to {}.", trace.len() - 1);
            return Err(Error::new(format!("--{flag} is {id}, and there is no such element")).remedy(remedy));
        }
    }
    Ok(())
}

impl Analysis {
    /// Works toward what the settings ask for. Returns whether it is there.
    pub fn poll_or_start(&mut self, trace: &Arc<Trace>, settings: &Settings, effort: Effort) -> Result<bool> {
        let is_found = for_element(&mut self.position, trace, settings.element, effort, position_of)?;
        let has_causes = for_element(&mut self.causes, trace, settings.waited_for, effort, Causes::of)?;
        Ok(self.clustering.poll_or_start(trace, settings, effort)? && is_found && has_causes)
    }

    /// Spares the search for an element that was picked by its position.
    pub fn know_position(&mut self, id: u32, position: usize) {
        _ = self.position.poll_or_start(id, Effort::Now(&Progress::default()), move |_| Ok(Some(position)));
    }

    /// None until it is found.
    pub fn position(&self, id: u32) -> Option<usize> {
        **self.position.value().filter(|_| self.position.answers(&id))?
    }

    pub fn causes(&self) -> Option<&Arc<Causes>> {
        self.causes.value()
    }

    /// It is built when it is first asked for, and is None until then.
    pub fn flow_index(&mut self, trace: &Arc<Trace>, effort: Effort) -> Result<Option<Arc<FlowIndex>>> {
        let trace = trace.clone();
        self.flows.poll_or_start((), effort, move |progress| FlowIndex::of(&trace, &trace.flows, progress))?;
        Ok(self.flows.value().cloned())
    }

    /// Likewise.
    pub fn instants(&mut self, trace: &Arc<Trace>, effort: Effort) -> Result<Option<Arc<Instants>>> {
        let trace = trace.clone();
        self.instants.poll_or_start((), effort, move |_| Instants::of(&trace))?;
        Ok(self.instants.value().cloned())
    }
}

/// Keeps `latest` at what `work` gives for the element `id`. Returns whether it is there.
fn for_element<T: Send + 'static>(
    latest: &mut Latest<u32, T>,
    trace: &Arc<Trace>,
    id: Option<u32>,
    effort: Effort,
    work: fn(&Trace, ElementId, &Progress) -> Result<T>,
) -> Result<bool> {
    let Some(id) = id else { return Ok(latest.forget()) };
    let trace = trace.clone();
    latest.cancel_if(|&running| running != id);
    latest.poll_or_start(id, effort, move |progress| work(&trace, ElementId(id), progress))
}
