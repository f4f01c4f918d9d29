//! Ties a `jobs::Latest` to a view's settings: the settings are its question, and are taken back if they fail.

use super::{Settings, Status};
use crate::error::{Error, Result};
use crate::jobs::{Effort, Latest, Progress};
use std::sync::Arc;
use std::time::Duration;

/// The progress of a shorter job would only flicker.
const SHORT_JOB: Duration = Duration::from_millis(300);

/// Something worked out from the data and the settings.
pub(crate) trait Derived: Sized + Send + Sync + 'static {
    type Input: Send + Sync + 'static;
    type Settings: Settings;

    /// Whether both settings give the same result, as when they differ only in the camera.
    fn alike(one: &Self::Settings, other: &Self::Settings) -> bool;

    /// It may reuse parts of `earlier`.
    fn derive(
        input: &Arc<Self::Input>,
        earlier: Option<&Self>,
        settings: &Self::Settings,
        progress: &Progress,
    ) -> Result<Self>;
}

/// Settings that are equal if they give the same result.
struct Question<D: Derived>(D::Settings);

impl<D: Derived> PartialEq for Question<D> {
    fn eq(&self, other: &Self) -> bool {
        D::alike(&self.0, &other.0)
    }
}

impl<D: Derived> Clone for Question<D> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Stands for the latest result, which lags behind the settings while a job runs.
pub(crate) struct BackgroundValue<D: Derived> {
    pub input: Arc<D::Input>,
    /// It has a value from the start.
    latest: Latest<Question<D>, D>,
    /// The last settings that the result was right for.
    served: D::Settings,
    refusal: Option<Error>,
}

impl<D: Derived> std::ops::Deref for BackgroundValue<D> {
    type Target = D;

    fn deref(&self) -> &D {
        self.latest.value().expect("`new` derives the first result")
    }
}

impl<D: Derived> BackgroundValue<D> {
    pub fn new(input: D::Input, settings: &D::Settings, progress: &Progress) -> Result<Self> {
        let mut worker =
            Self { input: Arc::new(input), latest: Latest::default(), served: settings.clone(), refusal: None };
        worker.finish(settings, progress)?;
        Ok(worker)
    }

    /// A copy that shares the result, but not the job.
    pub fn fork(&self) -> Self {
        Self { input: self.input.clone(), latest: self.latest.clone(), served: self.served.clone(), refusal: None }
    }

    pub fn is_busy(&self) -> bool {
        self.latest.task().is_some()
    }

    /// Brings the result up to date before it returns. Returns the old result if there is a new one.
    pub fn finish(&mut self, settings: &D::Settings, progress: &Progress) -> Result<Option<Arc<D>>> {
        self.update(settings, Effort::Now(progress))
    }

    /// For every frame of the window. Returns the old result when a new one arrives. Settings that fail, or whose job
    /// is cancelled, are taken back.
    pub fn follow(&mut self, settings: &mut D::Settings, context: &egui::Context) -> Option<Arc<D>> {
        let outcome = self.update(settings, Effort::Background);
        if let Some(task) = self.latest.task() {
            // On a software adapter, each frame takes the processor from the job.
            context.request_repaint_after_secs(if task.elapsed() < SHORT_JOB { 0.02 } else { 0.1 });
        }
        outcome.unwrap_or_else(|error| {
            settings.clone_from(&self.served);
            self.refusal = Some(error);
            context.request_repaint();
            None
        })
    }

    fn update(&mut self, settings: &D::Settings, effort: Effort) -> Result<Option<Arc<D>>> {
        let question = Question(settings.clone());
        self.latest.cancel_if(|running| *running != question);
        let old = self.latest.value().cloned();
        let derive = {
            let input = self.input.clone();
            let earlier = old.clone();
            let settings = settings.clone();
            move |progress: &Progress| D::derive(&input, earlier.as_deref(), &settings, progress)
        };
        if self.latest.poll_or_start(question, effort, derive)? {
            self.served.clone_from(settings);
        }
        Ok(old.filter(|old| !std::ptr::eq::<D>(&raw const **old, &raw const **self)))
    }

    /// For a change that the view found wrong by itself.
    pub fn refuse(&mut self, error: Error) {
        self.refusal = Some(error);
    }

    pub fn status(&mut self) -> Status {
        let long_job = self.latest.task().filter(|task| task.elapsed() >= SHORT_JOB);
        Status { job: long_job.map(|task| task.progress().clone()), refusal: self.refusal.take() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::views::{OutputStyle, settings::from_flags};
    use std::sync::{Mutex, mpsc};

    /// The scale, once the input lets it through. A scale of 3 is refused.
    struct Gated(Option<f64>);

    impl Derived for Gated {
        type Input = Mutex<mpsc::Receiver<()>>;
        type Settings = OutputStyle;

        fn alike(one: &OutputStyle, other: &OutputStyle) -> bool {
            one.scale == other.scale
        }

        fn derive(gate: &Arc<Self::Input>, _: Option<&Self>, style: &OutputStyle, _: &Progress) -> Result<Self> {
            gate.lock().unwrap().recv().map_err(Error::new)?;
            if style.scale == Some(3.0) { Err(Error::new("not 3")) } else { Ok(Self(style.scale)) }
        }
    }

    #[test]
    fn the_old_result_stays_until_the_new_one_is_there_and_a_failure_takes_the_settings_back() {
        let (open, gate) = mpsc::channel();
        let context = egui::Context::default();
        let mut style = from_flags::<OutputStyle>(&[]);
        open.send(()).unwrap();
        let mut worker = BackgroundValue::<Gated>::new(Mutex::new(gate), &style, &Progress::default()).unwrap();
        for (scale, before, is_refused) in [(2.0, None, false), (3.0, Some(2.0), true)] {
            style.scale = Some(scale);
            assert!(worker.follow(&mut style, &context).is_none() && worker.is_busy());
            assert_eq!(worker.0, before);
            open.send(()).unwrap();
            while worker.is_busy() {
                worker.follow(&mut style, &context);
            }
            assert_eq!((worker.0, style.scale, worker.status().refusal.is_some()), (Some(2.0), Some(2.0), is_refused));
        }

        style.scale = Some(4.0);
        worker.follow(&mut style, &context);
        worker.latest.progress().unwrap().cancel();
        worker.follow(&mut style, &context);
        assert_eq!((worker.is_busy(), style.scale), (false, Some(2.0)));
    }
}
