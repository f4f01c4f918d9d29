//! The DIMACS challenges' formats: shortest paths with their coordinates, flows, and plain graphs.

use super::builder::{Builder, Numbered, count, number};
use crate::error::{Error, Result, quoted};
use crate::graph::Vertex;
use std::str::SplitAsciiWhitespace as Words;

fn is_comment(line: &str) -> bool {
    line.trim().is_empty() || line.trim_start().starts_with(['c', '#'])
}

pub(super) fn recognises(text: &str) -> bool {
    const PROBLEMS: &[&str] = &["sp", "max", "min", "edge", "edges", "col", "aux", "asn", "tw", "td"];
    let mut words = text.split(['\n', '\r']).find(|line| !is_comment(line)).unwrap_or_default().split_whitespace();
    words.next() == Some("p") && words.next().is_some_and(|problem| PROBLEMS.contains(&problem))
}

#[derive(Default)]
struct Header<'a> {
    problem: &'a str,
    vertices: Numbered,
    edges: usize,
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut header = Header::default();
    for (line, line_number) in text.lines().zip(1..).filter(|(line, _)| !is_comment(line)) {
        let mut words = line.split_ascii_whitespace();
        let read = match words.next().unwrap_or_default() {
            "p" if header.problem.is_empty() => read_header(words, text.len(), builder).map(|read| header = read),
            "a" | "e" => read_edge(words, &header, builder),
            "v" => header.vertices.get(words.next()).map(|vertex| read_position(vertex, words, builder)),
            "n" => header.vertices.get(words.next()).map(|vertex| read_terminal(vertex, words, builder)),
            first if first.starts_with(|c: char| c.is_ascii_digit()) => {
                read_edge(line.split_ascii_whitespace(), &header, builder)
            }
            other => Err(Error::new(format!("no line here begins with {}", quoted(other))).remedy("Correct the line.")),
        };
        read.map_err(|error| error.at_line(line_number))?;
    }
    builder.expect_edges(header.edges, builder.file.ends.len());
    Ok(())
}

fn read_header<'a>(mut words: Words<'a>, file_bytes: usize, builder: &mut Builder) -> Result<Header<'a>> {
    let problem = words.next().unwrap_or_default();
    builder.positions_only = problem == "aux";
    builder.file.directed = ["sp", "max", "min", "asn"].contains(&problem);
    let vertices = count(if builder.positions_only { words.next_back() } else { words.next() })?;
    let edges = if builder.positions_only { 0 } else { count(words.next())? };
    Ok(Header { problem, vertices: builder.numbered("", vertices, file_bytes)?, edges })
}

fn read_edge(mut words: Words, header: &Header, builder: &mut Builder) -> Result<()> {
    builder.edge(header.vertices.get(words.next())?, header.vertices.get(words.next())?)?;
    let keys: &[&str] = match header.problem {
        "max" => &["capacity"],
        "min" => &["least", "capacity", "cost"],
        _ => &["weight"],
    };
    for (key, word) in keys.iter().zip(words) {
        builder.edge_number(key, number(Some(word))?);
    }
    Ok(())
}

fn read_position(vertex: Vertex, mut words: Words, builder: &mut Builder) {
    ["x", "y"].into_iter().for_each(|key| builder.vertex_text(vertex, key, words.next().unwrap_or_default()));
}

fn read_terminal(vertex: Vertex, mut words: Words, builder: &mut Builder) {
    match words.next() {
        Some("s") => builder.file.source = Some(vertex),
        Some("t") => builder.file.target = Some(vertex),
        _ => builder.tally("vertex lines skipped, since they name neither source nor sink"),
    }
}
