//! A block of a table's rows as text.

use crate::input::{Block, composed, encoding};
use std::borrow::Cow;

#[derive(Debug, PartialEq)]
pub(super) struct Text {
    pub text: String,
    pub first_line: u64,
    /// Some bytes were not UTF-8, though the start of the file was.
    pub is_mended: bool,
}

impl From<Block> for Text {
    fn from(block: Block) -> Self {
        let (text, is_mended) = match String::from_utf8(block.bytes) {
            Ok(text) => (text, false),
            Err(error) => (encoding::into_text(error.into_bytes()), true),
        };
        let text = match composed(&text) {
            Cow::Owned(changed) => changed,
            Cow::Borrowed(_) => text,
        };
        Self { text, first_line: block.first_line, is_mended }
    }
}
