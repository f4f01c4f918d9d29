//! Which character encoding a file uses.

use super::ReadOptions;
use crate::error::{Error, Result, quoted};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// `head` is the start of the file and may end inside a character.
pub(super) fn detect(head: &[u8], options: &ReadOptions) -> Result<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Ok(encoding);
    }
    if let Some(label) = &options.encoding {
        return Encoding::for_label(label.as_bytes()).ok_or_else(|| {
            Error::usage(format!("{} is not an encoding", quoted(label))).remedy("Try utf-8 or windows-1252.")
        });
    }
    let mostly_zero = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() * 4 > head.len();
    Ok(match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if is_mostly_utf8(head) => UTF_8,
        _ => legacy(head),
    })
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
