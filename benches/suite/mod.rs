//! The benchmarks, and how they time and report.

mod bars;
mod clusters;
mod dynamics;
mod importers;
mod infograph;
mod plots;
mod timeline;

use crate::error::Result;
use std::time::Instant;

pub(crate) struct Benchmark {
    pub name: &'static str,
    pub run: fn() -> Result<()>,
}

pub(crate) const ALL: &[Benchmark] = &[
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
