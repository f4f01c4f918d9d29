//! Records Prim's algorithm at work on a small graph: `cargo run --example dynamics`.

use tracescape::Figure;

fn main() -> tracescape::Result<()> {
    let settings = [("algorithm", "prim"), ("size", "960x540"), ("duration", "6"), ("fps", "10")];
    Figure::new("dynamics", &["builtin:lecture"], &settings)?.save("prim.gif")
}
