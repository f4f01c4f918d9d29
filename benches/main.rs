//! Speed and memory, as ratios within one run: `scripts/bench`, or `scripts/bench NAME` for some of them.

// Stages that are timed in this process get their memory as they do in the program.
#[cfg(target_os = "linux")]
#[path = "../src/huge_pages.rs"]
mod huge_pages;

fn main() -> tracescape::Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    tracescape::benchmarks::run(&wanted, env!("CARGO_BIN_EXE_tracescape").as_ref())
}
