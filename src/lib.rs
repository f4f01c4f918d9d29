//! Tracescape shows what programs do: traces, heaps, histories, dependency graphs and measurements.
//!
//! The library is the `tracescape` command without its window. A [`Figure`] is data loaded into one of the views
//! (`timeline`, `infograph`, `dynamics`, `complexity` or `stack`), with the settings that the command's flags have.
//!
//! ```no_run
//! let mut figure = tracescape::Figure::open("trace.json")?;
//! figure.set("theme", "light")?;
//! figure.save("trace.png")?;
//! println!("{}", figure.facts()?);
//! # Ok::<(), tracescape::Error>(())
//! ```

mod app;
#[cfg(any(test, feature = "benchmarks"))]
#[doc(hidden)]
pub mod benchmarks;
mod canvas;
mod catalog;
mod cli;
mod error;
mod export;
mod format;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod gpu;
mod graph;
mod input;
mod jobs;
mod scene;
mod trace;
mod views;

pub use cli::main;
pub use error::{Error, Result};
pub use export::Figure;
