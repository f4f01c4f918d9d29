//! Ctrl-C and requests to terminate: stop the work, and leave no half-written file.

use super::terminal;
use crate::jobs::Progress;
use crate::platform::{pipes, whole_file};
use std::time::Duration;

/// How long the work has to notice and end by itself, which also stops its ffmpeg.
const GRACE: Duration = Duration::from_millis(700);
/// What shells report for Ctrl-C.
const STATUS: i32 = 130;

/// A progress that an interruption cancels.
pub(super) fn watch() -> Progress {
    let progress = Progress::default();
    let shared = progress.clone();
    keeping_nohup(|| {
        _ = ctrlc::set_handler(move || {
            shared.cancel();
            std::thread::sleep(GRACE);
            exit();
        });
    });
    progress
}

/// A second caller waits here for the first to end the process.
pub(super) fn exit() -> ! {
    whole_file::remove_drafts();
    pipes::remove_copies();
    terminal::note("interrupted; no unfinished file was kept");
    end_now(STATUS)
}

#[cfg(unix)]
fn keeping_nohup(install: impl FnOnce()) {
    // SAFETY: ignoring a signal runs no code of ours.
    let ignore = |signal| unsafe { libc::signal(signal, libc::SIG_IGN) };
    // A file size limit should fail a write, as a full disk does, and not kill the process.
    ignore(libc::SIGXFSZ);
    let under_nohup = ignore(libc::SIGHUP) == libc::SIG_IGN;
    install();
    if under_nohup {
        ignore(libc::SIGHUP);
    }
}

#[cfg(not(unix))]
fn keeping_nohup(install: impl FnOnce()) {
    install();
}

/// Skips the exit handlers of graphics drivers, which crash while another thread still draws.
fn end_now(status: i32) -> ! {
    #[cfg(unix)]
    // SAFETY: `_exit` has no preconditions, and nothing waits in a buffer.
    unsafe {
        libc::_exit(status)
    }
    #[cfg(not(unix))]
    std::process::exit(status)
}
