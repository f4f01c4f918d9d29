//! Changes to a graph. They are kept as a list, so undoing one is dropping the last.

use crate::error::{Error, Result, quoted};
use crate::graph::{Graph, Vertex, Vertices};
use std::{fmt, str::FromStr};

/// Where parallel edges join two vertices, an edit means all of them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Edit {
    Weight { from: String, to: String, weight: f64 },
    AddEdge { from: String, to: String, weight: f64 },
    RemoveEdge { from: String, to: String },
    AddVertex(String),
    RemoveVertex(String),
}

impl Edit {
    /// Makes the edit in each graph where it can be made, which must be at least one.
    /// No graph may have been asked for its links yet.
    pub fn apply(&self, vertices: &Vertices, graphs: &mut [Graph]) -> Result<()> {
        let mut made = false;
        for graph in graphs {
            made |= self.apply_to(vertices, graph)?;
        }
        let cause = match self {
            _ if made => return Ok(()),
            Self::Weight { from, to, .. } | Self::RemoveEdge { from, to } => {
                format!("there is no edge from {} to {}", quoted(from), quoted(to))
            }
            Self::AddEdge { .. } => "no graph has both vertices".to_owned(),
            Self::AddVertex(name) => format!("there already is a vertex {}", quoted(name)),
            Self::RemoveVertex(name) => format!("the vertex {} is in no graph", quoted(name)),
        };
        Err(Error::new(cause).remedy("Correct the edit or leave it out."))
    }

    fn apply_to(&self, vertices: &Vertices, graph: &mut Graph) -> Result<bool> {
        let directed = graph.directed;
        let joining = |from: &str, to: &str| -> Result<_> {
            let (from, to) = (vertices.find(from)?, vertices.find(to)?);
            Ok(move |ends: [Vertex; 2]| ends == [from, to] || (!directed && ends == [to, from]))
        };
        Ok(match self {
            Self::Weight { from, to, weight } => {
                let joins = joining(from, to)?;
                let edges = graph.ends.iter().zip(&mut graph.weights).filter(|(ends, _)| joins(**ends));
                edges.map(|(_, old)| *old = *weight).count() > 0
            }
            Self::AddEdge { from, to, weight } => {
                let ends = [vertices.find(from)?, vertices.find(to)?];
                let possible = ends.iter().all(|&end| graph.has(end));
                if possible {
                    graph.ends.push(ends);
                    graph.weights.push(*weight);
                }
                possible
            }
            Self::RemoveEdge { from, to } => remove_edges(graph, joining(from, to)?),
            Self::AddVertex(name) => !std::mem::replace(&mut graph.present[vertices.find(name)? as usize], true),
            Self::RemoveVertex(name) => {
                let vertex = vertices.find(name)?;
                remove_edges(graph, |ends| ends.contains(&vertex));
                std::mem::replace(&mut graph.present[vertex as usize], false)
            }
        })
    }
}

fn remove_edges(graph: &mut Graph, doomed: impl Fn([Vertex; 2]) -> bool) -> bool {
    let before = graph.ends.len();
    (graph.ends, graph.weights) = graph.ends.iter().zip(&graph.weights).filter(|(ends, _)| !doomed(**ends)).unzip();
    graph.ends.len() < before
}

/// Words as a shell splits them, so that a name with a space can be quoted.
pub(crate) fn split_words(text: &str) -> Result<Vec<String>, &'static str> {
    shlex::split(text).ok_or("a quote is not closed")
}

pub(crate) fn join_words<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    shlex::Quoter::new().allow_nul(true).join(words).unwrap_or_default()
}

impl FromStr for Edit {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |word: &str| word.parse().ok().filter(|w: &f64| w.is_finite()).ok_or("the weight is not a number");
        let words = split_words(text)?;
        Ok(match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["weight", from, to, weight] => Self::Weight { from: from.into(), to: to.into(), weight: number(weight)? },
            ["add-edge", from, to] => Self::AddEdge { from: from.into(), to: to.into(), weight: 1.0 },
            ["add-edge", from, to, w] => Self::AddEdge { from: from.into(), to: to.into(), weight: number(w)? },
            ["remove-edge", from, to] => Self::RemoveEdge { from: from.into(), to: to.into() },
            ["add-vertex", name] => Self::AddVertex(name.into()),
            ["remove-vertex", name] => Self::RemoveVertex(name.into()),
            _ => {
                return Err("write 'weight A B W', 'add-edge A B W', 'remove-edge A B', 'add-vertex A' or \
                            'remove-vertex A'");
            }
        })
    }
}

impl fmt::Display for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self {
            Self::Weight { from, to, weight } => join_words(["weight", from, to, &weight.to_string()]),
            Self::AddEdge { from, to, weight } => join_words(["add-edge", from, to, &weight.to_string()]),
            Self::RemoveEdge { from, to } => join_words(["remove-edge", from, to]),
            Self::AddVertex(name) => join_words(["add-vertex", name]),
            Self::RemoveVertex(name) => join_words(["remove-vertex", name]),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn awkward_names_survive_as_text() {
        let edit = Edit::Weight { from: "O'Hare \"1\"".into(), to: "#2 Zürich".into(), weight: -0.25 };
        assert_eq!(edit.to_string().parse(), Ok(edit));
    }
}
