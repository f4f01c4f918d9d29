//! Tracescape shows what programs do.

mod canvas;
mod catalog;
mod cli;
mod dynamics;
mod error;
mod export;
mod gpu;
mod input;
mod timeline;
mod view;
mod viewer;

pub use cli::main;
pub use error::{Error, Result};
pub use export::Figure;
