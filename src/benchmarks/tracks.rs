//! Spans on tracks, from a million to a billion: pictures, memory and packs, and the two renderers side by side.

use super::timeline::{Timings, run_program, timings, write_segments};
use super::{median_ms, program, report};
use crate::error::{Error, Result};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

const LANES: usize = 64;
/// Each lane writes so many spans in its turn, as threads do that flush a buffer.
const SPANS_A_TURN: usize = 20_000;
const BASE_MEMORY_MB: f64 = 400.0;

/// Lengths and gaps have heavy tails, so there is detail at every zoom.
fn write_tracks(out: impl Write, count: usize) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 20, out);
    let mut random = fastrand::Rng::with_seed(1);
    let heavy_tailed = |random: &mut fastrand::Rng| {
        let pareto = (1.0 - random.f32()).powf(-1.0 / 1.1) - 1.0;
        1 + (100.0 * pareto.min(count as f32 / 5e4)) as u64
    };
    let names: Vec<String> = (0..200).map(|name| format!("task {name}\n")).collect();
    let mut clocks = [0u64; LANES];
    writeln!(out, "start,end,lane,name")?;
    for done in (0..count / LANES).step_by(SPANS_A_TURN) {
        for (lane, now) in clocks.iter_mut().enumerate() {
            let lane = format!("thread {lane:02},");
            for _ in 0..SPANS_A_TURN.min(count / LANES - done) {
                let start = *now + heavy_tailed(&mut random);
                *now = start + heavy_tailed(&mut random);
                write!(out, "{start},{now},")?;
                out.write_all(lane.as_bytes())?;
                out.write_all(names[random.usize(..names.len())].as_bytes())?;
            }
        }
    }
    Ok(out.flush()?)
}

fn table(folder: &Path, count: usize) -> Result<PathBuf> {
    let path = folder.join(format!("tracks-{count}.csv"));
    write_tracks(std::fs::File::create(&path)?, count).map(|()| path)
}

/// Pipes the spans into a process that packs them. Returns the pack, and that process's peak memory in MB if it is known.
fn pack(folder: &Path, count: usize) -> Result<(PathBuf, Option<f64>)> {
    let path = folder.join(format!("tracks-{count}.tscape"));
    let mut child = program().args(["timeline", "-", "-o"]).arg(&path).stdin(Stdio::piped()).spawn()?;
    write_tracks(child.stdin.take().expect("a piped input"), count)?;
    let mut peak = None;
    let status = loop {
        peak = crate::platform::programs::peak_rss_mb(&child.id().to_string()).or(peak);
        match child.try_wait()? {
            Some(status) => break status,
            None => std::thread::sleep(Duration::from_millis(10)),
        }
    };
    if status.success() { Ok((path, peak)) } else { Err(Error::new("packing failed")) }
}

fn report_frames(timings: &Timings, million: &Timings) {
    report("  exact picture", timings.exact_ms, "ms");
    report("  moving frame, p50", timings.moving_ms.p50, "ms");
    report("  moving frame, p95", timings.moving_ms.p95, "ms");
    report("  p50 / that of a million", timings.moving_ms.p50 / million.moving_ms.p50, "x");
    report("  p95 / that of a million", timings.moving_ms.p95 / million.moving_ms.p95, "x");
}

/// Needs 7 GB of disk.
pub(super) fn scaling() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let million = timings(&table(folder.path(), 1_000_000)?, &[])?;
    report("a million spans: load", million.load_s, "s");
    report_frames(&million, &million);
    for count in [10_000_000, 100_000_000] {
        let large = timings(&table(folder.path(), count)?, &[])?;
        report(&format!("{count} spans: load"), large.load_s, "s");
        report_frames(&large, &million);
        if let Some(peak) = large.peak_rss_mb {
            report("  peak memory", peak, "MB");
            report("  the same beyond 400 MB, for each span", (peak - BASE_MEMORY_MB) * 1e6 / count as f64, "bytes");
        }
    }
    Ok(())
}

/// Needs 25 GB of disk, which it gives back.
pub(super) fn billion() -> Result<()> {
    const COUNT: usize = 1_000_000_000;
    let folder = tempfile::tempdir()?;
    let began = Instant::now();
    let (billion, peak) = pack(folder.path(), COUNT)?;
    report("generating and packing a billion spans", began.elapsed().as_secs_f64(), "s");
    peak.inspect(|&peak| report("  peak memory", peak, "MB"));
    report("  the pack, for each span", billion.metadata()?.len() as f64 / COUNT as f64, "bytes");

    let picture = folder.path().join("picture.png").to_string_lossy().into_owned();
    let first_picture = |pack: &Path| median_ms(5, || run_program(pack, &["-o", &picture]));
    let of_ten_million = first_picture(&pack(folder.path(), 10_000_000)?.0)?;
    let of_billion = first_picture(&billion)?;
    report("from a pack of 10 million to an exact PNG, whole process", of_ten_million, "ms");
    report("the same of a billion", of_billion, "ms");
    report("  that of a billion / that of 10 million", of_billion / of_ten_million, "x");
    report_frames(&timings(&billion, &[])?, &timings(&pack(folder.path(), 1_000_000)?.0, &[])?);
    Ok(())
}

/// The CPU renderer earns its place on software adapters only while it is at least twice as fast there.
pub(super) fn renderers() -> Result<()> {
    let folder = tempfile::tempdir()?;
    for (name, input) in
        [("spans", table(folder.path(), 10_000_000)?), ("segments", write_segments(folder.path(), 10_000_000)?)]
    {
        let on = |renderer: &str| -> Result<Timings> {
            let output = program().env("TRACESCAPE_RENDERER", renderer).arg(&input).arg("--benchmark").output()?;
            serde_json::from_slice(&output.stdout).map_err(|_| Error::new(String::from_utf8_lossy(&output.stderr)))
        };
        let [gpu, cpu] = [on("gpu")?, on("cpu")?];
        report(&format!("10 million {name}: exact picture by the GPU renderer"), gpu.exact_ms, "ms");
        report("  that / the CPU renderer's", gpu.exact_ms / cpu.exact_ms, "x");
        report("  the same for a moving frame, p50", gpu.moving_ms.p50 / cpu.moving_ms.p50, "x");
        report("  uploaded in a moving frame by the GPU renderer, p50", gpu.upload_bytes.p50 / 1024.0, "KiB");
    }
    Ok(())
}
