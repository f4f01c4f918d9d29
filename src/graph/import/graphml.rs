//! GraphML. Nested graphs are flattened, and yEd's labels and positions are understood.

use super::builder::{ATTRIBUTE_LIMIT, Builder};
use crate::error::{Error, Result, quoted};
use crate::graph::Vertex;
use crate::input::clipped;
use crate::input::xml::{self, attribute, required};
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

/// What the `data` being read belongs to.
#[derive(Clone, Copy, Default)]
enum Owner {
    #[default]
    Nothing,
    Node(Vertex),
    Edge {
        /// It is undirected in a directed graph, and so needs a twin.
        both_ways: bool,
    },
}

#[derive(Default)]
struct Parser {
    /// The attribute that each key stands for.
    keys: FxHashMap<String, String>,
    edge_defaults: Vec<(String, String)>,
    /// The attribute of the open `key`, if edges can have it.
    edge_key: Option<String>,
    edge_values: Vec<(String, String)>,
    owner: Owner,
    /// The attribute whose text is being read.
    reading: Option<String>,
    content: String,
    graphs: usize,
    has_root: bool,
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut parser = Parser::default();
    xml::walk(text, &mut |event, line| parser.take(event, builder, line))
}

impl Parser {
    fn take(&mut self, event: Event, builder: &mut Builder, line: &dyn Fn() -> u64) -> Result<()> {
        match event {
            Event::Start(tag) => self.open(&tag, builder)?,
            Event::End(tag) => self.close(tag.local_name().as_ref(), builder, line)?,
            _ if self.reading.is_none() => {}
            Event::Text(text) => self.content.push_str(&text.xml10_content()),
            Event::CData(text) => self.content.push_str(&text.xml10_content()),
            Event::GeneralRef(name) => self.content.push_str(&xml::unescape(&format!("&{};", name.xml10_content()))),
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, tag: &BytesStart, builder: &mut Builder) -> Result<()> {
        let is_root = !std::mem::replace(&mut self.has_root, true);
        self.content.clear();
        match (tag.local_name().as_ref(), self.owner) {
            ("graphml", _) => {}
            (root, _) if is_root => {
                let cause = format!("this XML begins with {}, so it is not GraphML, GEXF or Algolang", quoted(root));
                return Err(
                    Error::new(cause).remedy("Export the graph as GraphML. An Algolang file is one <algo> element.")
                );
            }
            ("key", _) => {
                let id = required(tag, "id")?;
                let name = clipped(attribute(tag, "attr.name")?.as_ref().unwrap_or(&id)).to_owned();
                let for_edges = attribute(tag, "for")?.is_none_or(|owner| owner == "edge" || owner == "all");
                self.edge_key = for_edges.then(|| name.clone());
                self.keys.insert(id, name);
            }
            ("default", _) => self.reading = self.edge_key.clone(),
            ("graph", _) => {
                self.graphs += 1;
                if self.graphs == 1 {
                    builder.file.directed = attribute(tag, "edgedefault")?.is_some_and(|kind| kind == "directed");
                } else {
                    builder.tally("further graphs, merged into the first");
                }
            }
            ("node", _) => self.owner = Owner::Node(builder.vertex(&required(tag, "id")?)?),
            ("edge", _) => self.open_edge(tag, builder)?,
            ("hyperedge", _) => builder.tally("hyperedges skipped"),
            ("data", _) => self.reading = attribute(tag, "key")?.map(|key| self.keys.get(&key).cloned().unwrap_or(key)),
            ("NodeLabel" | "EdgeLabel", _) => self.reading = Some("label".to_owned()),
            ("Geometry", Owner::Node(vertex)) => {
                builder.vertex_text(vertex, "x", &required(tag, "x")?);
                // yEd's y grows downward.
                let y = super::builder::number(Some(&required(tag, "y")?))?;
                builder.vertex_text(vertex, "y", &(-y).to_string());
            }
            _ => {}
        }
        Ok(())
    }

    fn open_edge(&mut self, tag: &BytesStart, builder: &mut Builder) -> Result<()> {
        builder.named_edge(&required(tag, "source")?, &required(tag, "target")?)?;
        let directed = attribute(tag, "directed")?.map_or(builder.file.directed, |word| word == "true" || word == "1");
        if directed && !builder.file.directed {
            builder.tally("directed edges in an undirected graph, read as undirected");
        }
        self.owner = Owner::Edge { both_ways: builder.file.directed && !directed };
        self.edge_values.clone_from(&self.edge_defaults);
        Ok(())
    }

    fn close(&mut self, name: &str, builder: &mut Builder, line: &dyn Fn() -> u64) -> Result<()> {
        match (name, self.reading.take(), self.owner) {
            ("default", Some(_), _) if self.edge_defaults.len() == ATTRIBUTE_LIMIT => {}
            ("default", Some(key), _) => self.edge_defaults.push((key, clipped(&self.content).to_owned())),
            (_, Some(key), Owner::Node(vertex)) => builder.vertex_text(vertex, &key, &self.content),
            (_, Some(key), Owner::Edge { .. }) => self.edge_values.push((key, std::mem::take(&mut self.content))),
            ("edge", _, Owner::Edge { both_ways }) => {
                let [from, to] = builder.file.ends[builder.file.ends.len() - 1];
                self.edge_values.iter().for_each(|(key, text)| builder.edge_text(key, text, line));
                if both_ways {
                    builder.edge(to, from)?;
                    self.edge_values.iter().for_each(|(key, text)| builder.edge_text(key, text, line));
                }
                self.owner = Owner::Nothing;
            }
            ("node", ..) => self.owner = Owner::Nothing,
            _ => {}
        }
        Ok(())
    }
}
