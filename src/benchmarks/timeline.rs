//! The timeline: drawing, picking, loading and packs, from a hundred thousand elements to a hundred million.

use super::{median_ms, report};
use crate::error::{Error, Result};
use crate::input::{ReadOptions, Source};
use crate::jobs::Progress;
use crate::trace::import;
use crate::views::settings;
use crate::views::timeline::camera::Camera;
use crate::views::timeline::coloring::{ColorChoice, Coloring};
use crate::views::timeline::picking;
use crate::views::timeline::subplots::Subplot;
use serde::Deserialize;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

const ROWS: u64 = 20_000;
const SPAN: u64 = 1_000_000_000_000;

/// Disjoint segments on `ROWS` rows, most of them far shorter than the gap to the next.
pub(super) fn write_segments(folder: &Path, count: u64) -> Result<PathBuf> {
    let path = folder.join(format!("segments-{count}.csv"));
    let mut out = BufWriter::new(std::fs::File::create(&path)?);
    let mut random = fastrand::Rng::with_seed(1);
    writeln!(out, "start,end,low,high,value")?;
    let slot = SPAN / (count / ROWS);
    for (column, row) in (0..count / ROWS).flat_map(|column| (0..ROWS).map(move |row| (column, row))) {
        let length = 1 + ((slot - 1) as f64 * random.f64().powi(4)) as u64;
        let start = column * slot + random.u64(0..=slot - length);
        writeln!(out, "{start},{},{row},{},{}", start + length, row + 1, random.u32(0..1000))?;
    }
    Ok(out.flush().map(|()| path)?)
}

/// A random call tree on one thread, children first, as a function tracer writes it.
fn write_spans(folder: &Path, count: usize) -> Result<PathBuf> {
    let path = folder.join("spans.json");
    let mut out = BufWriter::new(std::fs::File::create(&path)?);
    let mut random = fastrand::Rng::with_seed(1);
    let mut open = Vec::new();
    let mut now = 1_258_699_974_959u64;
    let mut written = 0;
    write!(out, "{{\"traceEvents\": [")?;
    while written < count {
        now += random.u64(20..600);
        match open.pop_if(|_| random.usize(0..100) < 51) {
            Some(start) => {
                let [ts, dur] = [start, now - start].map(|time| crate::format::decimal(time as i64, 3));
                let name =
                    format!("Module.function_{0} (/usr/lib/application/package/module.py:{0})", random.u32(0..150));
                write!(
                    out,
                    r#"{{"pid": 7, "tid": 7, "ts": {ts}, "ph": "X", "cat": "call", "dur": {dur}, "name": "{name}"}}, "#
                )?;
                written += 1;
            }
            None => open.push(now),
        }
    }
    write!(out, "{{}}]}}")?;
    Ok(out.flush().map(|()| path)?)
}

pub(super) fn run_program(input: &Path, flags: &[&str]) -> Result<Vec<u8>> {
    let output = super::program().arg("timeline").arg(input).args(flags).output()?;
    if output.status.success() { Ok(output.stdout) } else { Err(Error::new(String::from_utf8_lossy(&output.stderr))) }
}

#[derive(Deserialize)]
pub(super) struct Timings {
    pub load_s: f64,
    floor_ms: f64,
    pub exact_ms: f64,
    pub moving_ms: Spread,
    pub upload_bytes: Spread,
    pub peak_rss_mb: Option<f64>,
}

#[derive(Deserialize)]
pub(super) struct Spread {
    pub p50: f64,
    pub p95: f64,
}

/// From a process of its own, so that its peak memory is its own.
pub(super) fn timings(input: &Path, flags: &[&str]) -> Result<Timings> {
    serde_json::from_slice(&run_program(input, &[flags, &["--benchmark"]].concat())?).map_err(Error::new)
}

fn report_size(count: u64, timings: &Timings, small: &Timings) {
    report(&format!("{count} segments: load"), timings.load_s, "s");
    report("  exact picture", timings.exact_ms, "ms");
    report("  moving frame, p95", timings.moving_ms.p95, "ms");
    report("  moving frame, p95 / floor", timings.moving_ms.p95 / timings.floor_ms, "x");
    report("  moving frame, p95 / that of 100,000", timings.moving_ms.p95 / small.moving_ms.p95, "x");
    if let Some(peak) = timings.peak_rss_mb {
        report("  peak memory", peak, "MB");
        report("  peak memory / (80 bytes an element + 400 MB)", peak / (80e-6 * count as f64 + 400.0), "x");
    }
}

fn report_hundredths(input: &Path, all: &Timings) -> Result<()> {
    let hundredths: [(&str, &[&str]); 3] = [
        ("a tenth each way", &["--time", "45e10..55e10", "--range", "9000..11000"]),
        ("1% of the time", &["--time", "50e10..51e10"]),
        ("1% of the rows", &["--range", "9000..9200"]),
    ];
    for (name, flags) in hundredths {
        let exact = timings(input, flags)?.exact_ms;
        report(&format!("  exact picture of {name}"), exact, "ms");
        report("    that of all / this", all.exact_ms / exact, "x");
    }
    Ok(())
}

pub(super) fn scaling() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [small, million, large] = [100_000, 1_000_000, 10_000_000].map(|count| write_segments(folder.path(), count));
    let small = timings(&small?, &[])?;
    let million = million?;
    let large = large?;
    let all = timings(&large, &[])?;
    report("floor", all.floor_ms, "ms");
    report_size(100_000, &small, &small);
    report_size(10_000_000, &all, &small);
    let [one, ten] = [&million, &large].map(|input| median_ms(5, || run_program(input, &["--json"])));
    report("  load / that of a million", ten? / one?, "x");
    report_hundredths(&large, &all)?;

    let trace = import::read(&Source::named(&large, &ReadOptions::default())?, &Progress::default())?;
    let coloring = Coloring::new(&trace, ColorChoice::of(&trace, &settings::defaults()))?;
    let plot = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1280.0, 720.0));
    let layout = Default::default();
    let subplot = Subplot::new(plot, Camera::on(&trace, trace.extent()), &layout);
    let mut random = fastrand::Rng::with_seed(1);
    let pick = median_ms(1001, || {
        let pointer = plot.lerp_inside(egui::vec2(random.f32(), random.f32()));
        Ok(picking::pick(&trace, &coloring, &subplot, pointer))
    })?;
    report("  pick / floor", pick / all.floor_ms, "x");
    Ok(())
}

/// Needs 4 GB of disk and 6 GB of memory.
pub(super) fn hundred_million() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let small = timings(&write_segments(folder.path(), 100_000)?, &[])?;
    let large = write_segments(folder.path(), 100_000_000)?;
    let all = timings(&large, &[])?;
    report_size(100_000_000, &all, &small);
    report_hundredths(&large, &all)
}

pub(super) fn packs() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let json = write_spans(folder.path(), 1_000_000)?;
    let pack = folder.path().join("spans.tscape");
    run_program(&json, &["-o", &pack.to_string_lossy()])?;
    let [parsed, mapped] = [&json, &pack].map(|input| median_ms(9, || run_program(input, &["--json"])));
    let parsed = parsed?;
    let mapped = mapped?;
    report("a million spans from JSON, whole process", parsed, "ms");
    report("from their pack", mapped, "ms");
    report("JSON / pack", parsed / mapped, "x");
    Ok(())
}
