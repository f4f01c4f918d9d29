//! What tracks and flows add to a moving frame of the timeline.

use super::report;
use super::timeline::timings;
use crate::error::Result;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

/// Pairs of spans, dealt out over `threads` threads, ten to a process. With `has_flows`, a flow joins each pair.
fn write_pairs(folder: &Path, pairs: u64, threads: u64, has_flows: bool) -> Result<PathBuf> {
    let path = folder.join(format!("{pairs}-{threads}.json"));
    let mut out = BufWriter::new(std::fs::File::create(&path)?);
    let mut random = fastrand::Rng::with_seed(1);
    write!(out, "[")?;
    for pair in 0..pairs {
        for (side, direction) in [(0, "flow_out"), (1, "flow_in")] {
            let thread = (pair + side * random.u64(1..10)) % threads;
            let place = format!(r#""pid":{},"tid":{thread},"ts":{},"dur":8"#, thread / 10, 20 * pair + 10 * side);
            let flow = if has_flows { format!(r#","bind_id":{},"{direction}":true"#, pair + 1) } else { String::new() };
            write!(out, r#"{{"ph":"X","name":"f{}",{place}{flow}}},"#, random.u32(0..40))?;
        }
    }
    write!(out, "{{}}]")?;
    Ok(out.flush().map(|()| path)?)
}

/// Reports the moving frame of each case, and its ratio to that of the first.
fn compare(cases: &[(&str, &Path, &[&str])]) -> Result<()> {
    let mut first = None;
    for (name, input, flags) in cases {
        let moving = timings(input, flags)?.moving_ms.p95;
        report(&format!("{name}: moving frame, p95"), moving, "ms");
        report("  that / the first", moving / *first.get_or_insert(moving), "x");
    }
    Ok(())
}

pub(super) fn many_tracks() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let few = write_pairs(folder.path(), 500_000, 40, false)?;
    let many = write_pairs(folder.path(), 500_000, 10_000, false)?;
    compare(&[
        ("a million spans on 40 threads", &few, &[]),
        ("on 10,000 threads, all in view", &many, &[]),
        ("80 rows of them", &many, &["--range", "9000..9080"]),
        ("the same with a thread pinned", &many, &["--range", "9000..9080", "--pin", "thread 7"]),
        ("all, with every process collapsed", &many, &["--collapse", "*"]),
    ])
}

pub(super) fn flows() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let input = write_pairs(folder.path(), 1_000_000, 20, true)?;
    compare(&[
        ("a million flows, none drawn", &input, &["--flows", "none"]),
        ("those of a selected span", &input, &["--element", "1000001"]),
        ("all", &input, &["--flows", "all"]),
    ])
}
