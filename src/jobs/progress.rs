//! How far a long job has come, and the way to stop it.

use crate::error::{Error, Result};
use crate::platform::Instant;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// Shared between the worker, which advances it, and whoever shows or cancels it.
#[derive(Clone, Default)]
pub(crate) struct Progress(Arc<State>);

#[derive(Default)]
struct State {
    stage: Mutex<String>,
    began: Mutex<Option<Instant>>,
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// Starts a stage of `total` steps; 0 if their number is unknown.
    pub fn begin(&self, stage: impl Into<String>, total: u64) {
        *self.0.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage.into();
        *self.0.began.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
        self.0.done.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
    }

    /// Counts `steps` as done. Fails once the job is cancelled.
    pub fn advance(&self, steps: u64) -> Result<()> {
        self.0.done.fetch_add(steps, Relaxed);
        self.check()
    }

    pub fn check(&self) -> Result<()> {
        if self.0.cancelled.load(Relaxed) { Err(Error::cancelled()) } else { Ok(()) }
    }

    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    pub fn stage(&self) -> String {
        self.0.stage.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The stage, with the time left once that can be told.
    pub fn summary(&self) -> String {
        let began = *self.0.began.lock().unwrap_or_else(PoisonError::into_inner);
        let spent = began.map(|began| began.elapsed().as_secs_f32()).filter(|&seconds| seconds > 1.0);
        let left =
            spent.zip(self.fraction().filter(|&done| done > 0.0)).map(|(spent, done)| spent * (1.0 - done) / done);
        match left {
            None => self.stage(),
            Some(seconds @ ..90.0) => format!("{}, {:.0} s left", self.stage(), seconds.ceil()),
            Some(seconds) => format!("{}, {:.0} min left", self.stage(), seconds / 60.0),
        }
    }

    pub fn fraction(&self) -> Option<f32> {
        let total = self.0.total.load(Relaxed);
        (total > 0).then(|| (self.0.done.load(Relaxed) as f64 / total as f64).min(1.0) as f32)
    }
}
