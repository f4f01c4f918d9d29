//! Gives each element its paint, from an attribute and from what is highlighted.
//!
//! A colouring is a few small tables and no list of all elements' paints. The paints of a chunk are looked up when it
//! is drawn, by the CPU or by a shader.

mod choice;
mod filter;
mod legend;
mod paints;
mod search;
#[cfg(test)]
mod tests;
mod usual;

pub(crate) use choice::ColorChoice;
pub(crate) use filter::{Filter, Term};
pub(crate) use legend::{Category, Key, NumberKey};
pub(crate) use paints::{Base, Coloring};
pub(crate) use search::Search;
pub(crate) use usual::UsualColors;
