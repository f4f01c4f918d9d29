//! Speed and memory, as ratios within one run: `cargo bench`, or `cargo bench -- NAME` for some of them.
//!
//! The library's modules are compiled in here, so that a benchmark can time one stage without that stage
//! becoming public API.
#![allow(dead_code, unused_imports, unused_macros, reason = "benchmarks use only part of the library")]

#[path = "../src/canvas/mod.rs"]
mod canvas;
#[path = "../src/catalog.rs"]
mod catalog;
#[path = "../src/complexity/mod.rs"]
mod complexity;
#[path = "../src/dynamics/mod.rs"]
mod dynamics;
#[path = "../src/error.rs"]
mod error;
#[path = "../src/export/mod.rs"]
mod export;
#[path = "../src/gpu/mod.rs"]
mod gpu;
#[path = "../src/infograph/mod.rs"]
mod infograph;
#[path = "../src/input/mod.rs"]
mod input;
#[path = "../src/scene/mod.rs"]
mod scene;
#[path = "../src/stack/mod.rs"]
mod stack;
#[path = "../src/timeline/mod.rs"]
mod timeline;
#[path = "../src/view/mod.rs"]
mod view;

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
