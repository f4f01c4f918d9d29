//! Draws a trace, a heap recording or a git repository, and packs it for reopening:
//! `cargo run --example timeline -- trace.json`.

use tracescape::Figure;

fn main() -> tracescape::Result<()> {
    let input = std::env::args_os().nth(1).unwrap_or_else(|| "builtin:heap".into());
    let mut figure = Figure::new("timeline", &[input], &[("cushion", "parabolic")])?;
    println!("{}", figure.facts()?);
    figure.save("timeline.png")?;
    figure.save("timeline.tscape")
}
