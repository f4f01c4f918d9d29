//! GML: nested lists of keys and values.

use super::builder::Builder;
use crate::error::{Error, Result, quoted};
use crate::input::{line_at, warning_of, xml};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

pub(super) fn recognises(text: &str) -> bool {
    // A few keys, such as the creator, may come first.
    let tokens: Vec<_> = Tokens { text, at: 0 }.take(12).collect();
    tokens.chunks_exact(2).any(|pair| pair[0].eq_ignore_ascii_case("graph") && pair[1] == "[")
}

/// Brackets, words, and strings with their quotes.
struct Tokens<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let mut rest = self.text[self.at..].trim_start();
        while rest.starts_with('#') {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r').trim_start();
        }
        let length = match rest.as_bytes().first()? {
            b'[' | b']' => Some(1),
            b'"' => rest[1..].find('"').map(|end| end + 2),
            _ => rest.find(|c: char| c.is_whitespace() || c == '[' || c == ']'),
        };
        let token = &rest[..length.unwrap_or(rest.len())];
        self.at = self.text.len() - rest.len() + token.len();
        Some(token)
    }
}

/// A node or an edge. Of the lists inside it only `graphics` counts, for its position.
struct Record<'a> {
    offset: usize,
    fields: Vec<(&'a str, Cow<'a, str>)>,
}

impl Record<'_> {
    fn get(&self, key: &str) -> Option<&str> {
        self.fields.iter().find(|(known, _)| known.eq_ignore_ascii_case(key)).map(|(_, value)| &**value)
    }
}

#[derive(Default)]
struct Document<'a> {
    nodes: Vec<Record<'a>>,
    edges: Vec<Record<'a>>,
}

fn parse<'a>(text: &'a str, builder: &mut Builder) -> Result<Document<'a>> {
    let mut tokens = Tokens { text, at: 0 };
    let mut document = Document::default();
    let mut graphs = 0;
    let mut lists = Vec::<(&str, usize)>::new();
    let mut fields = Vec::new();
    let fault = |cause: String, at| Error::new(cause).at_line(line_at(text, at)).remedy("Correct the file.");
    while let Some(key) = tokens.next() {
        if key == "]" {
            let (name, offset) = lists.pop().ok_or_else(|| fault("this ] closes nothing".into(), tokens.at))?;
            if lists.len() == 1 {
                let record = Record { offset, fields: std::mem::take(&mut fields) };
                match name {
                    "node" if graphs == 1 => document.nodes.push(record),
                    "edge" if graphs == 1 => document.edges.push(record),
                    _ => {}
                }
            }
            continue;
        }
        let value = tokens.next().filter(|&value| value != "]" && key != "[");
        match (value.ok_or_else(|| fault(format!("{} has no value", quoted(key)), tokens.at))?, &lists[..]) {
            ("[", []) if key.eq_ignore_ascii_case("graph") => {
                graphs += 1;
                lists.push((key, tokens.at));
            }
            ("[", _) => lists.push((key, tokens.at)),
            (value, [_]) if key == "directed" && graphs == 1 => builder.file.directed = value == "1",
            (value, [_, _] | [_, ("node", _), ("graphics", _)]) => fields.push((key, unquoted(value))),
            _ => {}
        }
    }
    builder.warn(warning_of(graphs.max(1) - 1, "graphs skipped after the first"));
    match lists.last() {
        Some(&(name, offset)) => Err(fault(format!("the list {} is never closed", quoted(name)), offset)),
        None => Ok(document),
    }
}

fn unquoted(value: &str) -> Cow<'_, str> {
    let value = value.trim_matches('"');
    if value.contains('&') { xml::unescape(value).into() } else { value.into() }
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let Document { nodes, edges } = parse(text, builder)?;
    let fault = |record: &Record, cause: String| {
        Error::new(cause).at_line(line_at(text, record.offset)).remedy("Correct the file.")
    };
    // Ids are mere numbers, so labels are the names if they can be.
    let labels: FxHashSet<_> = nodes.iter().filter_map(|node| node.get("label")).collect();
    let mut by_id = FxHashMap::default();
    for node in &nodes {
        let id = node.get("id").ok_or_else(|| fault(node, "the node has no id".into()))?;
        let vertex = builder.vertex(node.get("label").filter(|_| labels.len() == nodes.len()).unwrap_or(id))?;
        node.fields.iter().for_each(|(key, value)| builder.vertex_text(vertex, key, value));
        if by_id.insert(id, vertex).is_some() {
            return Err(fault(node, format!("a second node has the id {}", quoted(id))));
        }
    }
    for edge in &edges {
        let end = |key: &str| {
            let id = edge.get(key).ok_or_else(|| fault(edge, format!("the edge has no {key}")))?;
            by_id.get(id).copied().ok_or_else(|| fault(edge, format!("no node has the id {}", quoted(id))))
        };
        builder.edge(end("source")?, end("target")?)?;
        for (key, value) in edge.fields.iter().filter(|(key, _)| !["source", "target", "id"].contains(key)) {
            builder.edge_text(key, value, || line_at(text, edge.offset));
        }
    }
    Ok(())
}
