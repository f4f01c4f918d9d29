//! XML as Algolang's authors write it: attribute values hold raw `<` and `&`, and notes stand between the tags.

use crate::error::{Error, Result, quoted, suggest};
use crate::input::xml::{malformed, unescape};
use crate::input::{Limit, LineCounter};
use quick_xml::events::{BytesStart, Event};

const NESTING: Limit = Limit::new(64, "elements inside each other", "Check that each <block> is closed.");
/// Each block keeps a copy of the names around it.
const NAME: Limit = Limit::new(200, "bytes in a name or an id", "Shorten it, and put the rest in a label.");

#[derive(Debug, Default)]
pub(super) struct Element {
    pub name: String,
    pub line: u64,
    pub attributes: Vec<Attribute>,
    pub children: Vec<Element>,
}

#[derive(Debug)]
pub(super) struct Attribute {
    pub name: String,
    pub value: String,
    pub line: u64,
}

impl Element {
    /// None if it is absent or blank.
    pub fn filled(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name).filter(|attribute| !attribute.value.is_empty())
    }

    pub fn text(&self, name: &str) -> &str {
        self.filled(name).map_or("", |attribute| &attribute.value)
    }

    pub fn require(&self, name: &str) -> Result<&Attribute> {
        self.filled(name).ok_or_else(|| {
            Error::new(format!("<{}> has no {name}", self.name)).at_line(self.line).remedy(format!("Add {name}=\"…\"."))
        })
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// Fails on any other attribute or child, since a mistyped one would change the graph unnoticed.
    pub fn allow(&self, attributes: &[&str], children: &[&str]) -> Result<()> {
        let is_unknown = |found: &&Attribute| {
            !(attributes.contains(&found.name.as_str()) || found.name == "xmlns" || found.name.contains(':'))
        };
        if let Some(Attribute { name, line, .. }) = self.attributes.iter().find(is_unknown) {
            let cause = format!("<{}> has no attribute {}", self.name, quoted(name));
            return Err(Error::new(cause).at_line(*line).remedy(suggest(name, attributes.iter().copied())));
        }
        let Some(child) = self.children.iter().find(|child| !children.contains(&child.name.as_str())) else {
            return Ok(());
        };
        let remedy = match children {
            [] => format!("Close <{}> before it.", self.name),
            _ => suggest(&child.name, children.iter().copied()),
        };
        let cause = format!("<{}> cannot hold {}", self.name, quoted(&child.name));
        Err(Error::new(cause).at_line(child.line).remedy(remedy))
    }
}

/// A nameless element that holds those at the top, and the lines on which stray text stands.
pub(super) fn parse(text: &str) -> Result<(Element, Vec<u64>)> {
    let mut reader = quick_xml::Reader::from_str(text);
    let config = reader.config_mut();
    config.allow_dangling_amp = true;
    config.expand_empty_elements = true;
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    let lines = LineCounter::new(text.as_bytes(), 1);
    let mut current = Element::default();
    let mut around = Vec::new();
    let mut stray = Vec::new();
    loop {
        let start = reader.buffer_position() as usize;
        let line = lines.at(start);
        match reader.read_event().map_err(|error| malformed(error).at_line(line))? {
            Event::Start(_) if around.len() == NESTING.most => return Err(NESTING.exceeded().at_line(line)),
            Event::Start(tag) => around.push(std::mem::replace(&mut current, element(&tag, line)?)),
            Event::End(tag) => match around.pop().filter(|_| tag.name().0.eq_ignore_ascii_case(&current.name)) {
                Some(parent) => {
                    let finished = std::mem::replace(&mut current, parent);
                    current.children.push(finished);
                }
                None => return Err(misplaced_end(tag.name().0, &current).at_line(line)),
            },
            Event::Text(words) if !words.trim().is_empty() => {
                stray.push(lines.at(start + words.len() - words.trim_start().len()));
            }
            Event::CData(_) | Event::GeneralRef(_) => stray.push(line),
            Event::Eof if around.is_empty() => break,
            Event::Eof => {
                let error = Error::new(format!("<{}> is never closed", current.name)).at_line(current.line);
                return Err(error.remedy("Close it, or check whether the file is cut short."));
            }
            _ => {}
        }
    }
    stray.dedup();
    Ok((current, stray))
}

fn element(tag: &BytesStart, line: u64) -> Result<Element> {
    let lines = LineCounter::new(tag.as_bytes(), line);
    let mut attributes = Vec::new();
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(|_| bad_attribute(tag).at_line(line))?;
        let name = attribute.key.0;
        let line = lines.at(name.as_ptr().addr().saturating_sub(tag.as_ptr().addr()));
        let name = name.to_lowercase();
        let value = unescape(attribute.value.trim());
        if ["id", "name"].contains(&name.as_str()) {
            NAME.check_at_line(value.len(), line)?;
        }
        attributes.push(Attribute { name, value, line });
    }
    Ok(Element { name: tag.name().0.to_lowercase(), line, attributes, children: Vec::new() })
}

fn bad_attribute(tag: &BytesStart) -> Error {
    Error::new(format!("the attributes of {} cannot be read", quoted(tag)))
        .remedy("Write each once, as name=\"value\" with straight quotes.")
}

fn misplaced_end(name: &str, open: &Element) -> Error {
    match open.name.as_str() {
        "" => Error::new(format!("</{name}> closes nothing")).remedy("Remove it."),
        inner => Error::new(format!("</{name}> comes while <{inner}> from line {} is open", open.line))
            .remedy(format!("Close that with </{inner}> first.")),
    }
}
