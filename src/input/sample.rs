//! The start of an input, by which its format is recognised.

use super::encoding::{self, Detected};
use super::{ReadOptions, json};
use crate::error::Result;

/// How sure a reader is that an input is meant for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Confidence {
    No,
    /// It could be read, as almost any table of numbers can be stacked.
    Possible,
    /// Its headers or its shape point here.
    Likely,
    /// The format is this view's own.
    Certain,
}

/// Empty for a folder.
#[derive(Debug, Clone)]
pub(crate) struct Sample {
    /// After decompression.
    pub bytes: Vec<u8>,
    /// The same, decoded, with `\n` for each line ending and without leading white space. The last line may be cut.
    pub text: String,
    pub(super) detected: Detected,
}

impl Sample {
    pub(super) const BYTES: u64 = 64 << 10;

    pub(super) fn new(bytes: Vec<u8>, options: &ReadOptions) -> Result<Self> {
        // Saving a file twice can give it two byte-order marks.
        let is_padding = |c: char| c.is_whitespace() || c == '\u{feff}';
        let detected = encoding::detect(&bytes, options)?;
        let text = detected.encoding.decode(&bytes).0.trim_start_matches(is_padding).to_owned();
        Ok(Self { text: encoding::with_plain_line_ends(text), bytes, detected })
    }

    pub fn is_json(&self) -> bool {
        json::body(&self.text).is_some()
    }

    /// A warning, if nothing but its letters said which code page the text is in.
    pub fn guessed_encoding(&self) -> Option<String> {
        let Detected { encoding, is_guess } = self.detected;
        is_guess.then(|| format!("read as {}; give --encoding if names look wrong", encoding.name()))
    }
}
