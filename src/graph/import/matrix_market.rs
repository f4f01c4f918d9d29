//! Matrix Market. An entry is an edge from its row to its column; a matrix that is not square is bipartite.

use super::builder::{Builder, Numbered, count, number};
use crate::error::{Error, Result};
use crate::graph::Vertex;

pub(super) fn recognises(text: &str) -> bool {
    text.starts_with('%')
        && text.trim_start_matches('%').get(..12).is_some_and(|w| w.eq_ignore_ascii_case("MatrixMarket"))
}

struct Matrix {
    rows: Numbered,
    columns: Numbered,
    size: [usize; 2],
    entries: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let banner = text.trim_start().lines().next().unwrap_or_default().to_lowercase();
    let says = |word: &str| banner.split_whitespace().any(|said| said == word);
    let symmetry = match () {
        _ if says("symmetric") || says("hermitian") => Symmetry::Symmetric,
        _ if says("skew-symmetric") => Symmetry::Skew,
        _ => Symmetry::General,
    };
    builder.file.directed = symmetry != Symmetry::Symmetric;
    builder.warn(says("complex").then(|| "the weights are the real parts of complex entries".to_owned()));

    let mut lines = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with('%'));
    let (sizes, at) =
        lines.next().ok_or_else(|| Error::new("the matrix has no size").remedy("Copy the file again."))?;
    let is_dense = says("array");
    let is_pattern = says("pattern");
    let matrix = read_size(sizes, is_dense, text.len(), builder).map_err(|error| error.at_line(at))?;
    let mut cells = dense_cells(&matrix, symmetry);
    let mut entries = 0;
    for (line, at) in lines {
        let mut words = line.split_ascii_whitespace();
        let mut read_entry = || {
            let ends = match is_dense {
                true => {
                    cells.next().ok_or_else(|| Error::new("the matrix is already full").remedy("Correct its size."))?
                }
                false => [matrix.rows.get(words.next())?, matrix.columns.get(words.next())?],
            };
            let value = if is_pattern { None } else { Some(number(words.next())?) };
            if is_dense && value == Some(0.0) { Ok(()) } else { add(ends, value, symmetry, builder) }
        };
        read_entry().map_err(|error| error.at_line(at))?;
        entries += 1;
    }
    if !is_dense {
        builder.expect_edges(matrix.entries, entries);
    } else if cells.next().is_some() {
        builder.warn(["the file ends before the matrix is full".to_owned()]);
    }
    Ok(())
}

fn read_size(line: &str, is_dense: bool, file_bytes: usize, builder: &mut Builder) -> Result<Matrix> {
    let mut words = line.split_ascii_whitespace();
    let size = [count(words.next())?, count(words.next())?];
    let entries = if is_dense { 0 } else { count(words.next())? };
    let is_square = size[0] == size[1];
    let rows = builder.numbered(if is_square { "" } else { "r" }, size[0], file_bytes)?;
    let columns = if is_square { rows.clone() } else { builder.numbered("c", size[1], file_bytes)? };
    Ok(Matrix { rows, columns, size, entries })
}

/// A dense matrix is written column by column, and only its lower part if that says it all.
fn dense_cells(matrix: &Matrix, symmetry: Symmetry) -> impl Iterator<Item = [Vertex; 2]> {
    (0..matrix.size[1]).flat_map(move |column| {
        let first = if symmetry == Symmetry::General { 0 } else { column + usize::from(symmetry == Symmetry::Skew) };
        (first..matrix.size[0]).map(move |row| [matrix.rows.nth(row), matrix.columns.nth(column)])
    })
}

fn add([row, column]: [Vertex; 2], value: Option<f64>, symmetry: Symmetry, builder: &mut Builder) -> Result<()> {
    let mirrored = (symmetry == Symmetry::Skew).then_some((column, row, -1.0));
    for (from, to, sign) in std::iter::once((row, column, 1.0)).chain(mirrored) {
        builder.edge(from, to)?;
        value.inspect(|value| builder.edge_number("weight", sign * value));
    }
    Ok(())
}
