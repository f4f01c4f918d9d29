//! Running other programs, such as the user's `git` and `ffmpeg`.

use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::Path;
use std::process::Stdio;

pub(crate) use std::process::{Command, Output};

/// Runs a program that reads all of its `input` before it writes.
pub(crate) fn run(command: &mut Command, input: &[u8]) -> io::Result<Output> {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    // If it ends early, its status and message say why.
    _ = child.stdin.take().map(|mut stdin| stdin.write_all(input));
    child.wait_with_output()
}

/// Runs a program for as long as `feed` writes to it. It is killed if `feed` returns false.
///
/// Nothing reads its complaints meanwhile, so they wait in a file in `log_folder`. The result holds the first of them.
pub(crate) fn run_fed(
    command: &mut Command,
    log_folder: &Path,
    feed: &mut dyn FnMut(&mut dyn Write) -> bool,
) -> io::Result<Output> {
    let mut log = tempfile::tempfile_in(log_folder)?;
    // Ctrl-C must reach us alone, or it would look as if the program had died.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(log.try_clone()?).spawn()?;
    let mut pipe = BufWriter::with_capacity(1 << 16, child.stdin.take().expect("a piped input"));
    if !feed(&mut pipe) {
        _ = child.kill();
    }
    drop(pipe);
    let mut output = child.wait_with_output()?;
    log.rewind().and_then(|()| log.take(1 << 16).read_to_end(&mut output.stderr))?;
    Ok(output)
}

/// The most memory that a process has held. `process` is its name in `/proc`, so this is known on Linux only.
pub(crate) fn peak_rss_mb(process: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().strip_suffix("kB")?;
    Some(kibibytes.trim().parse::<f64>().ok()? * 1024.0 / 1e6)
}
