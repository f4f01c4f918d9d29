//! Stacks the layers of a table as given and in a smoother order: `cargo run --example stack -- series.csv`.

use tracescape::Figure;

fn main() -> tracescape::Result<()> {
    // With no input, a view opens its demo.
    let inputs: Vec<_> = std::env::args_os().skip(1).collect();
    let mut figure = Figure::new("stack", &inputs, &[("top", "12")])?;
    for order in ["input", "best"] {
        figure.set("order", order)?;
        figure.save(format!("stack-{order}.png"))?;
    }
    Ok(())
}
