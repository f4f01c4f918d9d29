//! Tracescape shows what programs do.

mod canvas;
mod catalog;
mod cli;
mod complexity;
mod dynamics;
mod error;
mod export;
mod gpu;
mod infograph;
mod input;
mod scene;
mod stack;
mod timeline;
mod view;
mod viewer;

pub use cli::main;
pub use error::{Error, Result};
pub use export::Figure;
