//! Speed and memory, as ratios within one run: `scripts/bench`, or `scripts/bench NAME` for some of them.

fn main() -> tracescape::Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    tracescape::benchmarks::run(&wanted, env!("CARGO_BIN_EXE_tracescape").as_ref())
}
