//! Speed and memory, as ratios within one run: `cargo bench`, or `cargo bench -- NAME` for some of them.
//!
//! The library's modules are compiled in here, so that a benchmark can time one stage without that stage
//! becoming public API.
#![allow(dead_code, unused_imports, unused_macros, reason = "benchmarks use only part of the library")]

#[path = "../src/canvas/mod.rs"]
mod canvas;
#[path = "../src/catalog.rs"]
mod catalog;
#[path = "../src/error.rs"]
mod error;
#[path = "../src/export/mod.rs"]
mod export;
#[path = "../src/gpu/mod.rs"]
mod gpu;
#[path = "../src/input/mod.rs"]
mod input;
#[path = "../src/scene/mod.rs"]
mod scene;

#[path = "../src/format.rs"]
mod format;
#[path = "../src/jobs/mod.rs"]
mod jobs;
#[path = "../src/trace/mod.rs"]
mod trace;
#[path = "../src/views/mod.rs"]
mod views;

mod suite;

fn main() -> error::Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for benchmark in suite::ALL {
        if wanted.is_empty() || wanted.iter().any(|word| benchmark.name.contains(word.as_str())) {
            println!("\n{}", benchmark.name);
            (benchmark.run)()?;
        }
    }
    Ok(())
}
