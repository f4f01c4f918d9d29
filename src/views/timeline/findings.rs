//! A trace's findings, looked for once and only when they are wanted.

use super::state::{FindingSearch, Timeline};

use crate::format;
use crate::jobs::{Effort, Progress};
use crate::trace::analysis::findings::{self, Finding, FindingKind};
use serde::Serialize;
use std::sync::PoisonError;

/// The search reads every element several times, and a pack of a billion must still open at once.
const MOST_SEARCHED_UNASKED: usize = 30_000_000;

/// A finding as `--json` gives it. The ranges are as `--time` and `--callout` take them.
#[derive(Serialize)]
pub(super) struct FindingFact {
    kind: FindingKind,
    text: String,
    time: String,
    offsets: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    element: Option<u32>,
}

impl Timeline {
    /// Whether the trace is so large that findings are looked for only on request, and there is none.
    pub(super) fn skips_findings(&self) -> bool {
        self.trace.len() > MOST_SEARCHED_UNASKED && !self.settings.findings
    }

    /// Waits for them.
    pub(super) fn findings(&self) -> Vec<Finding> {
        let mut search = self.finding_search.lock().unwrap_or_else(PoisonError::into_inner);
        // If the job in the background has crashed, the search is simply made here.
        _ = search.wait();
        self.look_for_findings(&mut search, Effort::Now(&Progress::default())).unwrap_or_default()
    }

    /// Starts the search in the background. None while it runs.
    pub(super) fn poll_findings(&self) -> Option<Vec<Finding>> {
        self.look_for_findings(&mut *self.finding_search.try_lock().ok()?, Effort::Background)
    }

    fn look_for_findings(&self, search: &mut FindingSearch, effort: Effort) -> Option<Vec<Finding>> {
        if self.skips_findings() {
            return Some(Vec::new());
        }
        let trace = self.trace.clone();
        _ = search.poll_or_start((), effort, move |progress| Ok(findings::find(&trace, progress)));
        search.value().map(|outcome| outcome.as_deref().unwrap_or_default().to_vec())
    }

    /// None if they have been found, or may still be.
    pub(super) fn why_no_findings(&self) -> Option<String> {
        if self.skips_findings() {
            return Some("in more than 30 million elements, findings are looked for only with --findings".to_owned());
        }
        let search = self.finding_search.try_lock().ok()?;
        search.value()?.as_deref().err().map(|error| format!("the findings are missing: {error}"))
    }

    pub(super) fn finding_facts(&self) -> Vec<FindingFact> {
        let info = &self.trace.info;
        let range = |from, to, places| format!("{}..{}", format::decimal(from, places), format::decimal(to, places));
        let fact = |Finding { kind, text, place, element, .. }| FindingFact {
            kind,
            text,
            time: range(place.start, place.end, info.clock.places()),
            offsets: range(place.low, place.high, info.offsets.places()),
            element: element.map(|id| id.0),
        };
        self.findings().into_iter().map(fact).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;
    use crate::views::settings::defaults;

    #[test]
    fn a_copy_takes_the_answer_of_the_search_that_is_running() {
        let trace = read("start,end,lane,name\n0,9,a,load\n").unwrap();
        let timeline = Timeline::new(String::new(), trace, defaults()).unwrap();
        let mut planted = findings::find(&timeline.trace, &Progress::default()).unwrap();
        planted[0].text = "from the background".to_owned();
        let job = move |_: &Progress| Ok(Ok(planted));
        timeline.finding_search.lock().unwrap().poll_or_start((), Effort::Background, job).unwrap();
        assert_eq!(timeline.copy().findings()[0].text, "from the background");
        assert_eq!(timeline.poll_findings().unwrap()[0].text, "from the background");
    }
}
