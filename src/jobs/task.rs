//! A job on a thread of its own, so that the window stays responsive.

use super::Progress;
use crate::error::{Error, Result};
use std::thread::JoinHandle;

/// Dropping a task cancels it.
pub(crate) struct Task<T> {
    progress: Progress,
    thread: Option<JoinHandle<Result<T>>>,
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
        let progress = Progress::default();
        let shared = progress.clone();
        Self { progress, thread: Some(std::thread::spawn(move || work(&shared))) }
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// The outcome, once, when the job has ended.
    pub fn poll(&mut self) -> Option<Result<T>> {
        self.thread.take_if(|thread| thread.is_finished()).map(join)
    }

    pub fn wait(mut self) -> Result<T> {
        self.thread.take().map_or_else(|| Err(Error::cancelled()), join)
    }
}

fn join<T>(thread: JoinHandle<Result<T>>) -> Result<T> {
    thread
        .join()
        .unwrap_or_else(|_| Err(Error::system("a background job crashed").remedy("This is a bug; please report it.")))
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        if self.thread.is_some() {
            self.progress.cancel();
        }
    }
}
