//! Work that takes long: its progress, the way to cancel it, and the threads that keep it off the window's.
//!
//! A `Task` runs a closure in the background, and its owner polls it. The closure reports to a `Progress`, whose
//! methods fail once the job is cancelled.

pub(crate) mod parallel;
mod progress;
mod task;

pub(crate) use progress::Progress;
pub(crate) use task::Task;
