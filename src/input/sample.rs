//! The start of an input, by which its format and its character encoding are recognised.

use super::{ReadOptions, json};
use crate::error::{Error, ReadOption, Result, quoted};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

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
    pub(super) encoding: &'static Encoding,
    /// The encoding is a legacy code page that only the letters point to.
    is_guess: bool,
}

impl Sample {
    pub(super) const BYTES: u64 = 64 << 10;

    pub(super) fn new(bytes: Vec<u8>, options: &ReadOptions) -> Result<Self> {
        // Saving a file twice can give it two byte-order marks.
        let is_padding = |c: char| c.is_whitespace() || c == '\u{feff}';
        let evident = evident_encoding(&bytes, options)?;
        let encoding = evident.unwrap_or_else(|| legacy(&bytes));
        let text = encoding.decode(&bytes).0.trim_start_matches(is_padding).to_owned();
        Ok(Self { text: with_plain_line_ends(text), bytes, encoding, is_guess: evident.is_none() })
    }

    pub fn is_json(&self) -> bool {
        json::body(&self.text).is_some()
    }

    /// Whether it is JSON that has `key` in quotes anywhere.
    pub fn has_key(&self, key: &str) -> bool {
        self.is_json() && self.text.contains(&format!("\"{key}\""))
    }

    /// A warning, if nothing but its letters said which code page the text is in.
    pub fn guessed_encoding(&self) -> Option<String> {
        self.is_guess.then(|| format!("read as {}; give --encoding if names look wrong", self.encoding.name()))
    }
}

/// `head` is the start of the file and may end inside a character.
fn evident_encoding(head: &[u8], options: &ReadOptions) -> Result<Option<&'static Encoding>> {
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Ok(Some(encoding));
    }
    if let Some(label) = &options.encoding {
        return Encoding::for_label(label.as_bytes()).map(Some).ok_or_else(|| {
            Error::usage(format!("{} is not an encoding", quoted(label)))
                .remedy_by_option(ReadOption::Encoding, "Try utf-8 or windows-1252.")
        });
    }
    let mostly_zero = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() * 4 > head.len();
    Ok(match (mostly_zero(0), mostly_zero(1), declared_in_xml(head)) {
        (false, true, _) => Some(UTF_16LE),
        (true, false, _) => Some(UTF_16BE),
        (.., Some(declared)) if head.is_ascii() => Some(declared),
        // A file that was saved again as UTF-8 often keeps its old declaration.
        _ if is_mostly_utf8(head) => Some(UTF_8),
        (.., Some(declared)) => Some(declared),
        _ => None,
    })
}

/// The legacy code page in `<?xml version="1.0" encoding="koi8-r"?>`.
fn declared_in_xml(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let after_key = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = after_key.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)?;
    Encoding::for_label(label).filter(|encoding| encoding.output_encoding() != UTF_8)
}

pub(super) fn with_plain_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Logs quote file names byte for byte, so one stray byte does not make the rest a legacy code page.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if std::str::from_utf8(bytes).err().is_none_or(|error| error.error_len().is_none() && bytes.len() > 4096) {
        return true;
    }
    let wide: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    wide > bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

fn legacy(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// Text from bytes that were taken for UTF-8, in a file whose first legacy character may come late.
pub(super) fn into_text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| {
        let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let evidence = &error.as_bytes()[valid.len().saturating_sub(64)..valid.len() + rest.len().min(64 << 10)];
        let encoding = if is_mostly_utf8(error.as_bytes()) { UTF_8 } else { legacy(evidence) };
        encoding.decode_without_bom_handling(error.as_bytes()).0.into_owned()
    })
}

#[cfg(test)]
mod tests {
    use crate::input::Source;
    use crate::jobs::Progress;

    #[test]
    fn xml_is_read_in_the_code_page_that_it_declares_unless_it_is_utf8() {
        let text = "<?xml version='1.0' encoding='ISO-8859-7'?><a>π</a>";
        for bytes in [&encoding_rs::ISO_8859_7.encode(text).0[..], text.as_bytes()] {
            assert_eq!(Source::memory("a", bytes).read_text(&Progress::default()).unwrap(), text);
        }
    }
}
