//! GEXF, Gephi's own format. Nested nodes are flattened, and times are ignored.

use super::builder::Builder;
use crate::error::Result;
use crate::graph::Vertex;
use crate::input::xml::{self, attribute, required};
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

pub(super) fn recognises(text: &str) -> bool {
    text.starts_with('<') && text.contains("<gexf")
}

/// What the element at hand belongs to.
#[derive(Clone, Copy, Default)]
enum Owner {
    #[default]
    Nothing,
    Node(Vertex),
    Edge,
}

#[derive(Default)]
struct Parser {
    directed_by_default: bool,
    /// Whether the attributes being declared are those of edges.
    declares_for_edges: bool,
    /// The title of each attribute, by whether it is for edges and by its id.
    titles: FxHashMap<(bool, String), String>,
    owner: Owner,
    edge_is_directed: Vec<bool>,
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut parser = Parser::default();
    xml::walk(text, &mut |event, line| {
        if let Event::Start(tag) = event { parser.open(&tag, builder, line) } else { Ok(()) }
    })?;
    builder.set_directions(&parser.edge_is_directed)
}

impl Parser {
    fn open(&mut self, tag: &BytesStart, builder: &mut Builder, line: &dyn Fn() -> u64) -> Result<()> {
        match (tag.local_name().as_ref(), self.owner) {
            ("graph", _) => {
                self.directed_by_default = attribute(tag, "defaultedgetype")?.as_deref() == Some("directed")
            }
            ("attributes", _) => self.declares_for_edges = attribute(tag, "class")?.as_deref() == Some("edge"),
            ("attribute", _) => {
                let id = required(tag, "id")?;
                let title = attribute(tag, "title")?.unwrap_or_else(|| id.clone());
                self.titles.insert((self.declares_for_edges, id), title);
            }
            ("node", _) => {
                let vertex = builder.vertex(&required(tag, "id")?)?;
                builder.vertex_text(vertex, "label", &attribute(tag, "label")?.unwrap_or_default());
                self.owner = Owner::Node(vertex);
            }
            ("edge", _) => {
                builder.named_edge(&required(tag, "source")?, &required(tag, "target")?)?;
                builder.edge_text("weight", &attribute(tag, "weight")?.unwrap_or_default(), line);
                let own_type = attribute(tag, "type")?;
                self.edge_is_directed.push(own_type.map_or(self.directed_by_default, |kind| kind == "directed"));
                self.owner = Owner::Edge;
            }
            ("position", Owner::Node(vertex)) => {
                for axis in ["x", "y"] {
                    builder.vertex_text(vertex, axis, &required(tag, axis)?);
                }
            }
            ("attvalue", owner) => {
                // Version 1.0 names the attribute with `id`.
                let id = attribute(tag, "for")?.map_or_else(|| required(tag, "id"), Ok)?;
                let key = (matches!(owner, Owner::Edge), id);
                let title = self.titles.get(&key).unwrap_or(&key.1);
                let value = attribute(tag, "value")?.unwrap_or_default();
                match owner {
                    Owner::Node(vertex) => builder.vertex_text(vertex, title, &value),
                    Owner::Edge => builder.edge_text(title, &value, line),
                    Owner::Nothing => {}
                }
            }
            _ => {}
        }
        Ok(())
    }
}
