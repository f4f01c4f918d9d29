//! What a header's words say about its column.

use crate::input::header_key;

#[rustfmt::skip]
const SIZE_NAMES: &[&str] = &[
    "n", "size", "inputsize", "problemsize", "length", "len", "elements", "items", "dim", "dimension", "nodes",
    "vertices",
];
const TOTAL_NAMES: &[&str] =
    &["total", "totals", "sum", "grandtotal", "summe", "gesamt", "insgesamt", "totale", "totaal", "итого", "合計"];
const PLACE_WORDS: &[&str] = &["entity", "country", "countries", "geo", "region", "area", "location", "nation"];

/// In lower case, without a unit in brackets: `run_startedAt (ms)` has `run`, `started` and `at`.
pub(crate) fn words(header: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_small_letter = false;
    for letter in header.split(['(', '[']).next().unwrap_or(header).chars() {
        if letter.is_uppercase() && follows_small_letter {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        follows_small_letter = letter.is_lowercase();
    }
    spaced.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Whether the whole header is one of `keys`, which are in `header_key` form.
pub(super) fn is_called(header: &str, keys: &[&str]) -> bool {
    keys.contains(&header_key(header).as_str())
}

pub(super) fn has_word(header: &str, wanted: &[&str]) -> bool {
    words(header).iter().any(|word| wanted.contains(&word.as_str()))
}

pub(crate) fn is_size_name(name: &str) -> bool {
    is_called(name, SIZE_NAMES) || header_key(name).ends_with("size")
}

pub(crate) fn is_total_name(name: &str) -> bool {
    is_called(name, TOTAL_NAMES)
}

/// Whether a column of this name lists countries or the like.
pub(crate) fn names_places(header: &str) -> bool {
    has_word(header, PLACE_WORDS)
}
