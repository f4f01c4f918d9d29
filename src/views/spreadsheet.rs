//! Keeps users' text as text in exported tables.

use std::borrow::Cow;

/// `text` for a CSV cell. What a spreadsheet would run as a formula gets a leading apostrophe.
pub(crate) fn text_cell(text: &str) -> Cow<'_, str> {
    let runs = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if runs && !text.parse().is_ok_and(f64::is_finite) { format!("'{text}").into() } else { text.into() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn formulas_are_defused_and_numbers_kept() {
        assert_eq!(["=1+1", " @x", "-3", "a=b"].map(super::text_cell), ["'=1+1", "' @x", "-3", "a=b"]);
    }
}
