//! A job on threads of its own, so that the window stays responsive.
//!
//! Drawing uses rayon's global pool. A job that shared it could keep a frame waiting for seconds, since rayon does not
//! interrupt work that has begun. So each job gets a pool to itself, which also keeps one job from holding up another.

use super::Progress;
use crate::error::{Error, Result};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Dropping a task cancels it.
pub(crate) struct Task<T> {
    progress: Progress,
    began: Instant,
    thread: Option<JoinHandle<Result<T>>>,
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
        let progress = Progress::default();
        let shared = progress.clone();
        let thread = std::thread::spawn(move || {
            lower_priority();
            let pool = rayon::ThreadPoolBuilder::new().build();
            let pool = pool.map_err(|error| Error::system(format!("a background job cannot start: {error}")))?;
            pool.install(|| work(&shared))
        });
        Self { progress, began: Instant::now(), thread: Some(thread) }
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    pub fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    /// The outcome, once, when the job has ended.
    pub fn poll(&mut self) -> Option<Result<T>> {
        self.thread.take_if(|thread| thread.is_finished()).map(join)
    }

    /// Like `poll`, but a cancelled job is given up at once, since it may take a while to notice.
    pub fn poll_unless_cancelled(&mut self) -> Option<Result<T>> {
        self.progress.check().err().map(Err).or_else(|| self.poll())
    }

    pub fn wait(mut self) -> Result<T> {
        self.thread.take().map_or_else(|| Err(Error::cancelled()), join)
    }
}

fn join<T>(thread: JoinHandle<Result<T>>) -> Result<T> {
    let crashed = |_| Error::system("a background job crashed").remedy("This is a bug; please report it.");
    thread.join().map_err(crashed)?
}

/// Lowers the priority of this thread, and so of the threads and programs that it starts. Only on Linux does a
/// thread have a niceness of its own.
fn lower_priority() {
    #[cfg(target_os = "linux")]
    {
        // This leaves a job a quarter of a core that it shares with drawing. With much more, a job would hardly
        // advance while an animation plays on a software adapter.
        const NICENESS: i32 = 5;
        // SAFETY: `nice` touches no memory. If it fails, the priority stays as it is.
        unsafe { libc::nice(NICENESS) };
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        if self.thread.is_some() {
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
