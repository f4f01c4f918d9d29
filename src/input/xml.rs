//! What the readers of XML share.

use crate::error::Error;

/// Replaces the entities that are whole, and leaves any other `&` as it is.
pub(crate) fn unescape(value: &str) -> String {
    let mut pieces = value.split('&');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (entity, rest) = piece.split_at(piece.find(';').map_or(0, |end| end + 1));
        let entity = format!("&{entity}");
        text.push_str(quick_xml::escape::unescape(&entity).as_deref().unwrap_or(&entity));
        text.push_str(rest);
    }
    text
}

pub(crate) fn malformed(error: impl std::fmt::Display) -> Error {
    Error::new(format!("the XML is faulty: {error}")).remedy("Check the quotes and brackets of the tag here.")
}
