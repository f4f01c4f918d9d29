//! Runs the user's `git` in a repository whose settings are not trusted to run anything.

use crate::error::{Error, Result};
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::process::{Command, Stdio};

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
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            Error::system("reading a history needs git").remedy("Install git, and put it on the PATH.")
        }
        _ => Error::new(format!("git could not be started: {error}")),
    })?;
    // git reads all of its input before it writes. If it ends early, its status and message say why.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input));
    let output = child.wait_with_output()?;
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
