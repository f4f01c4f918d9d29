//! Adjacency matrices with names on both sides, as data frames are saved, and NetworkX's adjacency lists.

use super::builder::{Builder, EDGES};
use crate::error::{Error, Result};
use crate::input::{Preview, Progress, Source, Table};

/// Whether the rows are named as the columns are, in the same order.
pub(super) fn is_matrix(source: &Source) -> bool {
    let Ok(table) = Preview::of(source, |_| true) else { return false };
    let (mut names, mut rows) = (table.columns.names.iter().skip(1), 0);
    let agreed = table.rows().for_each(|row| {
        rows += 1;
        let is_row_of_matrix = names.next().is_some_and(|name| name == row.text(0));
        if is_row_of_matrix { row.try_number(1).map(drop) } else { Err(Error::new("another name")) }
    });
    // A short list of edges can look the same, but has a vertex in its corner.
    agreed.is_ok() && rows >= 2 && (table.columns.header(0).is_none() || rows > 3)
}

/// A zero or a missing value is no edge. A symmetric matrix is an undirected graph.
pub(super) fn read_matrix(source: &Source, builder: &mut Builder, progress: &Progress) -> Result<()> {
    let table = Table::open(source, progress, |_| true)?;
    let columns = table.columns().names[1..].iter().map(|name| builder.vertex(name)).collect::<Result<Vec<_>>>()?;
    let mut edges = Vec::new();
    let warnings = table.for_each_row(|row| {
        let from = builder.vertex(row.text(0))?;
        for (column, &to) in (1..).zip(&columns).filter(|&(column, _)| !row.is_missing(column)) {
            edges.extend(Some(([from, to], row.number(column)?)).filter(|&(_, weight)| weight != 0.0));
        }
        EDGES.check(edges.len())
    })?;
    builder.warn(warnings);
    edges.sort_by_key(|&(ends, _)| ends);
    let weight_of = |ends| edges.binary_search_by_key(&ends, |&(ends, _)| ends).ok().map(|at| edges[at].1);
    let is_directed = edges.iter().any(|&([from, to], weight)| weight_of([to, from]) != Some(weight));
    builder.file.directed = is_directed;
    for &([from, to], weight) in edges.iter().filter(|([from, to], _)| is_directed || from <= to) {
        builder.edge(from, to)?;
        builder.edge_number("weight", weight);
    }
    Ok(())
}

/// Nothing but its name tells such a list from a table of edges.
pub(super) fn is_list(source: &Source) -> bool {
    source.short_name().split('.').skip(1).any(|extension| extension == "adjlist")
}

/// Each line has a vertex and then its neighbours. NetworkX writes an undirected edge once.
pub(super) fn read_list(text: &str, builder: &mut Builder) -> Result<()> {
    for line in text.lines() {
        let mut names = line.split('#').next().unwrap_or_default().split_whitespace();
        let Some(from) = names.next() else { continue };
        builder.vertex(from)?;
        names.try_for_each(|to| builder.named_edge(from, to))?;
    }
    Ok(())
}
