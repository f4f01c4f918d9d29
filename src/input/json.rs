//! JSON as programs write it.

use crate::error::Error;
use serde_json::Value;
use std::borrow::Cow;

const FENCE: &str = "```";

/// What follows any comments and a Markdown fence, if it opens an object or a list.
pub(crate) fn body(text: &str) -> Option<&str> {
    let text = text.trim_start();
    let mut rest = text;
    while ["//", "#", FENCE].iter().any(|mark| rest.starts_with(mark)) {
        rest = rest.split_once('\n')?.1.trim_start();
    }
    // Below a comment, a table whose header is `[ms]` is likelier than a list of anything but objects.
    let is_list = |items: &str| rest.len() == text.len() || items.trim_start().starts_with('{');
    (rest.starts_with('{') || rest.strip_prefix('[').is_some_and(is_list)).then_some(rest)
}

pub(crate) fn is_object(text: &str) -> bool {
    body(text).is_some_and(|body| body.starts_with('{'))
}

/// Plain JSON with the same line numbers.
pub(crate) fn mended(text: &str) -> Cow<'_, str> {
    match body(text).filter(|body| body.len() < text.trim_start().len()) {
        None => with_nulls(text),
        Some(body) => {
            let lines_above = text[..text.len() - body.len()].matches('\n').collect::<String>();
            (lines_above + &with_nulls(body.trim_end().trim_end_matches(FENCE))).into()
        }
    }
}

/// Python and Google Benchmark write `NaN` and `Infinity`, which JSON does not have.
fn with_nulls(json: &str) -> Cow<'_, str> {
    const WORDS: [&str; 4] = ["NaN", "-NaN", "Infinity", "-Infinity"];
    if !json.contains("NaN") && !json.contains("Infinity") {
        return json.into();
    }
    let mut mended = String::new();
    let mut copied = 0;
    let mut nesting = Nesting::default();
    for (at, byte) in json.bytes().enumerate() {
        let starts_here = |word: &&&str| at >= copied && json.as_bytes()[at..].starts_with(word.as_bytes());
        if nesting.step(byte)
            && let Some(word) = WORDS.iter().find(starts_here)
        {
            mended.extend([&json[copied..at], "null"]);
            copied = at + word.len();
        }
    }
    (mended + &json[copied..]).into()
}

/// What is wrong, without the place.
pub(crate) fn cause(error: &serde_json::Error) -> Error {
    let message = error.to_string();
    Error::new(message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause))
}

/// What is wrong and where, in a text that is a whole file.
pub(crate) fn fault(error: &serde_json::Error) -> Error {
    cause(error).at(format_args!("line {}, column {}", error.line(), error.column()))
}

/// A whole file. `remedy` is for one that is faulty.
pub(crate) fn parse<T: serde::de::DeserializeOwned>(text: &str, remedy: &str) -> Result<T, Error> {
    serde_json::from_str(&mended(text)).map_err(|error| fault(&error).remedy(remedy))
}

/// A string without its quotes, nothing for `null`, and anything else as it is written.
pub(crate) fn as_text(value: &Value) -> Cow<'_, str> {
    match value {
        Value::String(text) => text.into(),
        Value::Null => "".into(),
        other => other.to_string().into(),
    }
}

/// What stands before the point, if only zeros follow it. A data frame writes the id 1 as `1.0`.
pub(crate) fn before_zero_fraction(text: &str) -> Option<&str> {
    let (whole, fraction) = text.split_once('.')?;
    fraction.bytes().all(|digit| digit == b'0').then_some(whole)
}

/// A number, also where it is written as a string.
pub(crate) fn as_number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

/// No key that an importer looks for is longer.
const LONGEST_KEY_BYTES: usize = 64;

/// Follows the brackets and strings of JSON byte by byte, without keeping it.
#[derive(Default)]
pub(crate) struct Nesting {
    /// How many objects and arrays are open.
    pub depth: usize,
    /// The start of the latest string. At a colon, and at a bracket that follows one, this is the key.
    pub last_string: Vec<u8>,
    place: LexerState,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum LexerState {
    #[default]
    Structure,
    String,
    AfterBackslash,
    /// In a line that begins with `//` or `#`, outside all brackets.
    Comment,
}

impl Nesting {
    /// Whether the next byte follows a backslash in a string.
    pub fn is_after_backslash(&self) -> bool {
        self.place == LexerState::AfterBackslash
    }

    /// Takes the next byte, and says whether it lies outside all strings and comments.
    #[inline]
    pub fn step(&mut self, byte: u8) -> bool {
        match (self.place, byte) {
            (LexerState::Structure, b'"') => {
                self.place = LexerState::String;
                self.last_string.clear();
            }
            (LexerState::Structure, b'/' | b'#') if self.depth == 0 => self.place = LexerState::Comment,
            (LexerState::Structure, _) => {
                match byte {
                    b'{' | b'[' => self.depth += 1,
                    b'}' | b']' => self.depth = self.depth.saturating_sub(1),
                    _ => {}
                }
                return true;
            }
            (LexerState::String, b'"') | (LexerState::Comment, b'\n' | b'\r') => self.place = LexerState::Structure,
            (LexerState::String, b'\\') => self.place = LexerState::AfterBackslash,
            (LexerState::String | LexerState::AfterBackslash, _) => {
                self.place = LexerState::String;
                if self.last_string.len() < LONGEST_KEY_BYTES {
                    self.last_string.push(byte);
                }
            }
            (LexerState::Comment, _) => {}
        }
        false
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn comments_and_fences_keep_their_lines() {
        assert_eq!(super::mended("// a note\n```json\n[{}]\n```\n"), "\n\n[{}]\n");
        assert_eq!(super::body("# a note\n[ms],[kB]\n"), None);
    }

    #[test]
    fn only_bare_words_are_mended() {
        assert_eq!(super::mended(r#"{"é\": NaN":-Infinity,"b":[NaN, -NaN]}"#), r#"{"é\": NaN":null,"b":[null, null]}"#);
    }
}
