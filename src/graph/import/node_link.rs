//! Node-link JSON as NetworkX, D3, graphology and Cytoscape write it. Only one record is a tree at a time.

use super::builder::Builder;
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::input::json::{self, as_text, is_object};
use crate::input::{Confidence, line_at};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde_json::{Map, Value, value::RawValue};

type Record = Map<String, Value>;

#[derive(Deserialize)]
#[serde(expecting = "an object with nodes and links")]
struct Document<'a> {
    #[serde(default)]
    directed: bool,
    #[serde(default, borrow, alias = "vertices")]
    nodes: Vec<&'a RawValue>,
    #[serde(borrow, alias = "edges")]
    links: Option<Vec<&'a RawValue>>,
    #[serde(borrow)]
    elements: Option<Box<Document<'a>>>,
}

/// CPU profiles have `nodes` too, and a large graph's links lie beyond the sample.
pub(super) fn suits(text: &str) -> Confidence {
    let has = |key: &str| text.contains(&format!("\"{key}\""));
    match (is_object(text), has("nodes"), has("links") || has("edges")) {
        (true, _, true) if has("source") && has("target") || has("nodes") && has("from") && has("to") => {
            Confidence::Certain
        }
        (true, true, _) if has("directed") => Confidence::Certain,
        (true, true, _) => Confidence::Possible,
        _ => Confidence::No,
    }
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    const REMEDY: &str = "Node-link JSON is an object with a list \"nodes\" and a list \"links\" or \"edges\".";
    if !is_object(text) {
        return Err(Error::new("this JSON is a list, not a graph").remedy(REMEDY));
    }
    let text = &*json::mended(text);
    let whole: Document = serde_json::from_str(text).map_err(|error| json::fault(&error).remedy(REMEDY))?;
    builder.file.directed = whole.directed;
    let Document { nodes, links, .. } = whole.elements.as_deref().unwrap_or(&whole);
    let links = links.as_ref().ok_or_else(|| Error::new("this JSON holds no graph").remedy(REMEDY))?;
    let line = |raw: &RawValue| line_at(text, raw.get().as_ptr().addr() - text.as_ptr().addr());

    let mut ends = Ends::default();
    for &raw in nodes {
        record(raw).and_then(|node| ends.add(&node, builder)).map_err(|error| error.at_line(line(raw)))?;
    }
    for &raw in links {
        let mut read_link = || {
            let link = record(raw)?;
            let (from, to) =
                (ends.find(&link, ["source", "from"], builder)?, ends.find(&link, ["target", "to"], builder)?);
            builder.edge(from, to)?;
            for (key, value) in link.iter().filter(|(key, _)| !["source", "target", "from", "to"].contains(&&key[..])) {
                builder.edge_text(key, &as_text(value), || line(raw));
            }
            Ok(())
        };
        read_link().map_err(|error: Error| error.at_line(line(raw)))?;
    }
    Ok(())
}

/// A node or a link, with the objects that some programs wrap its attributes in unwrapped.
fn record(raw: &RawValue) -> Result<Record> {
    let mut record = match serde_json::from_str(raw.get()).map_err(|error| json::cause(&error).remedy("Correct it."))? {
        Value::Object(record) => record,
        other => Record::from_iter([("id".to_owned(), other)]),
    };
    for wrapper in ["data", "attributes", "position"] {
        if let Some(Value::Object(inner)) = record.get_mut(wrapper).filter(|value| value.is_object()).map(Value::take) {
            record.shift_remove(wrapper);
            record.extend(inner);
        }
    }
    Ok(record)
}

/// How links name their ends: by the nodes' ids or, where nodes have none, by their places in the list.
#[derive(Default)]
struct Ends {
    listed: Vec<Vertex>,
    taken: FxHashSet<Vertex>,
    by_id: FxHashMap<String, Vertex>,
}

impl Ends {
    fn add(&mut self, node: &Record, builder: &mut Builder) -> Result<()> {
        let id = node.get("id").or_else(|| node.get("key")).map(as_text);
        let index = self.listed.len();
        let name = id.clone().or_else(|| node.get("name").map(as_text)).unwrap_or_else(|| index.to_string().into());
        let mut vertex = builder.vertex(&name)?;
        if !self.taken.insert(vertex) {
            match id {
                Some(_) => builder.tally("nodes merged with an earlier one of the same id"),
                None => vertex = builder.vertex(&format!("{name} ({index})"))?,
            }
        }
        node.iter().for_each(|(key, value)| builder.vertex_text(vertex, key, &as_text(value)));
        self.by_id.extend(id.map(|id| (id.into_owned(), vertex)));
        self.listed.push(vertex);
        Ok(())
    }

    fn find(&self, link: &Record, keys: [&str; 2], builder: &mut Builder) -> Result<Vertex> {
        let missing = || Error::new(format!("the link has no {}", keys[0])).remedy("Correct the file.");
        let end = keys.iter().find_map(|&key| link.get(key)).filter(|end| !end.is_null()).ok_or_else(missing)?;
        // D3 replaces ids by the nodes themselves once it has run.
        let end = end.get("id").or_else(|| end.get("index")).unwrap_or(end);
        let by_index = || self.listed.get(usize::try_from(end.as_u64()?).ok()?);
        match self.by_id.get(&*as_text(end)).or_else(by_index) {
            Some(&vertex) => Ok(vertex),
            None => builder.vertex(&as_text(end)),
        }
    }
}
