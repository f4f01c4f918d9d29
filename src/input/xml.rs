//! What the readers of XML share.

use super::line_at;
use crate::error::{Error, Result};
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

/// Takes an event, and a way to find its line, which is slow.
type Visit<'a> = &'a mut dyn FnMut(Event, &dyn Fn() -> u64) -> Result<()>;

/// Hands over the events of a whole document. An empty element has a start and an end.
pub(crate) fn walk(text: &str, visit: Visit) -> Result<()> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut depth = 0usize;
    loop {
        let event = reader.read_event();
        let line = || line_at(text, reader.buffer_position() as usize);
        let located = |error: Error| error.at_line(line());
        let event = event.map_err(malformed).map_err(located)?;
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if depth == 0 => return Ok(()),
            Event::Eof => return Err(located(Error::new("the file ends inside an element").remedy("Copy it again."))),
            _ => {}
        }
        visit(event, &line).map_err(located)?;
    }
}

pub(crate) fn attribute(tag: &BytesStart, name: &str) -> Result<Option<String>> {
    let Some(found) = tag.try_get_attribute(name).map_err(malformed)? else { return Ok(None) };
    Ok(Some(found.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?.into_owned()))
}

pub(crate) fn required(tag: &BytesStart, name: &str) -> Result<String> {
    attribute(tag, name)?.ok_or_else(|| Error::new(format!("the element has no {name}")).remedy("Correct the file."))
}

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
