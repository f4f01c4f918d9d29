//! The attributes of a tag, for the XML formats that list a graph.

use crate::error::{Error, Result};
use crate::input::xml::malformed;
use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;

pub(super) fn attribute(tag: &BytesStart, name: &str) -> Result<Option<String>> {
    let Some(found) = tag.try_get_attribute(name).map_err(malformed)? else { return Ok(None) };
    Ok(Some(found.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?.into_owned()))
}

pub(super) fn required(tag: &BytesStart, name: &str) -> Result<String> {
    attribute(tag, name)?.ok_or_else(|| Error::new(format!("the element has no {name}")).remedy("Correct the file."))
}
