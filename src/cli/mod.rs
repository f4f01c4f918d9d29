//! The command line. Its flags are made from the views' settings, and become a `Document`. With an output or `--json`
//! that is loaded and written here, and otherwise the window takes it.

mod arguments;
mod doctor;
mod interrupt;
mod logging;
mod measure;
mod run;
mod scan;
mod self_test;
mod terminal;

use crate::error::{Kind, Result};
use crate::platform::pipes;
use arguments::Action;
use std::process::ExitCode;

/// Runs the `tracescape` command with this process's arguments. It may open a window and handles Ctrl-C, so call
/// it from `main` alone. It needs the feature `app`.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     tracescape::main()
/// }
/// ```
pub fn main() -> ExitCode {
    logging::start();
    let outcome = action();
    pipes::remove_copies();
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if error.is_cancelled() {
        interrupt::exit();
    }
    terminal::note(format_args!("error: {error}"));
    ExitCode::from(if error.kind() == Kind::Usage { 2 } else { 1 })
}

fn action() -> Result<()> {
    match arguments::parse(std::env::args_os().skip(1).collect())? {
        Action::Show(job) => run::run(*job, &interrupt::watch()),
        Action::Measure(measure) => measure.run(),
        Action::Doctor { self_test } => doctor::run(self_test),
        Action::Completions(shell) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut arguments::command(), "tracescape", &mut script);
            terminal::print(String::from_utf8_lossy(&script).trim_end())
        }
    }
}
