//! The command line.

mod arguments;
mod run;

use crate::error::Kind;
use std::process::ExitCode;

/// Runs the `tracescape` command with this process's arguments.
pub fn main() -> ExitCode {
    match arguments::parse(std::env::args_os().collect()).and_then(run::run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(if error.kind() == Kind::Usage { 2 } else { 1 })
        }
    }
}
