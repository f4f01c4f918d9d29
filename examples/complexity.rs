//! Prints how benchmark results grow, and draws them for a paper:
//! `cargo run --example complexity -- target/criterion`.

use tracescape::Figure;

fn main() -> tracescape::Result<()> {
    // With no input, a view opens its demo.
    let inputs: Vec<_> = std::env::args_os().skip(1).collect();
    let mut figure = Figure::new("complexity", &inputs, &[("theme", "light")])?;
    println!("{}", figure.facts()?);
    figure.save("complexity.svg")
}
