//! Work that takes long: its progress, the way to cancel it, and the threads that keep it off the window's.

mod latest;
pub(crate) mod parallel;
mod progress;
mod task;

pub(crate) use latest::{Effort, Latest};
pub(crate) use progress::Progress;
pub(crate) use task::Task;
