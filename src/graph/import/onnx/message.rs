//! The few fields of ONNX's protocol buffers that say how nodes are joined. All else, weights above all, is stepped over
//! without being read, which a generated decoder could not do without a copy.

use crate::error::{Error, Result};
use crate::input::Limit;
use rustc_hash::FxHashSet;

const NESTING: Limit = Limit::new(32, "graphs inside each other", "Export the model with less control flow.");

/// Field numbers from onnx.proto.
pub(super) mod field {
    pub const MODEL_GRAPH: u64 = 7;
    pub const GRAPH_NODE: u64 = 1;
    pub const GRAPH_INITIALIZER: u64 = 5;
    pub const GRAPH_INPUT: u64 = 11;
    pub const GRAPH_OUTPUT: u64 = 12;
    pub const GRAPH_SPARSE_INITIALIZER: u64 = 15;
    pub const NODE_INPUT: u64 = 1;
    pub const NODE_OUTPUT: u64 = 2;
    pub const NODE_NAME: u64 = 3;
    pub const NODE_OPERATOR: u64 = 4;
    pub const NODE_ATTRIBUTE: u64 = 5;
    pub const ATTRIBUTE_GRAPH: u64 = 6;
    pub const ATTRIBUTE_GRAPHS: u64 = 11;
    pub const TENSOR_NAME: u64 = 8;
    pub const SPARSE_TENSOR_VALUES: u64 = 1;
    pub const VALUE_NAME: u64 = 1;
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

/// Walks over the fields of one message.
pub(super) struct Fields<'a> {
    rest: &'a [u8],
}

fn damaged() -> Error {
    Error::new("the model is cut short, or is not ONNX").remedy("Copy or export it again.")
}

impl<'a> Fields<'a> {
    pub fn of(message: &'a [u8]) -> Self {
        Self { rest: message }
    }

    fn varint(&mut self) -> Result<u64> {
        let length = self.rest.iter().take(10).position(|byte| byte & 0x80 == 0).ok_or_else(damaged)? + 1;
        Ok(self.take(length as u64)?.iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
    }

    fn take(&mut self, length: u64) -> Result<&'a [u8]> {
        self.rest.split_off(..usize::try_from(length).unwrap_or(usize::MAX)).ok_or_else(damaged)
    }

    /// The content of the field whose key was just read. A number has none.
    fn content(&mut self, key: u64) -> Result<&'a [u8]> {
        match key & 7 {
            0 => self.varint().map(|_| &[][..]),
            1 => self.take(8).map(|_| &[][..]),
            2 => self.varint().and_then(|length| self.take(length)),
            5 => self.take(4).map(|_| &[][..]),
            _ => Err(damaged()),
        }
    }

    /// The next field's number and content.
    fn next(&mut self) -> Result<Option<(u64, &'a [u8])>> {
        if self.rest.is_empty() {
            return Ok(None);
        }
        let key = self.varint()?;
        Ok(Some((key >> 3, self.content(key)?)))
    }

    /// Whether fields with rising numbers lead to a message with `number`, which itself may be cut short.
    pub fn leads_to(mut self, number: u64) -> bool {
        let mut previous = 0;
        while let Ok(key) = self.varint() {
            if key >> 3 >= number || key >> 3 <= previous || self.content(key).is_err() {
                return key == number << 3 | 2;
            }
            previous = key >> 3;
        }
        false
    }

    /// The content of the first field with `number`.
    fn find(mut self, number: u64) -> Result<Option<&'a [u8]>> {
        while let Some((found, content)) = self.next()? {
            if found == number {
                return Ok(Some(content));
            }
        }
        Ok(None)
    }
}

fn text(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|_| damaged())
}

fn text_field(message: &[u8], number: u64) -> Result<&str> {
    text(Fields::of(message).find(number)?.unwrap_or_default())
}

pub(super) fn main_graph(model: &[u8]) -> Result<Graph<'_>> {
    graph(Fields::of(model).find(field::MODEL_GRAPH)?.ok_or_else(damaged)?, 0)
}

fn graph(message: &[u8], nesting: usize) -> Result<Graph<'_>> {
    NESTING.check(nesting)?;
    let mut graph = Graph::default();
    let mut fields = Fields::of(message);
    while let Some((number, content)) = fields.next()? {
        match number {
            field::GRAPH_NODE => graph.nodes.push(node(content, nesting)?),
            field::GRAPH_INPUT => graph.inputs.push(text_field(content, field::VALUE_NAME)?),
            field::GRAPH_OUTPUT => graph.outputs.push(text_field(content, field::VALUE_NAME)?),
            field::GRAPH_INITIALIZER => _ = graph.weights.insert(text_field(content, field::TENSOR_NAME)?),
            field::GRAPH_SPARSE_INITIALIZER => {
                let values = Fields::of(content).find(field::SPARSE_TENSOR_VALUES)?.unwrap_or_default();
                graph.weights.insert(text_field(values, field::TENSOR_NAME)?);
            }
            _ => {}
        }
    }
    Ok(graph)
}

fn node(message: &[u8], nesting: usize) -> Result<Node<'_>> {
    let mut node = Node::default();
    let mut fields = Fields::of(message);
    while let Some((number, content)) = fields.next()? {
        match number {
            _ if content.is_empty() => {}
            field::NODE_INPUT => node.inputs.push(text(content)?),
            field::NODE_OUTPUT => node.outputs.push(text(content)?),
            field::NODE_NAME => node.name = text(content)?,
            field::NODE_OPERATOR => node.operator = text(content)?,
            field::NODE_ATTRIBUTE => {
                let mut attribute = Fields::of(content);
                while let Some((number, body)) = attribute.next()? {
                    if matches!(number, field::ATTRIBUTE_GRAPH | field::ATTRIBUTE_GRAPHS) {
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
