//! All that depends on the system underneath: threads, the clock, files, other programs and environment variables.
//!
//! Only the command and its window may go to the system directly, and a test holds every other module to that. A build
//! for another platform, such as a browser, therefore changes this folder alone.

pub(crate) mod files;
pub(crate) mod pipes;
pub(crate) mod programs;
pub(crate) mod threads;
pub(crate) mod whole_file;

pub(crate) use std::time::Instant;

/// An environment variable. None if it is unset or empty.
pub(crate) fn variable(name: &str) -> Option<String> {
    std::env::var_os(name).map(|value| value.to_string_lossy().into_owned()).filter(|value| !value.is_empty())
}
