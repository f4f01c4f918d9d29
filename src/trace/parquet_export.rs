//! A trace's elements as a Parquet table, for tools that run queries.

use super::analysis::span_tree::SpanTree;
use super::model::{CHUNK, Clock, Element, MISSING, Offsets, Trace, TraceKind, TrackId};
use crate::error::{Error, Result};
use crate::format;
use crate::jobs::Progress;
use parquet::basic::{Compression, LogicalType, Repetition, TimeUnit, Type as PhysicalType};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;
use rustc_hash::FxHashMap;
use std::io::Write;
use std::sync::Arc;

/// One row group is held in memory at a time.
const ROWS_PER_GROUP: usize = 1 << 18;

type ValueOf<'a, T> = Box<dyn Fn(&Element) -> Option<T> + 'a>;

enum ColumnValues<'a> {
    Integers(ValueOf<'a, i64>),
    /// Nanoseconds since 1970.
    Dates(ValueOf<'a, i64>),
    Floats(ValueOf<'a, f64>),
    /// An id for each element, and the text of each id.
    Texts(ValueOf<'a, u32>, Box<dyn Fn(u32) -> String + 'a>),
}

struct Column<'a> {
    name: String,
    cells: ColumnValues<'a>,
}

/// One row for each element, in the order of their ids.
pub(crate) fn write(trace: &Trace, out: &mut dyn Write, progress: &Progress) -> Result<()> {
    let tree = (trace.info.kind == TraceKind::Spans).then(|| SpanTree::of(trace)).transpose()?;
    let columns = columns(trace, tree.as_ref());
    let fields = columns.iter().map(|column| column.field().map(Arc::new)).collect::<Result<_>>()?;
    let schema = Type::group_type_builder("elements").with_fields(fields).build().map_err(Error::new)?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    // The writer wants a sink that can be sent to another thread, so its bytes are passed on after each row group.
    let mut file = SerializedFileWriter::new(Vec::new(), schema.into(), properties.into()).map_err(Error::new)?;
    progress.begin("Writing elements", trace.len() as u64);
    for positions in trace.positions()?.chunks(ROWS_PER_GROUP) {
        let mut chunks = FxHashMap::default();
        for index in positions.iter().map(|&position| position as usize / CHUNK) {
            if let std::collections::hash_map::Entry::Vacant(entry) = chunks.entry(index) {
                entry.insert(trace.chunk(index)?);
            }
        }
        let element = |&position: &u32| chunks[&(position as usize / CHUNK)].element(position as usize);
        let elements: Vec<Element> = positions.iter().map(element).collect();
        write_group(&mut file, &columns, &elements).map_err(Error::new)?;
        out.write_all(&std::mem::take(file.inner_mut()))?;
        progress.advance(positions.len() as u64)?;
    }
    Ok(out.write_all(&file.into_inner().map_err(Error::new)?)?)
}

fn write_group(
    file: &mut SerializedFileWriter<Vec<u8>>,
    columns: &[Column],
    elements: &[Element],
) -> parquet::errors::Result<()> {
    let mut group = file.next_row_group()?;
    for column in columns {
        let mut writer = group.next_column()?.expect("the schema has a field for each column");
        match &column.cells {
            ColumnValues::Integers(cell) | ColumnValues::Dates(cell) => {
                write_cells::<Int64Type>(&mut writer, elements.iter().map(cell))?
            }
            ColumnValues::Floats(cell) => write_cells::<DoubleType>(&mut writer, elements.iter().map(cell))?,
            ColumnValues::Texts(id, text) => {
                let mut known: FxHashMap<u32, ByteArray> = FxHashMap::default();
                let mut bytes = |id: u32| known.entry(id).or_insert_with(|| text(id).into_bytes().into()).clone();
                write_cells::<ByteArrayType>(&mut writer, elements.iter().map(|element| id(element).map(&mut bytes)))?;
            }
        }
        writer.close()?;
    }
    group.close().map(drop)
}

fn write_cells<T: DataType>(
    writer: &mut SerializedColumnWriter,
    cells: impl Iterator<Item = Option<T::T>>,
) -> parquet::errors::Result<()> {
    let mut are_present = Vec::new();
    let values: Vec<T::T> = cells.inspect(|cell| are_present.push(i16::from(cell.is_some()))).flatten().collect();
    writer.typed::<T>().write_batch(&values, Some(&are_present), None).map(drop)
}

impl Column<'_> {
    fn field(&self) -> Result<Type> {
        let (physical, logical) = match self.cells {
            ColumnValues::Integers(_) => (PhysicalType::INT64, None),
            ColumnValues::Dates(_) => (PhysicalType::INT64, Some(LogicalType::timestamp(true, TimeUnit::NANOS))),
            ColumnValues::Floats(_) => (PhysicalType::DOUBLE, None),
            ColumnValues::Texts(..) => (PhysicalType::BYTE_ARRAY, Some(LogicalType::String)),
        };
        let field = Type::primitive_type_builder(&self.name, physical).with_logical_type(logical);
        field.with_repetition(Repetition::OPTIONAL).build().map_err(Error::new)
    }
}

/// Whole numbers stay exact. Those with decimal `places` become floats.
fn coordinates<'a>(places: u32, stored: impl Fn(&Element) -> i64 + 'a) -> ColumnValues<'a> {
    match places {
        0 => ColumnValues::Integers(Box::new(move |element| Some(stored(element)))),
        _ => ColumnValues::Floats(Box::new(move |element| Some(stored(element) as f64 / 10f64.powi(places as i32)))),
    }
}

fn columns<'a>(trace: &'a Trace, tree: Option<&'a SpanTree>) -> Vec<Column<'a>> {
    let info = &trace.info;
    let tracks = &info.tracks;
    let moments = |time: fn(&Element) -> i64| match info.clock {
        Clock::Dates => ColumnValues::Dates(Box::new(move |element| Some(time(element)))),
        clock => coordinates(clock.places(), time),
    };
    let mut columns: Vec<Column> = Vec::new();
    let mut add = |name: &str, cells| {
        // Query engines ignore the case of names.
        let name =
            format::unused_name(name, |name| columns.iter().any(|column| column.name.eq_ignore_ascii_case(name)));
        columns.push(Column { name, cells });
    };
    add("id", ColumnValues::Integers(Box::new(|element| Some(element.id().0.into()))));
    add("parent", ColumnValues::Integers(Box::new(|element| element.parent().map(|parent| parent.0.into()))));
    let track_of = move |element: &Element| tracks.at(element.bounds.low);
    let path = move |track: u32| {
        let mut names: Vec<_> = tracks.ancestry(TrackId(track)).map(|id| tracks[id.index()].name.as_str()).collect();
        names.reverse();
        names.join(" / ")
    };
    add("track", ColumnValues::Texts(Box::new(move |element| track_of(element).map(|track| track.0)), Box::new(path)));
    add("track_id", ColumnValues::Integers(Box::new(move |element| track_of(element).map(|track| track.0.into()))));
    add("start", moments(|element| element.bounds.start));
    add("end", moments(|element| element.bounds.end));
    add("duration", coordinates(info.clock.places(), |element| element.bounds.duration()));
    let self_time = move |span: &Element| match tree {
        Some(tree) => tree.self_stretches(span.id()).map(|time| time.end - time.start).sum(),
        None => span.bounds.duration(),
    };
    add("self_time", coordinates(info.clock.places(), self_time));
    add("low", coordinates(info.offsets.places(), |element| element.bounds.low));
    add("high", coordinates(info.offsets.places(), |element| element.bounds.high));
    if matches!(info.offsets, Offsets::Addresses(_)) {
        let address = |block: &Element| info.offsets.address(block.bounds.low).map(u64::cast_signed);
        add("address", ColumnValues::Integers(Box::new(address)));
    }
    for attribute in trace.attributes.iter().filter(|attribute| !attribute.is_duration()) {
        let id = |element: &Element| Some(attribute.category(element)).filter(|&id| id != MISSING);
        let number = |element: &Element| Some(attribute.number(element)).filter(|number| !number.is_nan());
        let cells = match attribute.names() {
            Some(names) => ColumnValues::Texts(Box::new(id), Box::new(|id| names.get(id).into_owned())),
            None => ColumnValues::Floats(Box::new(number)),
        };
        add(&attribute.name, cells);
    }
    columns
}

#[cfg(test)]
mod tests {
    use super::*;
    use parquet::file::reader::{FileReader, SerializedFileReader};

    #[test]
    fn each_row_has_its_parent_its_track_and_its_self_time() {
        let trace = crate::trace::import::testing::read(
            r#"[{"ph":"X","name":"inner","pid":1,"tid":2,"ts":3,"dur":2},
                {"ph":"X","name":"outer","pid":1,"tid":2,"ts":1,"dur":9},
                {"ph":"M","name":"process_name","pid":1,"args":{"name":"app"}},
                {"ph":"M","name":"thread_name","pid":1,"tid":2,"args":{"name":"main"}}]"#,
        );
        let mut bytes = Vec::new();
        write(&trace.unwrap(), &mut bytes, &Progress::default()).unwrap();
        let reader = SerializedFileReader::new(bytes::Bytes::from(bytes)).unwrap();
        let rows = reader.get_row_iter(None).unwrap();
        let rows: Vec<String> = rows.map(|row| row.unwrap().to_string()).collect();
        let wanted = [
            ["id: 0, parent: 1, track: \"app / main\"", "self_time: 2000", "name: \"inner\""],
            ["id: 1, parent: null", "start: 1000, end: 10000, duration: 9000, self_time: 7000", "name: \"outer\""],
        ];
        assert_eq!(rows.len(), 2);
        for (row, parts) in rows.iter().zip(wanted) {
            assert!(parts.iter().all(|part| row.contains(part)), "{row}");
        }
    }
}
