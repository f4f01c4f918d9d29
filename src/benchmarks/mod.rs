//! The benchmarks. `scripts/bench` runs them.
//!
//! They are part of the library so that one can time a single stage without that stage becoming public. They are
//! compiled with the feature `benchmarks`, and with the tests, which keeps them from going stale.

mod answers;
mod bars;
mod clusters;
mod dynamics;
mod flame;
mod harness;
mod importers;
mod infograph;
mod plots;
mod span_loading;
mod timeline;
mod tracks;

use crate::error::Result;
use harness::{PROGRAM, median_ms, program, report};
use std::path::Path;

struct Benchmark {
    name: &'static str,
    run: fn() -> Result<()>,
}

const ALL: &[Benchmark] = &[
    Benchmark { name: "renderers", run: tracks::renderers },
    Benchmark { name: "spans-on-tracks", run: tracks::scaling },
    Benchmark { name: "billion", run: tracks::billion },
    Benchmark { name: "scaling", run: timeline::scaling },
    Benchmark { name: "hundred-million", run: timeline::hundred_million },
    Benchmark { name: "packs", run: timeline::packs },
    Benchmark { name: "many-tracks", run: answers::many_tracks },
    Benchmark { name: "flows", run: answers::flows },
    Benchmark { name: "bars", run: bars::run },
    Benchmark { name: "heap-loading", run: importers::run },
    Benchmark { name: "call-tree", run: flame::run },
    Benchmark { name: "span-loading", run: span_loading::run },
    Benchmark { name: "clusters", run: clusters::run },
    Benchmark { name: "graph-build", run: infograph::build },
    Benchmark { name: "graph-orbit", run: infograph::orbit },
    Benchmark { name: "stack-order", run: plots::stack_order },
    Benchmark { name: "complexity", run: plots::complexity },
    Benchmark { name: "dynamics-record", run: dynamics::record },
    Benchmark { name: "dynamics-frames", run: dynamics::frames },
];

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
