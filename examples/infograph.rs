//! Draws the information graph of a Cholesky factorisation from three sides: `cargo run --example infograph`.

use tracescape::Figure;

fn main() -> tracescape::Result<()> {
    let mut figure = Figure::new("infograph", &["builtin:cholesky"], &[("param", "n=7")])?;
    for projection in ["xy", "xz", "yz"] {
        figure.set("projection", projection)?;
        figure.save(format!("cholesky-{projection}.png"))?;
    }
    Ok(())
}
