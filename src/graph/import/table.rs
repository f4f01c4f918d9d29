//! Edge tables and SNAP lists, and tables of positions.

use super::builder::Builder;
use crate::error::{Error, ReadOption, Result};
use crate::input::roles::{EdgeRoles, Reading, Role, TableKind};
use crate::input::{Columns, Confidence, Preview, Row, Sample, Source, Survey, Table, header_key, names_columns};
use crate::jobs::Progress;

const X_KEYS: &[&str] = &["x", "lon", "lng", "long", "longitude"];
const Y_KEYS: &[&str] = &["y", "lat", "latitude"];

/// Vertices have names too, so the first row is a header only if it has known words, or a word above numbers.
fn header_test(source: &Source) -> Result<impl Fn(&[&str]) -> bool> {
    let headless = Preview::of(source, |_| false)?;
    let survey = Survey::of(&headless);
    let width = headless.columns.names.len();
    let chosen: Vec<String> = source.column_choices().iter().map(|choice| header_key(&choice.column)).collect();
    Ok(move |cells: &[&str]| {
        let is_word = |cell: &str| !cell.is_empty() && names_columns(&[cell]);
        let is_edge = cells.iter().take(3).any(|cell| !cell.is_empty() && !is_word(cell));
        let names_ends = EdgeRoles::are_named(cells) || cells.iter().any(|cell| chosen.contains(&header_key(cell)));
        !is_edge
            && (names_ends
                || cells.iter().zip(0..width).any(|(cell, column)| is_word(cell) && survey.holds_numbers(column)))
    })
}

pub(super) fn suits(source: &Source, sample: &Sample) -> Confidence {
    let mut comments = sample.text.lines().take_while(|line| line.starts_with(['#', '%']));
    if comments.any(|line| line.contains("FromNodeId") || line.contains("Nodes:")) || has_dictionaries(&sample.text) {
        return Confidence::Likely;
    }
    let Ok(table) = header_test(source).and_then(|is_header| Preview::of(source, is_header)) else {
        return Confidence::No;
    };
    let is_list = source.name().extension().is_some_and(|end| ["edgelist", "edges", "el"].iter().any(|e| end == *e));
    let by_extension = if is_list && table.columns.names.len() >= 2 { Confidence::Likely } else { Confidence::No };
    EdgeRoles::confidence(&Survey::of(&table)).max(by_extension)
}

pub(super) fn read(source: &Source, builder: &mut Builder, progress: &Progress) -> Result<()> {
    builder.file.directed = true;
    if has_dictionaries(&source.sample()?.text) {
        builder.warn(source.sample()?.guessed_encoding());
        return read_with_dictionaries(&source.read_text(progress)?, builder);
    }
    let table = Table::open(source, progress, header_test(source)?)?;
    let columns = table.columns().clone();
    let survey = Survey::of(&table.preview);
    if columns.names.len() < 2 {
        return Err(Error::new("this is no graph format, and as a table it has only one column").remedy_by_option(
            ReadOption::Delimiter,
            "Give each edge a row with its two ends, or say what separates them with --delimiter.",
        ));
    }
    if let (Some(x @ 1..), Some(y @ 1..)) = (columns.find(X_KEYS), columns.find(Y_KEYS))
        && !EdgeRoles::are_named(&columns.names)
        && columns.choices.iter().all(|choice| columns.named(&choice.column).is_err())
    {
        let role = |column: usize| match column {
            0 => Role::Name,
            _ if [x, y].contains(&column) => Role::Attribute,
            _ => Role::Ignore,
        };
        source.report(Reading::of(&survey, Some(TableKind::Positions), role));
        return read_positions(table, [x, y], builder);
    }
    let roles = EdgeRoles::find(&survey)?;
    let mut edge_is_directed = Vec::new();
    let warnings = table.for_each_row(|row| {
        read_edge(row, roles.ends, &roles.attributes, &columns, builder)?;
        if let Some(column) = roles.direction {
            let is_directed = EdgeRoles::is_directed(row.text(column)).unwrap_or_else(|| {
                builder.tally("edges whose type is neither Directed nor Undirected, taken as directed");
                true
            });
            edge_is_directed.resize(builder.file.ends.len(), is_directed);
        }
        Ok(())
    })?;
    builder.warn(warnings);
    if roles.direction.is_some() {
        builder.set_directions(&edge_is_directed)?;
    }
    if let Some(column) = roles.weight {
        builder.weigh_by(&columns.names[column]);
    }
    source.report(roles.reading);
    Ok(())
}

fn read_edge(row: &Row, ends: [usize; 2], others: &[usize], columns: &Columns, builder: &mut Builder) -> Result<()> {
    match ends.map(|column| row.text(column)) {
        ["", ""] => builder.tally("rows skipped, since they name no vertex"),
        [alone, ""] | ["", alone] => {
            builder.vertex(alone)?;
            builder.tally("rows with one end, read as a vertex without an edge");
        }
        [from, to] => {
            builder.named_edge(from, to)?;
            for &column in others.iter().filter(|&&column| !row.is_missing(column)) {
                let key = &columns.names[column];
                // A column of words is given up after its first, since making an error takes time.
                if !builder.has_fault(key) {
                    match row.number(column) {
                        Ok(value) => builder.edge_number(key, value),
                        Err(fault) => builder.edge_fault(key, || fault),
                    }
                }
            }
        }
    }
    Ok(())
}

/// The first column names the vertex.
fn read_positions(table: Table, axes: [usize; 2], builder: &mut Builder) -> Result<()> {
    builder.positions_only = true;
    let names = table.columns().names.clone();
    let warnings = table.for_each_row(|row| {
        let vertex = builder.vertex(row.text(0))?;
        for column in axes {
            let plain = row.plain_number(column)?;
            builder.vertex_text(vertex, &names[column], plain.as_deref().unwrap_or_default());
        }
        Ok(())
    })?;
    builder.warn(warnings);
    Ok(())
}

/// NetworkX writes an edge as `a b {'weight': 3}` unless told otherwise.
fn has_dictionaries(text: &str) -> bool {
    let first = text.split(['\n', '\r']).find(|line| !line.is_empty() && !line.starts_with('#'));
    first.and_then(split_dictionary).is_some()
}

fn split_dictionary(line: &str) -> Option<([&str; 2], &str)> {
    let (ends, dictionary) = line.trim_end().strip_suffix('}')?.split_once('{')?;
    let (from, to) = ends.trim_end_matches([' ', '\t', ',']).split_once([' ', '\t', ','])?;
    Some(([from, to.trim()], dictionary))
}

fn read_with_dictionaries(text: &str, builder: &mut Builder) -> Result<()> {
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty() && !line.starts_with('#')) {
        let faulty =
            || Error::new("expected two vertices and their {attributes}").at_line(number).remedy("Correct it.");
        let ([from, to], dictionary) = split_dictionary(line).ok_or_else(faulty)?;
        builder.named_edge(from, to)?;
        for (key, value) in dictionary.split(',').filter_map(|entry| entry.split_once(':')) {
            builder.edge_text(key.trim().trim_matches(['\'', '"']), value, || number);
        }
    }
    Ok(())
}
