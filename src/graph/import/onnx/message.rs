//! The few fields of ONNX's protocol buffers that say how nodes are joined. All else, weights above all, is stepped over
//! without being read, which a generated decoder could not do without a copy.

use crate::error::{Error, Result};
use crate::input::Limit;
use crate::input::protobuf::Fields;
use rustc_hash::FxHashSet;

const NESTING: Limit = Limit::new(32, "graphs inside each other", "Export the model with less control flow.");

/// Field numbers from onnx.proto.
mod field {
    pub const MODEL_GRAPH: u32 = 7;
    pub const GRAPH_NODE: u32 = 1;
    pub const GRAPH_INITIALIZER: u32 = 5;
    pub const GRAPH_INPUT: u32 = 11;
    pub const GRAPH_OUTPUT: u32 = 12;
    pub const GRAPH_SPARSE_INITIALIZER: u32 = 15;
    pub const NODE_INPUT: u32 = 1;
    pub const NODE_OUTPUT: u32 = 2;
    pub const NODE_NAME: u32 = 3;
    pub const NODE_OPERATOR: u32 = 4;
    pub const NODE_ATTRIBUTE: u32 = 5;
    pub const ATTRIBUTE_GRAPH: u32 = 6;
    pub const ATTRIBUTE_GRAPHS: u32 = 11;
    pub const TENSOR_NAME: u32 = 8;
    pub const SPARSE_TENSOR_VALUES: u32 = 1;
    pub const VALUE_NAME: u32 = 1;
}

#[derive(Default)]
pub(super) struct Graph<'a> {
    pub nodes: Vec<Node<'a>>,
    pub inputs: Vec<&'a str>,
    pub weights: FxHashSet<&'a str>,
    outputs: Vec<&'a str>,
}

#[derive(Default)]
pub(super) struct Node<'a> {
    pub name: &'a str,
    pub operator: &'a str,
    /// The tensors that it lists, and those that its bodies read from outside. Absent ones are left out.
    pub inputs: Vec<&'a str>,
    pub outputs: Vec<&'a str>,
}

fn damaged() -> Error {
    Error::new("the model is cut short, or is not ONNX").remedy("Copy or export it again.")
}

/// The number and the content of each field, and then an error if the message is damaged. A number has no content.
fn fields(message: &[u8]) -> impl Iterator<Item = Result<(u32, &[u8])>> {
    let mut fields = Fields::of(message);
    std::iter::from_fn(move || {
        fields.next().map(|field| Ok((field.number, field.bytes))).or_else(|| fields.fault.map(|_| Err(damaged())))
    })
}

/// Whether fields with rising numbers lead to the graph, which itself may be cut short.
pub(super) fn leads_to_graph(model: &[u8]) -> bool {
    const GRAPH_KEY: u8 = (field::MODEL_GRAPH << 3 | 2) as u8;
    let mut fields = Fields::of(model);
    let mut previous = 0;
    while !fields.rest.starts_with(&[GRAPH_KEY]) {
        match fields.next() {
            Some(next) if (previous + 1..field::MODEL_GRAPH).contains(&next.number) => previous = next.number,
            _ => return false,
        }
    }
    true
}

/// The content of the first field with `number`.
fn find(message: &[u8], number: u32) -> Result<Option<&[u8]>> {
    let found = fields(message).find(|field| !field.as_ref().is_ok_and(|&(found, _)| found != number));
    Ok(found.transpose()?.map(|(_, content)| content))
}

fn text(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|_| damaged())
}

fn text_field(message: &[u8], number: u32) -> Result<&str> {
    text(find(message, number)?.unwrap_or_default())
}

pub(super) fn main_graph(model: &[u8]) -> Result<Graph<'_>> {
    graph(find(model, field::MODEL_GRAPH)?.ok_or_else(damaged)?, 0)
}

fn graph(message: &[u8], nesting: usize) -> Result<Graph<'_>> {
    NESTING.check(nesting)?;
    let mut graph = Graph::default();
    for field in fields(message) {
        let (number, content) = field?;
        match number {
            field::GRAPH_NODE => graph.nodes.push(node(content, nesting)?),
            field::GRAPH_INPUT => graph.inputs.push(text_field(content, field::VALUE_NAME)?),
            field::GRAPH_OUTPUT => graph.outputs.push(text_field(content, field::VALUE_NAME)?),
            field::GRAPH_INITIALIZER => _ = graph.weights.insert(text_field(content, field::TENSOR_NAME)?),
            field::GRAPH_SPARSE_INITIALIZER => {
                let values = find(content, field::SPARSE_TENSOR_VALUES)?.unwrap_or_default();
                graph.weights.insert(text_field(values, field::TENSOR_NAME)?);
            }
            _ => {}
        }
    }
    Ok(graph)
}

fn node(message: &[u8], nesting: usize) -> Result<Node<'_>> {
    let mut node = Node::default();
    for field in fields(message) {
        let (number, content) = field?;
        match number {
            _ if content.is_empty() => {}
            field::NODE_INPUT => node.inputs.push(text(content)?),
            field::NODE_OUTPUT => node.outputs.push(text(content)?),
            field::NODE_NAME => node.name = text(content)?,
            field::NODE_OPERATOR => node.operator = text(content)?,
            field::NODE_ATTRIBUTE => {
                for field in fields(content) {
                    if let (field::ATTRIBUTE_GRAPH | field::ATTRIBUTE_GRAPHS, body) = field? {
                        node.inputs.extend(graph(body, nesting + 1)?.outer_tensors());
                    }
                }
            }
            _ => {}
        }
    }
    Ok(node)
}

impl<'a> Graph<'a> {
    /// The tensors that a body reads or passes on, but does not define.
    fn outer_tensors(&self) -> Vec<&'a str> {
        let computed = self.nodes.iter().flat_map(|node| &node.outputs);
        let own: FxHashSet<_> = computed.chain(&self.inputs).chain(&self.weights).collect();
        let read = self.nodes.iter().flat_map(|node| &node.inputs).chain(&self.outputs);
        read.filter(|tensor| !own.contains(tensor)).copied().collect()
    }
}
