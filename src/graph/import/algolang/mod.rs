//! AlgoView's Algolang: XML that says, for each point of some loop nests, which vertex stands there and what it reads.
//!
//! The XML is read once into a `Program`, with its names resolved and its expressions parsed. Running that visits each
//! point in order, and every rule that holds there makes a vertex whose sources are looked up at once.

mod build;
mod elements;
mod expression;
mod points;
mod program;
#[cfg(test)]
mod tests;
mod xml;

pub(super) use build::run;
pub(super) use elements::read;
pub(super) use program::Program;

pub(super) fn recognises(text: &str) -> bool {
    let after_tag = text.split("<algo").nth(1).and_then(|rest| rest.chars().next());
    text.starts_with('<') && after_tag.is_some_and(|next| next == '>' || next.is_whitespace())
}
