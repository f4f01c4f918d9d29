//! Adjacency matrices with names on both sides, as data frames are saved, and NetworkX's adjacency lists.

use super::builder::{Builder, EDGES};
use crate::error::{Result, quoted};
use crate::input::{Preview, Row, Source, Table};
use crate::jobs::Progress;
use crate::sort;

/// Whether the first rows are named as the first columns are.
pub(super) fn is_matrix(source: &Source) -> bool {
    let Ok(table) = Preview::of(source, |_| true) else { return false };
    let mut agreeing = 0;
    let _ = table.rows().for_each(|row| {
        check_name(row, table.columns.names.get(agreeing + 1))?;
        agreeing += 1;
        Ok(())
    });
    // A short list of edges can look the same, but has a vertex in its corner.
    agreeing >= if table.columns.header(0).is_none() { 2 } else { 4 }
}

fn check_name(row: &Row, of_column: Option<&String>) -> Result<()> {
    if of_column.is_some_and(|name| name.to_lowercase() == row.text(0).to_lowercase()) {
        return Ok(());
    }
    let error = row.error(0, format!("the matrix has no column {} in this row's place", quoted(row.text(0))));
    Err(error.remedy("Give its rows and its columns the same names, in the same order."))
}

/// A zero or a missing value is no edge. A symmetric matrix is an undirected graph.
pub(super) fn read_matrix(source: &Source, builder: &mut Builder, progress: &Progress) -> Result<()> {
    let table = Table::open(source, progress, |_| true)?;
    let names = table.columns().names[1..].to_vec();
    let columns = names.iter().map(|name| builder.vertex(name)).collect::<Result<Vec<_>>>()?;
    let mut edges = Vec::new();
    let mut rows = 0;
    let warnings = table.for_each_row(|row| {
        check_name(row, names.get(rows))?;
        let from = columns[rows];
        rows += 1;
        for (column, &to) in (1..).zip(&columns).filter(|&(column, _)| !row.is_missing(column)) {
            edges.extend(Some(([from, to], row.number(column)?)).filter(|&(_, weight)| weight != 0.0));
        }
        EDGES.check(edges.len())
    })?;
    builder.warn(warnings);
    sort::by_key(&mut edges, |&([from, to], _)| i64::from(from) << 32 | i64::from(to));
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
