//! A job on threads of its own, so that the window stays responsive.
//!
//! Drawing uses rayon's global pool. A job that shared it could keep a frame waiting for seconds, since rayon does not
//! interrupt work that has begun. So each job gets a pool to itself, which also keeps one job from holding up another.
//! Where there are no threads, a job is deferred, and the first poll runs it to its end.

use super::Progress;
use crate::error::{Error, Result};
use crate::platform::Instant;
use crate::platform::threads::Worker;
use std::marker::PhantomData;
use std::time::Duration;

/// Dropping a task cancels it.
pub(crate) struct Task<T> {
    progress: Progress,
    began: Instant,
    worker: Option<Worker>,
    outcome: PhantomData<fn() -> T>,
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
        let progress = Progress::default();
        let shared = progress.clone();
        let worker = Some(Worker::start(Box::new(move || Box::new(work(&shared)))));
        Self { progress, began: Instant::now(), worker, outcome: PhantomData }
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    pub fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    /// The outcome, once, when the job has ended.
    pub fn poll(&mut self) -> Option<Result<T>> {
        self.worker.take_if(|worker| !worker.is_running()).map(join)
    }

    /// Like `poll`, but a cancelled job is given up at once, since it may take a while to notice.
    pub fn poll_unless_cancelled(&mut self) -> Option<Result<T>> {
        self.progress.check().err().map(Err).or_else(|| self.poll())
    }

    pub fn wait(mut self) -> Result<T> {
        self.worker.take().map_or_else(|| Err(Error::cancelled()), join)
    }
}

fn join<T: 'static>(worker: Worker) -> Result<T> {
    match worker.join().and_then(|outcome| outcome.downcast().ok()) {
        Some(outcome) => *outcome,
        None => Err(Error::system("a background job crashed").remedy("This is a bug; please report it.")),
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        if self.worker.is_some() {
            self.progress.cancel();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::{Arc, RwLock, mpsc};

    #[test]
    fn a_job_that_blocks_all_its_threads_leaves_the_global_pool_free() {
        let gate = Arc::new(RwLock::new(()));
        let closed = gate.write().unwrap();
        let (report_blocked, blocked) = mpsc::channel();
        let jobs_gate = gate.clone();
        let task = Task::spawn(move |_| {
            rayon::broadcast(|_| {
                _ = report_blocked.send(());
                drop(jobs_gate.read());
            });
            Ok(())
        });
        blocked.iter().take(rayon::current_num_threads()).for_each(drop);

        let (report_drawn, drawn) = mpsc::channel();
        rayon::spawn(move || _ = report_drawn.send(()));
        assert!(drawn.recv_timeout(Duration::from_secs(300)).is_ok());
        drop(closed);
        task.wait().unwrap();
    }

    #[test]
    fn without_threads_a_job_runs_when_it_is_polled() {
        crate::platform::threads::SWITCHED_OFF.set(true);
        let (report, runs) = mpsc::channel();
        let spawn = || {
            let report = report.clone();
            Task::spawn(move |_| Ok(report.send(std::thread::current().id()).is_ok()))
        };
        drop(spawn());
        let mut task = spawn();
        assert!(runs.try_recv().is_err());
        assert!(task.poll().unwrap().unwrap() && task.poll().is_none());
        assert!(spawn().wait().unwrap());
        assert_eq!(Vec::from_iter(runs.try_iter()), [std::thread::current().id(); 2]);
        assert!(Task::<()>::spawn(|_| panic!("on purpose")).wait().unwrap_err().to_string().contains("crashed"));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_job_is_nicer_than_its_owner() {
        // SAFETY: `nice` touches no memory, and 0 changes nothing.
        let niceness = || unsafe { libc::nice(0) };
        let own = niceness();
        assert_eq!(Task::spawn(move |_| Ok(niceness())).wait().unwrap(), (own + 5).min(19));
        assert_eq!(niceness(), own);
    }
}
