//! Reads the JSON documents of a file one at a time, and saves the whole records of one that is cut short.

use crate::error::{Error, Result, quoted};
use crate::input::json::{self, Nesting};
use crate::input::{Limit, Source};
use crate::jobs::Progress;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};
use std::borrow::Cow;
use std::io::BufRead;

const DOCUMENT_BYTES: Limit = Limit::new(1 << 30, "bytes in one JSON document", "Open a part of it.");
const DEPTH: Limit = Limit::new(128, "levels of JSON", "Check that this is the right file.");

/// Hands each document to `visit`, and returns the warnings.
///
/// The items of the arrays under `record_keys` are records: one that the file ends in is left out whole.
pub(super) fn for_each<T: DeserializeOwned>(
    source: &Source,
    record_keys: &[&str],
    progress: &Progress,
    mut visit: impl FnMut(T),
) -> Result<Vec<String>> {
    for_each_text(source, record_keys, progress, &mut |text, lines_before| parse(text, lines_before).map(&mut visit))
}

fn for_each_text(
    source: &Source,
    record_keys: &[&str],
    progress: &Progress,
    visit: &mut dyn FnMut(&str, u64) -> Result<()>,
) -> Result<Vec<String>> {
    let mut stream = source.open_text(progress)?;
    let mut warnings = Vec::from_iter(source.sample()?.guessed_encoding());
    let mut nesting = Nesting::default();
    let mut document = Vec::new();
    let mut lines_before = 0;
    let mut has_stray_bytes = false;
    let mut visit = |document: &[u8], lines_before| {
        let text = String::from_utf8_lossy(document);
        has_stray_bytes |= matches!(text, Cow::Owned(_));
        visit(&text, lines_before)
    };
    loop {
        let bytes = stream.fill_buf()?;
        if bytes.is_empty() {
            break;
        }
        for &byte in bytes {
            let was_outside = nesting.depth == 0;
            nesting.step(byte);
            if was_outside && nesting.depth == 0 {
                lines_before += u64::from(byte == b'\n');
                continue;
            }
            document.push(byte);
            if nesting.depth == 0 {
                visit(&document, lines_before)?;
                lines_before += memchr::memchr_iter(b'\n', &document).count() as u64;
                document.clear();
            }
        }
        let used = bytes.len();
        stream.consume(used);
        DOCUMENT_BYTES.check(document.len())?;
    }
    warnings.extend(stream.cut_short());
    if !document.is_empty() {
        warnings.push("the file is cut short, and only its whole records are read".to_owned());
        if close_after_last_record(&mut document, record_keys)? {
            visit(&document, lines_before)?;
        }
    }
    if has_stray_bytes {
        warnings.push("some bytes are not UTF-8 and were replaced; --encoding names another encoding".to_owned());
    }
    Ok(warnings)
}

fn parse<T: DeserializeOwned>(document: &str, lines_before: u64) -> Result<T> {
    serde_json::from_str(&json::mended(document)).map_err(|error| {
        let place = format!("line {}, column {}", lines_before + error.line() as u64, error.column());
        json::cause(&error).at(place).remedy("Mend the JSON there, or export the file again.")
    })
}

/// Cuts `document` back to the last value that ends outside a record, and closes its brackets. False if there is none.
fn close_after_last_record(document: &mut Vec<u8>, record_keys: &[&str]) -> Result<bool> {
    let mut nesting = Nesting::default();
    let mut closers = Vec::new();
    let mut depth_of_record_list = None;
    let mut whole_length = 0;
    let mut closers_there = Vec::new();
    for (at, &byte) in document.iter().enumerate() {
        if !nesting.step(byte) {
            continue;
        }
        let value_end = match byte {
            b'{' | b'[' => {
                DEPTH.check(nesting.depth)?;
                closers.push(if byte == b'{' { b'}' } else { b']' });
                if byte == b'[' && record_keys.iter().any(|key| key.as_bytes() == nesting.last_string) {
                    depth_of_record_list.get_or_insert(nesting.depth);
                }
                continue;
            }
            b'}' | b']' => {
                closers.pop();
                depth_of_record_list.take_if(|depth| *depth > nesting.depth);
                at + 1
            }
            b',' => at,
            _ => continue,
        };
        if depth_of_record_list.is_none_or(|depth| depth == nesting.depth) {
            whole_length = value_end;
            closers_there.clone_from(&closers);
        }
    }
    document.truncate(whole_length);
    document.extend(closers_there.iter().rev());
    Ok(whole_length > 0)
}

/// For a field that some writers set to `null` when it is empty.
pub(super) fn or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(from: D) -> Result<T, D::Error> {
    Ok(Option::deserialize(from)?.unwrap_or_default())
}

/// A number that may be written as a string, as the text of its digits.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(transparent)]
pub(super) struct Numeral(Option<Box<serde_json::value::RawValue>>);

impl Numeral {
    fn digits(&self) -> Option<&str> {
        Some(self.0.as_ref()?.get().trim_matches('"'))
    }

    /// The number times `10^places`, exactly.
    pub fn scaled(&self, places: u32) -> Option<i64> {
        crate::input::parse_scaled(self.digits()?.as_bytes(), places)
    }

    pub fn finite(&self) -> Option<f64> {
        self.digits()?.parse().ok().filter(|number: &f64| number.is_finite())
    }
}

/// An id or an index. One that has passed through a data frame or a spreadsheet may be written as `1.0` or `"1"`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct WholeNumber(pub u64);

impl<'de> Deserialize<'de> for WholeNumber {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let written = <&serde_json::value::RawValue>::deserialize(from)?.get();
        let digits = written.trim_matches('"');
        let number = json::before_zero_fraction(digits).unwrap_or(digits).parse();
        number.map(Self).map_err(|_| serde::de::Error::custom(format!("{} is not a whole number", quoted(written))))
    }
}

/// For a document that parses, but lacks what its format requires. It tells of the `warnings`, which may say why.
pub(super) fn incomplete(cause: &str, warnings: &[String]) -> Error {
    Error::new([&[cause.to_owned()], warnings].concat().join("\n")).remedy("Copy the file again, or record it anew.")
}
