//! Standard output and standard error. Either may be a pipe that its reader has closed.

use crate::error::{Error, Result, printable};
use crate::jobs::Progress;
use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// A reader that has had enough, as `head` does, is no failure.
pub(super) fn print(result: impl Display) -> Result<()> {
    match writeln!(io::stdout().lock(), "{result}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::new(error).in_file("standard output")),
        _ => Ok(()),
    }
}

/// One row of the doctor's table.
pub(super) fn print_finding(part: &str, mark: &str, text: &str) -> Result<()> {
    let lines: Vec<_> = text.lines().map(|line| printable(line.trim())).collect();
    print(format_args!("{part:<9}{mark:<9}{}", lines.join(&format!("\n{:18}", ""))))
}

pub(super) fn note(message: impl Display) {
    _ = writeln!(io::stderr().lock(), "{message}");
}

/// Runs `work`, with a bar if it takes a while and standard error is a terminal.
pub(super) fn with_bar<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (working, done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = ProgressBar::new(STEPS);
            while done.recv_timeout(Duration::from_millis(150)) == Err(RecvTimeoutError::Timeout) {
                show(&bar, progress);
            }
            bar.finish_and_clear();
        });
        let _working = working;
        work()
    })
}

const STEPS: u64 = 1000;

fn show(bar: &ProgressBar, progress: &Progress) {
    let fraction = progress.fraction();
    let layout = if fraction.is_some() { "{bar:28.cyan/dim} {percent:>3}% {wide_msg}" } else { "{spinner} {wide_msg}" };
    bar.set_style(ProgressStyle::with_template(layout).expect("a valid template").progress_chars("━╸─"));
    bar.set_position((fraction.unwrap_or(0.0) * STEPS as f32) as u64);
    bar.set_message(printable(&progress.summary()));
    bar.tick();
}
