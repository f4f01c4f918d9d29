//! Runs the user's `git` in a repository whose settings are not trusted to run anything.

use crate::error::{Error, Result};
use crate::platform::programs::{self, Command};
use std::io::ErrorKind;
use std::path::Path;

/// Set inside hooks and some editors, where they would lead git to another repository.
const REDIRECTING_VARIABLES: [&str; 6] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_COMMON_DIR",
    "GIT_INDEX_FILE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
];

/// Returns the standard output. The folder is the working directory, so no path is ever an argument.
pub(super) fn run(folder: &Path, arguments: &[&str], input: &[u8]) -> Result<Vec<u8>> {
    let mut command = Command::new("git");
    command.current_dir(folder).arg("--no-pager");
    for setting in ["core.fsmonitor=false", "log.follow=false", "log.showSignature=false"] {
        command.args(["-c", setting]);
    }
    for variable in REDIRECTING_VARIABLES {
        command.env_remove(variable);
    }
    // A partial clone would fetch what it lacks, through whatever command its settings name.
    command.env("GIT_NO_LAZY_FETCH", "1").env("GIT_ALLOW_PROTOCOL", "").env("GIT_TERMINAL_PROMPT", "0");
    let output = programs::run(command.args(arguments), input).map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            Error::system("reading a history needs git").remedy("Install git, and put it on the PATH.")
        }
        _ => Error::new(format!("git could not be started: {error}")),
    })?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let message = String::from_utf8_lossy(&output.stderr);
    let remedy = if message.contains("promisor") || message.contains("lazy fetch") {
        "This is a partial clone, and nothing is fetched. Clone it again without --filter."
    } else {
        "Check that `git log` works there."
    };
    let message: Vec<_> = message.lines().filter(|line| !line.is_empty()).take(6).collect();
    Err(Error::new(format!("git failed: {}", message.join("\n"))).remedy(remedy))
}

pub(super) fn lines(folder: &Path, arguments: &[&str]) -> Result<Vec<String>> {
    Ok(String::from_utf8_lossy(&run(folder, arguments, &[])?).lines().map(str::to_owned).collect())
}
