//! How benchmarks time and report.

use crate::error::Result;
use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;
use std::time::Instant;

/// Where the `tracescape` binary is.
pub(super) static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// The `tracescape` command, for benchmarks that need a process of their own to measure its memory.
pub(super) fn program() -> Command {
    Command::new(PROGRAM.get().expect("`run` sets it first"))
}

pub(super) fn median_ms<T>(runs: usize, mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    let mut times = Vec::new();
    for _ in 0..runs {
        let began = Instant::now();
        let result = std::hint::black_box(work()?);
        times.push(began.elapsed().as_secs_f64() * 1e3);
        drop(result);
    }
    times.sort_by(f64::total_cmp);
    Ok(times[runs / 2])
}

pub(super) fn report(what: &str, value: f64, unit: &str) {
    println!("  {what:<64}{value:>12.2} {unit}");
}
