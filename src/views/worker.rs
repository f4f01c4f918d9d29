//! Keeps a slow result in step with the settings, without making the window wait for it.

use super::{Settings, Status};
use crate::error::{Error, Result};
use crate::jobs::{Progress, Task};
use std::sync::Arc;
use std::time::{Duration, Instant};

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

/// Stands for the latest result, which lags behind the settings while a job runs.
pub(crate) struct Worker<D: Derived> {
    pub input: Arc<D::Input>,
    result: Arc<D>,
    /// The last settings that `result` was right for.
    served: D::Settings,
    job: Option<Job<D>>,
    refusal: Option<Error>,
}

struct Job<D: Derived> {
    wanted: D::Settings,
    task: Task<D>,
    began: Instant,
}

impl<D: Derived> std::ops::Deref for Worker<D> {
    type Target = D;

    fn deref(&self) -> &D {
        &self.result
    }
}

impl<D: Derived> Worker<D> {
    pub fn new(input: D::Input, settings: &D::Settings, progress: &Progress) -> Result<Self> {
        let input = Arc::new(input);
        let result = Arc::new(D::derive(&input, None, settings, progress)?);
        Ok(Self { input, result, served: settings.clone(), job: None, refusal: None })
    }

    /// A copy that shares the result, but not the job.
    pub fn fork(&self) -> Self {
        Self {
            input: self.input.clone(),
            result: self.result.clone(),
            served: self.served.clone(),
            job: None,
            refusal: None,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    /// Brings the result up to date before it returns. Returns the old result if there is a new one.
    pub fn finish(&mut self, settings: &D::Settings, progress: &Progress) -> Result<Option<Arc<D>>> {
        self.job = None;
        let is_outdated = !D::alike(&self.served, settings);
        let fresh = is_outdated.then(|| D::derive(&self.input, Some(&self.result), settings, progress)).transpose()?;
        Ok(self.serve(settings, fresh))
    }

    /// For every frame of the window. Returns the old result when a new one arrives. Settings that fail, or whose job
    /// is cancelled, are taken back.
    pub fn follow(&mut self, settings: &mut D::Settings, context: &egui::Context) -> Option<Arc<D>> {
        if D::alike(&self.served, settings) {
            self.job = None;
            return self.serve(settings, None);
        }
        self.job.take_if(|job| !D::alike(&job.wanted, settings));
        let job = self.job.get_or_insert_with(|| {
            let (input, earlier, wanted) = (self.input.clone(), self.result.clone(), settings.clone());
            let task = Task::spawn(move |progress| D::derive(&input, Some(&earlier), &wanted, progress));
            Job { wanted: settings.clone(), task, began: Instant::now() }
        });
        // On a software adapter, each frame takes the processor from the job.
        context.request_repaint_after_secs(if job.began.elapsed() < SHORT_JOB { 0.02 } else { 0.1 });
        // A cancelled job may take a while to notice.
        let outcome = job.task.progress().check().err().map(Err).or_else(|| job.task.poll())?;
        self.job = None;
        match outcome {
            Ok(fresh) => self.serve(settings, Some(fresh)),
            Err(error) => {
                (*settings, self.refusal) = (self.served.clone(), Some(error));
                None
            }
        }
    }

    fn serve(&mut self, settings: &D::Settings, fresh: Option<D>) -> Option<Arc<D>> {
        self.served.clone_from(settings);
        fresh.map(|fresh| std::mem::replace(&mut self.result, Arc::new(fresh)))
    }

    /// For a change that the view found wrong by itself.
    pub fn refuse(&mut self, error: Error) {
        self.refusal = Some(error);
    }

    pub fn status(&mut self) -> Status {
        let long_job = self.job.as_ref().filter(|job| job.began.elapsed() >= SHORT_JOB);
        Status { job: long_job.map(|job| job.task.progress().clone()), refusal: self.refusal.take() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::views::{Look, settings::from_flags};
    use std::sync::{Mutex, mpsc};

    /// The scale, once the input lets it through. A scale of 3 is refused.
    struct Gated(Option<f64>);

    impl Derived for Gated {
        type Input = Mutex<mpsc::Receiver<()>>;
        type Settings = Look;

        fn alike(one: &Look, other: &Look) -> bool {
            one.scale == other.scale
        }

        fn derive(gate: &Arc<Self::Input>, _: Option<&Self>, look: &Look, _: &Progress) -> Result<Self> {
            gate.lock().unwrap().recv().map_err(Error::new)?;
            if look.scale == Some(3.0) { Err(Error::new("not 3")) } else { Ok(Self(look.scale)) }
        }
    }

    #[test]
    fn the_old_result_stays_until_the_new_one_is_there_and_a_failure_takes_the_settings_back() {
        let ((open, gate), context, mut look) = (mpsc::channel(), egui::Context::default(), from_flags::<Look>(&[]));
        open.send(()).unwrap();
        let mut worker = Worker::<Gated>::new(Mutex::new(gate), &look, &Progress::default()).unwrap();
        for (scale, before, is_refused) in [(2.0, None, false), (3.0, Some(2.0), true)] {
            look.scale = Some(scale);
            assert!(worker.follow(&mut look, &context).is_none() && worker.is_busy());
            assert_eq!(worker.0, before);
            open.send(()).unwrap();
            while worker.is_busy() {
                worker.follow(&mut look, &context);
            }
            assert_eq!((worker.0, look.scale, worker.status().refusal.is_some()), (Some(2.0), Some(2.0), is_refused));
        }

        look.scale = Some(4.0);
        worker.follow(&mut look, &context);
        worker.job.as_ref().unwrap().task.progress().cancel();
        worker.follow(&mut look, &context);
        assert_eq!((worker.is_busy(), look.scale), (false, Some(2.0)));
    }
}
