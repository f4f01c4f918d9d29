//! A trace's findings, worked out once and only when they are wanted.

use crate::error::Result;
use crate::format;
use crate::jobs::{Progress, Task};
use crate::trace::analysis::findings::{self, Finding, FindingKind};
use crate::trace::model::Trace;
use serde::Serialize;
use std::sync::{Arc, OnceLock};

/// A clone shares the result, but not the job.
#[derive(Default)]
pub(super) struct Findings {
    found: Arc<OnceLock<Result<Vec<Finding>>>>,
    task: Option<Task<()>>,
}

impl Clone for Findings {
    fn clone(&self) -> Self {
        Self { found: self.found.clone(), task: None }
    }
}

/// A finding as `--json` gives it. The ranges are as `--time` and `--callout` take them.
#[derive(Serialize)]
pub(super) struct FindingFact<'a> {
    kind: FindingKind,
    text: &'a str,
    time: String,
    offsets: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    element: Option<u32>,
}

impl Findings {
    /// Waits for them.
    pub fn get(&self, trace: &Trace) -> &[Finding] {
        self.found.get_or_init(|| findings::find(trace, &Progress::default())).as_deref().unwrap_or_default()
    }

    /// Starts the search in the background. None while it runs.
    pub fn poll_or_start(&mut self, trace: &Arc<Trace>) -> Option<&[Finding]> {
        if self.found.get().is_none() && self.task.is_none() {
            let found = self.found.clone();
            let trace = trace.clone();
            self.task = Some(Task::spawn(move |progress| {
                let outcome = findings::find(&trace, progress);
                progress.check()?;
                found.get_or_init(|| outcome);
                Ok(())
            }));
        }
        self.found.get().map(|found| found.as_deref().unwrap_or_default())
    }

    /// Why there are none, if the search failed.
    pub fn warning(&self) -> Option<String> {
        self.found.get()?.as_ref().err().map(|error| format!("the findings are missing: {error}"))
    }

    pub fn facts(&self, trace: &Trace) -> Vec<FindingFact<'_>> {
        let range = |from, to, places| format!("{}..{}", format::decimal(from, places), format::decimal(to, places));
        let facts = self.get(trace).iter().map(|Finding { kind, text, place, element, .. }| FindingFact {
            kind: *kind,
            text,
            time: range(place.start, place.end, trace.info.clock.places()),
            offsets: range(place.low, place.high, trace.info.offsets.places()),
            element: element.map(|id| id.0),
        });
        facts.collect()
    }
}
