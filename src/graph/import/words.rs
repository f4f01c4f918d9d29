//! Numbers in the words of a text format.

use crate::error::{Error, Result, quoted};

pub(super) fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

pub(super) fn not_a_number(text: &str) -> Error {
    Error::new(format!("{} is not a number", quoted(text))).remedy("Correct it.")
}

pub(super) fn number(word: Option<&str>) -> Result<f64> {
    let word = word.ok_or_else(|| Error::new("a number is missing").remedy("Complete the line."))?;
    finite(word).ok_or_else(|| not_a_number(word))
}

pub(super) fn count(word: Option<&str>) -> Result<usize> {
    let word = word.unwrap_or_default();
    word.parse()
        .map_err(|_| Error::new(format!("expected a whole number, found {}", quoted(word))).remedy("Correct it."))
}
