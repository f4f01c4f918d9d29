//! Edge tables and SNAP lists, and tables of positions.

use super::builder::{Builder, WEIGHT_KEYS};
use crate::error::{Error, Result, quoted};
use crate::input::{Columns, Confidence, Preview, Row, Sample, Source, Survey, Table, header_key, names_columns};
use crate::jobs::Progress;

#[rustfmt::skip]
const END_KEYS: &[[&str; 2]] = &[
    ["source", "target"], ["from", "to"], ["src", "dst"], ["src", "dest"], ["src", "tgt"], ["src", "target"],
    ["source", "destination"], ["source", "dest"], ["source", "sink"], ["origin", "destination"], ["origin", "dest"],
    ["fromnodeid", "tonodeid"], ["fromnode", "tonode"], ["fromid", "toid"], ["sourceid", "targetid"],
    ["sourcenode", "targetnode"], ["startnode", "endnode"], ["startid", "endid"], ["node1", "node2"],
    ["nodea", "nodeb"], ["vertex1", "vertex2"], ["id1", "id2"], ["tail", "head"], ["parent", "child"],
    ["caller", "callee"], ["u", "v"],
];
const X_KEYS: &[&str] = &["x", "lon", "lng", "long", "longitude"];
const Y_KEYS: &[&str] = &["y", "lat", "latitude"];

/// Vertices have names too, so the first row is a header only if it has known words, or a word above numbers.
fn header_test(source: &Source) -> Result<impl Fn(&[&str]) -> bool> {
    let headless = Preview::of(source, |_| false)?;
    let survey = Survey::of(&headless);
    let width = headless.columns.names.len();
    Ok(move |cells: &[&str]| {
        let keys: Vec<_> = cells.iter().map(|cell| header_key(cell)).collect();
        let has = |key: &&str| keys.iter().any(|known| known == key);
        let is_word = |cell: &str| !cell.is_empty() && names_columns(&[cell]);
        let is_edge = cells.iter().take(3).any(|cell| !cell.is_empty() && !is_word(cell));
        let names_ends = END_KEYS.iter().any(|pair| pair.iter().all(has));
        !is_edge
            && (names_ends
                || cells.iter().zip(0..width).any(|(cell, column)| is_word(cell) && survey.holds_numbers(column)))
    })
}

fn named_ends(columns: &Columns) -> Option<[usize; 2]> {
    END_KEYS.iter().find_map(|&[from, to]| Some([columns.find(&[from])?, columns.find(&[to])?]))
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
    let survey = Survey::of(&table);
    match table.columns.names.len() {
        2.. if is_list || named_ends(&table.columns).is_some() => Confidence::Likely,
        2.. if (0..2).all(|column| survey.holds_text(column) && !survey.holds_dates(column)) => Confidence::Possible,
        _ => Confidence::No,
    }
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
        return Err(Error::new("this is no graph format, and as a table it has only one column")
            .remedy("Give each edge a row with its two ends, or say what separates them with --delimiter."));
    }
    let ends = named_ends(&columns);
    if let (None, Some(x @ 1..), Some(y @ 1..)) = (ends, columns.find(X_KEYS), columns.find(Y_KEYS)) {
        return read_positions(table, [x, y], builder);
    }
    // GraphFiles frames are saved with their row numbers first, under an empty header.
    let has_index = columns.has_header && columns.names.len() > 2 && columns.header(0).is_none();
    let ends = ends.unwrap_or(if has_index { [1, 2] } else { [0, 1] });
    let direction_column = direction_column(&table.preview);
    let is_other = |column: &usize| !ends.contains(column) && Some(*column) != direction_column;
    let others: Vec<usize> = (0..columns.names.len()).filter(is_other).collect();
    let mut edge_is_directed = Vec::new();
    let warnings = table.for_each_row(|row| {
        read_edge(row, ends, &others, &columns, builder)?;
        if let Some(column) = direction_column {
            edge_is_directed.resize(builder.file.ends.len(), direction(row.text(column)).unwrap_or(true));
        }
        Ok(())
    })?;
    builder.warn(warnings);
    if direction_column.is_some() {
        builder.set_directions(&edge_is_directed)?;
    }

    let is_label = |column: usize| ["", "id", "key", "index"].contains(&header_key(&columns.names[column]).as_str());
    let mut unnamed = others.iter().copied().filter(|&column| column >= 2 && !is_label(column));
    let named = columns.find(WEIGHT_KEYS).filter(|column| !ends.contains(column));
    match (named, unnamed.next()) {
        (Some(column), _) => builder.weigh_by(&columns.names[column]),
        (None, Some(column)) if !survey.holds_text(column) => {
            builder.weigh_by(&columns.names[column]);
        }
        (None, Some(column)) => {
            let name = quoted(&columns.names[column]);
            builder.warn([format!("{name} holds text, so edges weigh 1 unless --weight names a column")]);
        }
        (None, None) => {}
    }
    Ok(())
}

/// Whether one of Gephi's edge types is directed. None for any other word.
fn direction(word: &str) -> Option<bool> {
    let is = |known: &str| word.eq_ignore_ascii_case(known);
    if is("directed") { Some(true) } else { (is("undirected") || is("mutual")).then_some(false) }
}

/// Gephi's column `Type`. Other tables have such a column for the kind of a relation.
fn direction_column(preview: &Preview) -> Option<usize> {
    let column = preview.columns.find(&["type"])?;
    let mut names_directions = false;
    _ = preview.rows().for_each(|row| {
        names_directions |= direction(row.text(column)).is_some();
        Ok(())
    });
    names_directions.then_some(column)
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
