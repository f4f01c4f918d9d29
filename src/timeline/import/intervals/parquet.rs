//! Intervals from Parquet, as Spark, DuckDB and pandas write it. Row groups are read on every core.

use super::super::Request;
use super::builder::{Intervals, Part};
use super::cells::Cells;
use super::roles::Roles;
use crate::canvas::format;
use crate::error::{Error, Result, quoted};
use crate::input::{Decimal, Progress, Sample, Source, map_blocks};
use crate::timeline::model::Trace;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescPtr;

const ROWS_PER_PART: usize = 1 << 15;

pub(in super::super) fn recognises(_: &Source, sample: &Sample) -> bool {
    sample.bytes.starts_with(b"PAR1")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the Parquet file is damaged or uses what cannot be read ({cause})"))
        .remedy("Write it again, with Snappy, zstd, gzip, LZ4 or no compression.")
}

/// The parquet crate still panics on some damaged files. Such a panic becomes an error, and prints nothing.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    thread_local!(static IS_GUARDED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    static QUIET_HOOK: std::sync::Once = std::sync::Once::new();
    QUIET_HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let is_ours = panic.location().is_some_and(|place| place.file().contains("intervals"));
            if is_ours || !IS_GUARDED.get() {
                usual(panic);
            }
        }));
    });
    IS_GUARDED.set(true);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    IS_GUARDED.set(false);
    outcome.unwrap_or_else(|_| Err(damaged("its reader gave up")))
}

fn lies_within(chunk: &ColumnChunkMetaData, file_length: u64) -> bool {
    let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
    matches!([start, chunk.compressed_size()].map(u64::try_from), [Ok(start), Ok(size)] if start + size <= file_length)
}

pub(in super::super) fn read(source: &Source, _: &Request, progress: &Progress) -> Result<Trace> {
    let file = source.seekable(progress)?;
    let length = file.metadata()?.len();
    let file = guarded(|| SerializedFileReader::new(file).map_err(damaged))?;
    if !file.metadata().row_groups().iter().flat_map(|group| group.columns()).all(|chunk| lies_within(chunk, length)) {
        return Err(damaged("a column lies outside the file"));
    }
    let schema = file.metadata().file_metadata().schema_descr();
    let is_flat = |(_, column): &(usize, ColumnDescPtr)| column.max_rep_level() == 0;
    let flat: Vec<_> = schema.columns().iter().cloned().enumerate().filter(is_flat).collect();
    let names: Vec<String> = flat.iter().map(|(_, column)| column.path().string()).collect();
    let roles = Roles::find(&names)?;
    let dated = matches!(Meaning::of(&flat[roles.start].1), Meaning::Date { .. });
    roles.check_units(dated)?;

    progress
        .begin(format!("Reading {}", source.short_name()), file.metadata().file_metadata().num_rows().unsigned_abs());
    let read_group = |group: usize| {
        let reader = file.get_row_group(group).map_err(damaged)?;
        let open = |(at, column): &(usize, ColumnDescPtr)| {
            Ok(Column { reader: reader.get_column_reader(*at).map_err(damaged)?, description: column.clone() })
        };
        let mut columns = flat.iter().map(open).collect::<Result<Vec<_>>>()?;
        let mut intervals = Intervals::new(&roles);
        while let Some(part) =
            read_part(&mut columns, &roles).map_err(|error| error.at(format_args!("row group {}", group + 1)))?
        {
            progress.advance(part.starts.len() as u64)?;
            intervals.append(part.into_intervals(&roles));
        }
        Ok(intervals)
    };
    let mut intervals = Intervals::new(&roles);
    map_blocks(
        (0..file.num_row_groups()).map(Ok),
        |group| guarded(|| read_group(group)),
        |more| {
            intervals.append(more);
            Ok(())
        },
    )?;
    let lists = schema.num_columns() - flat.len();
    let warnings = (lists > 0).then(|| format!("columns of lists, left out: {lists}")).into_iter().collect();
    intervals.into_trace(&roles, &names, dated, warnings, progress)
}

/// None at the end of the row group.
fn read_part(columns: &mut [Column], roles: &Roles) -> Result<Option<Part>> {
    let mut part = Part::new(roles);
    part.starts = columns[roles.start].coordinates()?;
    part.ends = columns[roles.end.column()].coordinates()?;
    let mut counts = vec![part.ends.len()];
    if let Some([low, high]) = roles.offsets {
        (part.lows, part.highs) = (columns[low].coordinates()?, columns[high].coordinates()?);
        counts.extend([part.lows.len(), part.highs.len()]);
    }
    for (cells, &column) in part.attributes.iter_mut().zip(&roles.attributes) {
        counts.push(columns[column].read(|cell| cell.add_to(cells))?);
    }
    if counts.iter().any(|&count| count != part.starts.len()) {
        return Err(damaged("its columns differ in length"));
    }
    Ok((!part.starts.is_empty()).then_some(part))
}

enum Cell<'a> {
    Missing,
    Exact(Decimal),
    Float(f64),
    /// Nanoseconds since 1970.
    Date(i128),
    Text(&'a [u8]),
}

impl Cell<'_> {
    fn coordinate(&self) -> Option<Decimal> {
        match *self {
            Self::Exact(decimal) => Some(decimal),
            Self::Date(digits) => Some(Decimal { digits, exponent: 0 }),
            // The shortest decimal that gives this float is what the user would have written.
            Self::Float(float) => Decimal::parse(format!("{float:e}").as_bytes()),
            Self::Text(text) => Decimal::parse(text),
            Self::Missing => None,
        }
    }

    fn add_to(self, cells: &mut Cells) {
        const EXACT_IN_A_FLOAT: u128 = 1 << 53;
        match self {
            Self::Missing => cells.push_number(f64::NAN),
            Self::Exact(Decimal { digits, exponent: 0 }) if digits.unsigned_abs() > EXACT_IN_A_FLOAT => {
                cells.push_text(&digits.to_string())
            }
            Self::Exact(decimal) => cells.push_number(decimal.digits as f64 / 10f64.powi(-decimal.exponent)),
            Self::Float(float) => cells.push_number(if float.is_finite() { float } else { f64::NAN }),
            Self::Date(date) => cells.push_text(&date.try_into().map(format::date).unwrap_or_default()),
            Self::Text(text) => cells.push_text(&String::from_utf8_lossy(text)),
        }
    }
}

/// What a column's stored values stand for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    Decimal { places: i32 },
    Date { nanoseconds: i128 },
}

impl Meaning {
    fn of(column: &ColumnDescPtr) -> Self {
        let in_nanoseconds =
            matches!(column.logical_type_ref(), Some(LogicalType::Timestamp(stamp)) if stamp.unit == TimeUnit::NANOS);
        match column.converted_type() {
            _ if in_nanoseconds || column.physical_type() == Type::INT96 => Self::Date { nanoseconds: 1 },
            ConvertedType::TIMESTAMP_MICROS => Self::Date { nanoseconds: 1_000 },
            ConvertedType::TIMESTAMP_MILLIS => Self::Date { nanoseconds: 1_000_000 },
            ConvertedType::DATE => Self::Date { nanoseconds: 86_400_000_000_000 },
            ConvertedType::DECIMAL => Self::Decimal { places: column.type_scale().clamp(0, 38) },
            ConvertedType::UINT_32 | ConvertedType::UINT_64 => Self::Unsigned,
            _ => Self::Plain,
        }
    }

    fn integer(self, signed: i64, unsigned: u64) -> Cell<'static> {
        match self {
            Self::Plain => Cell::Exact(Decimal { digits: signed.into(), exponent: 0 }),
            Self::Unsigned => Cell::Exact(Decimal { digits: unsigned.into(), exponent: 0 }),
            Self::Decimal { places } => Cell::Exact(Decimal { digits: signed.into(), exponent: -places }),
            Self::Date { nanoseconds } => Cell::Date(i128::from(signed) * nanoseconds),
        }
    }

    fn bytes(self, bytes: &[u8]) -> Cell<'_> {
        match (self, bytes) {
            (Self::Decimal { places }, [first, rest @ ..]) if rest.len() < 16 => {
                let digits =
                    rest.iter().fold(i128::from(first.cast_signed()), |digits, &byte| digits << 8 | i128::from(byte));
                Cell::Exact(Decimal { digits, exponent: -places })
            }
            _ => Cell::Text(bytes),
        }
    }
}

struct Column {
    reader: ColumnReader,
    description: ColumnDescPtr,
}

impl Column {
    fn coordinates(&mut self) -> Result<Vec<Decimal>> {
        let mut values = Vec::with_capacity(ROWS_PER_PART);
        if self.read(|cell| values.extend(cell.coordinate()))? == values.len() {
            return Ok(values);
        }
        let cause = format!("column {} has an empty cell, or one that is no number", quoted(self.description.name()));
        Err(Error::new(cause).remedy("Filter those rows out, or cast the column to a number or a time stamp."))
    }

    /// Visits the next rows, and returns how many there were.
    fn read(&mut self, visit: impl FnMut(Cell)) -> Result<usize> {
        let (meaning, full) = (Meaning::of(&self.description), self.description.max_def_level());
        match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => {
                cells(reader, full, visit, |&yes| Cell::Text(if yes { b"true" } else { b"false" }))
            }
            ColumnReader::Int32ColumnReader(reader) => {
                cells(reader, full, visit, |&n| meaning.integer(n.into(), n.cast_unsigned().into()))
            }
            ColumnReader::Int64ColumnReader(reader) => {
                cells(reader, full, visit, |&n| meaning.integer(n, n.cast_unsigned()))
            }
            ColumnReader::Int96ColumnReader(reader) => {
                cells(reader, full, visit, |stamp| Cell::Date(stamp.to_nanos().into()))
            }
            ColumnReader::FloatColumnReader(reader) => cells(reader, full, visit, |&float| Cell::Float(float.into())),
            ColumnReader::DoubleColumnReader(reader) => cells(reader, full, visit, |&float| Cell::Float(float)),
            ColumnReader::ByteArrayColumnReader(reader) => {
                cells(reader, full, visit, |bytes| meaning.bytes(bytes.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                cells(reader, full, visit, |bytes| meaning.bytes(bytes.data()))
            }
        }
        .map_err(damaged)
    }
}

/// `full` is the definition level of a cell that has a value.
fn cells<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    full: i16,
    mut visit: impl FnMut(Cell),
    cell: impl Fn(&T::T) -> Cell<'_>,
) -> Result<usize, ParquetError> {
    let (mut levels, mut values) = (Vec::new(), Vec::new());
    let (rows, _, _) = reader.read_records(ROWS_PER_PART, Some(&mut levels), None, &mut values)?;
    let mut values = values.iter();
    for row in 0..rows {
        let has_value = levels.get(row).is_none_or(|&level| level == full);
        visit(if has_value { values.next().map_or(Cell::Missing, &cell) } else { Cell::Missing });
    }
    Ok(rows)
}
