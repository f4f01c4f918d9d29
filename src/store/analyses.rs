//! One cache for all slow work, with its progress and its errors.
//!
//! An analysis keeps the answer to the last question that it was asked. A view asks in every frame, with everything
//! that the answer depends on as the question. If that has changed, a job starts, and the older answer serves until it
//! ends. A job that nobody has asked for in a frame is cancelled. For an export, the same calls do the work at once,
//! so a view needs no second path.

use crate::error::{Error, Result};
use crate::jobs::{Progress, Task};
use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;
use std::time::Duration;

/// A job for an outdated question may run this long, so that quick answers keep coming while a slider is dragged.
const USUAL_PATIENCE: Duration = Duration::from_millis(200);
/// The progress of a shorter job would only flicker.
const SHORT_JOB: Duration = Duration::from_millis(300);

/// Tells the panes apart, also after some have been closed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct PaneId(pub u32);

/// Whether the caller can wait.
#[derive(Clone, Default)]
pub(crate) enum Effort {
    /// Does the work before it answers.
    Wait(Progress),
    /// Starts a job, or looks whether it has ended.
    Background,
    /// Gives the answers that are there, and starts nothing.
    #[default]
    Look,
}

/// Names a kind of slow work, and says how it is run.
#[derive(Clone, Copy)]
pub(crate) struct Analysis {
    /// As in "Could not finish the search".
    name: &'static str,
    instance: u64,
    is_shared: bool,
    is_on_device: bool,
    is_refusable: bool,
    is_at_once: bool,
    may_start: bool,
    patience: Duration,
}

impl Analysis {
    pub const fn new(name: &'static str) -> Self {
        Self {
            name,
            instance: 0,
            is_shared: false,
            is_on_device: false,
            is_refusable: false,
            is_at_once: false,
            may_start: true,
            patience: USUAL_PATIENCE,
        }
    }

    /// All panes ask the same question, and get one answer. Otherwise each pane has its own.
    pub const fn shared(self) -> Self {
        Self { is_shared: true, ..self }
    }

    /// The answer holds GPU resources, so a copy of the store does not get it.
    pub const fn on_device(self) -> Self {
        Self { is_on_device: true, ..self }
    }

    /// The view takes back the change that asked for it if it fails. So the user is offered to cancel it.
    pub const fn refusable(self) -> Self {
        Self { is_refusable: true, ..self }
    }

    /// A job runs to its end although its question is outdated. This suits work that cannot be interrupted.
    pub const fn always_finished(self) -> Self {
        Self { patience: Duration::MAX, ..self }
    }

    /// For work that is known to be quick, which even the window waits for.
    pub const fn at_once(self, is_at_once: bool) -> Self {
        Self { is_at_once, ..self }
    }

    /// In the window, a job starts only with `may_start`, as when the camera rests.
    pub const fn only_if(self, may_start: bool) -> Self {
        Self { may_start, ..self }
    }

    /// One of several that are wanted at the same time, such as the bars of a timeline.
    pub fn of(self, instance: impl Hash) -> Self {
        Self { instance: rustc_hash::FxBuildHasher.hash_one((self.instance, instance)), ..self }
    }
}

/// A part of a question that is equal only to itself, which spares comparing its content.
#[derive(Clone)]
pub(crate) struct Same<T>(pub Arc<T>);

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

pub(crate) struct Answer<A: ?Sized> {
    /// It may be that of an earlier question.
    pub latest: Option<Arc<A>>,
    pub is_current: bool,
    /// Whether the job for this question has failed or was cancelled. The store has reported that.
    pub has_failed: bool,
    /// Of the job that is running.
    pub progress: Option<Progress>,
}

impl<A> Answer<A> {
    pub fn current(self) -> Option<Arc<A>> {
        self.latest.filter(|_| self.is_current)
    }
}

/// Something that went wrong in the background.
pub(crate) struct Failure {
    pub title: String,
    pub error: Error,
}

/// How the work in the background is coming along.
#[derive(Default)]
pub(crate) struct Status {
    /// The long jobs that the user may cancel.
    pub refusable: Vec<Progress>,
    /// The names of the other long jobs.
    pub running: Vec<&'static str>,
}

type Erased = Arc<dyn Any + Send + Sync>;
type Work = Box<dyn FnOnce(&Progress) -> Result<Erased> + Send>;

/// The state of one analysis. Each part comes with its question.
struct Slot {
    analysis: Analysis,
    pane: Option<PaneId>,
    types: TypeId,
    done: Option<(Erased, Erased)>,
    running: Option<(Erased, Task<Erased>)>,
    /// It is kept so that the job is not tried again in every frame.
    failed: Option<Erased>,
    was_asked: bool,
    /// Whether the present asker was left without the answer.
    is_missed: bool,
}

#[derive(Default)]
struct State {
    slots: Vec<Slot>,
    asker: PaneId,
    effort: Effort,
    /// The first error of the present asker, if that waits.
    error: Option<Error>,
    /// Whether some asker was left waiting in this frame, or an answer has come in the middle of it.
    needs_frame: bool,
    failures: Vec<Failure>,
}

/// A clone has the finished answers, and none of the jobs.
#[derive(Default)]
pub(crate) struct Analyses(RefCell<State>);

impl Analyses {
    /// Says who asks from now on, and whether they wait.
    pub fn begin(&self, asker: PaneId, effort: Effort) {
        let state = &mut *self.0.borrow_mut();
        state.asker = asker;
        state.effort = effort;
        state.error = None;
        state.slots.iter_mut().for_each(|slot| slot.is_missed = false);
    }

    /// The first error since `begin`, for an asker that waits. Those of others go to `take_failures`.
    pub fn check(&self) -> Result<()> {
        self.0.borrow_mut().error.take().map_or(Ok(()), Err)
    }

    /// Whether an answer that a picture needs was missing since `begin`.
    pub fn is_incomplete(&self) -> bool {
        self.0.borrow().slots.iter().any(|slot| slot.is_missed && !slot.analysis.is_refusable)
    }

    /// That of the asker, for work that it does by itself.
    pub fn progress(&self) -> Progress {
        if let Effort::Wait(progress) = &self.0.borrow().effort { progress.clone() } else { Progress::default() }
    }

    /// `work` must depend on nothing that changes but `question`.
    pub fn ask<Q: PartialEq + Send + Sync + 'static, A: Send + Sync + 'static>(
        &self,
        analysis: Analysis,
        question: Q,
        work: impl FnOnce(&Progress) -> Result<A> + Send + 'static,
    ) -> Answer<A> {
        let question = Arc::new(question);
        let is_asked = |other: &Erased| other.downcast_ref() == Some(&*question);
        let work: Work = Box::new(|progress| Ok(Arc::new(work(progress)?)));
        let Answer { latest, is_current, has_failed, progress } =
            self.0.borrow_mut().ask(analysis, TypeId::of::<(Q, A)>(), question.clone(), &is_asked, work);
        Answer { latest: latest.and_then(|value| value.downcast().ok()), is_current, has_failed, progress }
    }

    /// For a change that a view has found wrong by itself, and has taken back.
    pub fn refuse(&self, error: Error) {
        self.0.borrow_mut().report(Analysis::new("").refusable(), error);
    }

    /// Cancels the jobs that nobody has asked for since the last frame. Returns how soon another frame is needed.
    pub fn end_frame(&self) -> Option<Duration> {
        let state = &mut *self.0.borrow_mut();
        for slot in &mut state.slots {
            if !std::mem::take(&mut slot.was_asked) {
                slot.running = None;
                slot.failed = None;
            }
        }
        let youngest = state.slots.iter().filter_map(|slot| slot.running.as_ref()).map(|(_, job)| job.elapsed()).min();
        // On a software adapter, each frame takes the processor from the jobs.
        let wait = if youngest.is_some_and(|age| age >= SHORT_JOB) { 150 } else { 20 };
        std::mem::take(&mut state.needs_frame).then_some(Duration::from_millis(wait))
    }

    pub fn status(&self) -> Status {
        let mut status = Status::default();
        for Slot { analysis, running, .. } in &self.0.borrow().slots {
            match running.as_ref().filter(|(_, job)| job.elapsed() >= SHORT_JOB) {
                Some((_, job)) if analysis.is_refusable => status.refusable.push(job.progress().clone()),
                Some(_) if !status.running.contains(&analysis.name) => status.running.push(analysis.name),
                _ => {}
            }
        }
        status
    }

    /// Each is given once. What the user has cancelled is no news to them.
    pub fn take_failures(&self) -> Vec<Failure> {
        std::mem::take(&mut self.0.borrow_mut().failures)
    }

    pub fn forget_pane(&self, pane: PaneId) {
        self.0.borrow_mut().slots.retain(|slot| slot.pane != Some(pane));
    }
}

impl Clone for Analyses {
    fn clone(&self) -> Self {
        let state = self.0.borrow();
        let kept = state.slots.iter().filter(|slot| !slot.analysis.is_on_device);
        let slots = kept.map(|slot| Slot { done: slot.done.clone(), running: None, failed: None, ..*slot }).collect();
        Self(RefCell::new(State { slots, ..State::default() }))
    }
}

impl State {
    /// It is not generic, since every analysis in the program would get a copy of it.
    fn ask(
        &mut self,
        analysis: Analysis,
        types: TypeId,
        question: Erased,
        is_asked: &dyn Fn(&Erased) -> bool,
        work: Work,
    ) -> Answer<dyn Any + Send + Sync> {
        let effort = match &self.effort {
            Effort::Background if analysis.is_at_once => Effort::Wait(Progress::default()),
            effort => effort.clone(),
        };
        let index = self.slot(analysis, types);
        let slot = &mut self.slots[index];
        let is_answered = |slot: &Slot| slot.done.as_ref().is_some_and(|(answered, _)| is_asked(answered));
        let mut error = None;
        if !matches!(effort, Effort::Look) {
            let waits = matches!(effort, Effort::Wait(_));
            slot.was_asked = true;
            slot.failed.take_if(|failed| matches!(self.effort, Effort::Wait(_)) || !is_asked(failed));
            let is_needless = is_answered(slot);
            slot.running.take_if(|(running, job)| {
                is_needless || (!is_asked(running) && (waits || job.elapsed() > analysis.patience))
            });
            if let Some((asked, outcome)) = slot.collect(waits) {
                self.needs_frame = true;
                error = slot.keep(asked, outcome, is_asked);
            }
        }
        if !is_answered(slot) && slot.running.is_none() && slot.failed.is_none() {
            match effort {
                Effort::Wait(progress) => error = slot.keep(question, work(&progress), is_asked),
                Effort::Background if analysis.may_start => slot.running = Some((question, Task::spawn(work))),
                _ => {}
            }
        }
        let answer = Answer {
            latest: slot.done.as_ref().map(|(_, value)| value.clone()),
            is_current: is_answered(slot),
            has_failed: slot.failed.as_ref().is_some_and(is_asked),
            progress: slot.running.as_ref().map(|(_, job)| job.progress().clone()),
        };
        slot.is_missed = !answer.is_current && !answer.has_failed && matches!(self.effort, Effort::Background);
        self.needs_frame |= slot.is_missed;
        error.into_iter().for_each(|error| self.report(analysis, error));
        answer
    }

    fn slot(&mut self, analysis: Analysis, types: TypeId) -> usize {
        let pane = (!analysis.is_shared).then_some(self.asker);
        let is_own = |slot: &Slot| {
            let Analysis { name, instance, .. } = slot.analysis;
            slot.types == types && slot.pane == pane && instance == analysis.instance && name == analysis.name
        };
        self.slots.iter().position(is_own).unwrap_or_else(|| {
            self.slots.push(Slot {
                analysis,
                pane,
                types,
                done: None,
                running: None,
                failed: None,
                was_asked: false,
                is_missed: false,
            });
            self.slots.len() - 1
        })
    }

    fn report(&mut self, analysis: Analysis, error: Error) {
        self.needs_frame = true;
        if matches!(self.effort, Effort::Wait(_)) {
            self.error.get_or_insert(error);
        } else if !error.is_cancelled() {
            let title = match analysis.is_refusable {
                true => "That change was not made".to_owned(),
                false => format!("Could not finish the {}", analysis.name),
            };
            self.failures.push(Failure { title, error });
        }
    }
}

impl Slot {
    /// The question and the outcome of the job, once that has ended.
    fn collect(&mut self, waits: bool) -> Option<(Erased, Result<Erased>)> {
        let polled = if waits { None } else { Some(self.running.as_mut()?.1.poll_unless_cancelled()?) };
        let (question, job) = self.running.take()?;
        Some((question, polled.unwrap_or_else(|| job.wait())))
    }

    /// Returns the error, unless its question is outdated.
    fn keep(&mut self, question: Erased, outcome: Result<Erased>, is_asked: &dyn Fn(&Erased) -> bool) -> Option<Error> {
        match outcome {
            Ok(value) => self.done = Some((question, value)),
            Err(error) if is_asked(&question) => {
                self.failed = Some(question);
                return Some(error);
            }
            Err(_) => {}
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc;

    const SEARCH: Analysis = Analysis::new("search");

    fn in_window() -> Analyses {
        let analyses = Analyses::default();
        analyses.begin(PaneId(0), Effort::Background);
        analyses
    }

    #[test]
    fn a_job_that_is_always_finished_answers_its_older_question_before_the_newest() {
        let analyses = in_window();
        let analysis = SEARCH.always_finished();
        let (open, gate) = mpsc::channel();
        assert!(analyses.ask(analysis, 1, move |_| Ok(gate.recv().unwrap())).latest.is_none());
        assert!(!analyses.ask(analysis, 2, |_| Ok("second")).is_current && analyses.is_incomplete());
        open.send("first").unwrap();
        let mut seen = Vec::new();
        while seen.last() != Some(&"third") {
            seen.extend(analyses.ask(analysis, 3, |_| Ok("third")).latest.map(|value| *value));
            seen.dedup();
        }
        assert_eq!(seen, ["first", "third"]);
    }

    #[test]
    fn a_failure_is_reported_once_under_the_name_of_its_analysis_and_not_tried_again() {
        let analyses = in_window();
        while !analyses.ask(SEARCH, 1, |_| Err::<(), _>(Error::new("damaged"))).has_failed {}
        let again = analyses.ask(SEARCH, 1, |_| Ok(()));
        assert!(again.has_failed && again.progress.is_none());
        let titles: Vec<_> = analyses.take_failures().into_iter().map(|failure| failure.title).collect();
        assert_eq!(titles, ["Could not finish the search"]);

        analyses.begin(PaneId(0), Effort::Wait(Progress::default()));
        analyses.ask(SEARCH, 2, |_| Err::<(), _>(Error::new("damaged")));
        assert!(analyses.check().is_err() && analyses.take_failures().is_empty());
    }

    #[test]
    fn a_job_that_nobody_asks_for_in_a_frame_is_cancelled() {
        let analyses = in_window();
        let (_open, gate) = mpsc::channel::<()>();
        let job = analyses.ask(SEARCH, (), move |_| Ok(gate.recv())).progress.unwrap();
        assert!(analyses.end_frame().is_some() && job.check().is_ok());
        assert!(analyses.end_frame().is_none() && job.check().is_err());
    }

    #[test]
    fn panes_and_copies_have_only_the_answers_that_are_meant_for_them() {
        let kinds = [SEARCH, SEARCH.of(1).shared(), SEARCH.of(2).on_device()];
        let analyses = Analyses::default();
        analyses.begin(PaneId(0), Effort::Wait(Progress::default()));
        kinds.iter().for_each(|&kind| assert!(analyses.ask(kind, (), |_| Ok(())).is_current));
        let known_to = |analyses: &Analyses, pane| {
            analyses.begin(PaneId(pane), Effort::Look);
            kinds.map(|kind| analyses.ask(kind, (), |_| Ok(())).is_current)
        };
        assert_eq!(known_to(&analyses, 1), [false, true, false]);
        assert_eq!(known_to(&analyses.clone(), 0), [true, true, false]);
    }
}
