//! The benchmarks, and how they time and report. `scripts/bench` runs them.
//!
//! They are part of the library so that one can time a single stage without that stage becoming public. They are
//! compiled with the feature `benchmarks`, and with the tests, which keeps them from going stale.

mod bars;
mod clusters;
mod dynamics;
mod importers;
mod infograph;
mod plots;
mod timeline;

use crate::error::Result;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::time::Instant;

struct Benchmark {
    name: &'static str,
    run: fn() -> Result<()>,
}

const ALL: &[Benchmark] = &[
    Benchmark { name: "slivers", run: timeline::slivers },
    Benchmark { name: "scaling", run: timeline::scaling },
    Benchmark { name: "hundred-million", run: timeline::hundred_million },
    Benchmark { name: "packs", run: timeline::packs },
    Benchmark { name: "bars", run: bars::run },
    Benchmark { name: "heap-loading", run: importers::run },
    Benchmark { name: "clusters", run: clusters::run },
    Benchmark { name: "graph-build", run: infograph::build },
    Benchmark { name: "graph-orbit", run: infograph::orbit },
    Benchmark { name: "stack-order", run: plots::stack_order },
    Benchmark { name: "complexity", run: plots::complexity },
    Benchmark { name: "dynamics-record", run: dynamics::record },
    Benchmark { name: "dynamics-frames", run: dynamics::frames },
];

static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// Runs those whose names contain one of `wanted`, or all if it is empty. `program` is the `tracescape` binary.
pub fn run(wanted: &[String], program: &Path) -> Result<()> {
    PROGRAM.get_or_init(|| program.to_owned());
    for benchmark in ALL {
        if wanted.is_empty() || wanted.iter().any(|word| benchmark.name.contains(word.as_str())) {
            println!("\n{}", benchmark.name);
            (benchmark.run)()?;
        }
    }
    Ok(())
}

/// The `tracescape` command, for benchmarks that need a process of their own to measure its memory.
fn program() -> Command {
    Command::new(PROGRAM.get().expect("`run` sets it first"))
}

fn median_ms<T>(runs: usize, mut work: impl FnMut() -> Result<T>) -> Result<f64> {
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

fn report(what: &str, value: f64, unit: &str) {
    println!("  {what:<64}{value:>12.2} {unit}");
}
