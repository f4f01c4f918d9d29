//! One run of the measured program.

use crate::error::{Error, Result};
use crate::jobs::Progress;
use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{self, Read};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

/// How often a run is checked for its time limit and for Ctrl-C. Its own end is noticed at once.
const CHECK_EVERY: Duration = Duration::from_millis(20);
const QUOTED_BYTES: usize = 2000;

/// What the program and the children that it waited for took. Only Unix tells the last two.
pub(super) struct Usage {
    pub wall: Duration,
    pub cpu: Option<Duration>,
    pub peak_bytes: Option<u64>,
}

pub(super) fn run(words: &[OsString], limit: Option<Duration>, progress: &Progress) -> Result<Usage> {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
    system::prepare(&mut command);
    let began = Instant::now();
    let mut child = command.spawn().map_err(|error| {
        Error::new(format!("it cannot be started: {}", error.kind()))
            .remedy("Check its name, and write ./NAME for a program in this folder. No shell reads the command.")
    })?;
    let id = child.id();
    let complaints = child.stderr.take().map(last_words);
    let (sender, ended) = mpsc::channel();
    std::thread::spawn(move || sender.send(system::wait(child, began)));

    let (status, usage) = loop {
        if let Ok(outcome) = ended.recv_timeout(CHECK_EVERY) {
            break outcome?;
        }
        if let Err(error) = progress.check().and_then(|()| check_time(began.elapsed(), limit)) {
            system::stop(id);
            _ = ended.recv_timeout(25 * CHECK_EVERY);
            return Err(error);
        }
    };
    if !status.success() {
        // A child of the program may still hold the pipe open.
        let said = complaints.and_then(|words| words.recv_timeout(10 * CHECK_EVERY).ok()).unwrap_or_default();
        let cause = format!("it failed ({status})\n{said}");
        return Err(Error::new(cause.trim_end()).remedy("Run the command by hand with this size."));
    }
    check_time(usage.wall, limit).map(|()| usage)
}

fn check_time(taken: Duration, limit: Option<Duration>) -> Result<()> {
    match limit.filter(|&limit| taken > limit) {
        Some(limit) => Err(Error::new(format!("it timed out after {} s", limit.as_secs_f64()))
            .remedy("Give smaller sizes, or a longer --timeout.")),
        None => Ok(()),
    }
}

/// Drains `pipe` in the background, and sends the end of what came through it.
fn last_words(mut pipe: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut kept = VecDeque::new();
        let mut buffer = [0; 1 << 16];
        while let Ok(count @ 1..) = pipe.read(&mut buffer) {
            kept.extend(&buffer[..count]);
            kept.drain(..kept.len().saturating_sub(QUOTED_BYTES));
        }
        sender.send(String::from_utf8_lossy(kept.make_contiguous()).into_owned())
    });
    receiver
}

#[cfg(unix)]
mod system {
    use super::*;
    use std::os::unix::process::{CommandExt, ExitStatusExt};

    pub fn prepare(command: &mut Command) {
        // A group of its own, so that its children can be stopped with it.
        command.process_group(0);
        // Any hook makes the child a true fork. Otherwise it borrows this process's memory until it starts the
        // program, and all of that would count towards its peak.
        // SAFETY: the hook does nothing.
        unsafe { command.pre_exec(|| Ok(())) };
    }

    pub fn wait(child: std::process::Child, began: Instant) -> io::Result<(ExitStatus, Usage)> {
        let mut status = 0;
        // SAFETY: `rusage` is plain numbers, for which zero is valid.
        let mut used = unsafe { std::mem::zeroed::<libc::rusage>() };
        // SAFETY: both pointers are to live values, and nothing else waits for this child.
        while unsafe { libc::wait4(child.id() as libc::pid_t, &raw mut status, 0, &raw mut used) } < 0 {
            let error = io::Error::last_os_error();
            if error.kind() != io::ErrorKind::Interrupted {
                return Err(error);
            }
        }
        let wall = began.elapsed();
        let time = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
        let peak_bytes = used.ru_maxrss as u64 * if cfg!(target_vendor = "apple") { 1 } else { 1024 };
        let usage = Usage { wall, cpu: Some(time(used.ru_utime) + time(used.ru_stime)), peak_bytes: Some(peak_bytes) };
        Ok((ExitStatus::from_raw(status), usage))
    }

    pub fn stop(id: u32) {
        // SAFETY: sending a signal touches no memory of ours. The group is the one that `prepare` made.
        unsafe { libc::killpg(id as libc::pid_t, libc::SIGKILL) };
    }
}

#[cfg(not(unix))]
mod system {
    use super::*;

    pub fn prepare(_: &mut Command) {}

    pub fn wait(mut child: std::process::Child, began: Instant) -> io::Result<(ExitStatus, Usage)> {
        Ok((child.wait()?, Usage { wall: began.elapsed(), cpu: None, peak_bytes: None }))
    }

    pub fn stop(id: u32) {
        _ = Command::new("taskkill").args(["/T", "/F", "/PID", &id.to_string()]).output();
    }
}
