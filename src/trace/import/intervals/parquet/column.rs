//! The cells of one column in one row group, whatever their type.

use super::super::cells::CellColumn;
use super::CELL_BYTES;
use super::guards::{CheckedFile, explained};
use crate::error::{Error, Result, quoted};
use crate::format;
use crate::input::{Allowance, Decimal};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::schema::types::ColumnDescPtr;

const ROWS_PER_PART: usize = 1 << 15;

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

    fn add_to(self, cells: &mut CellColumn) {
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

pub(super) struct Column<'a> {
    allowance: &'a Allowance,
    reader: ColumnReader,
    description: ColumnDescPtr,
}

pub(super) fn holds_dates(column: &ColumnDescPtr) -> bool {
    matches!(Meaning::of(column), Meaning::Date { .. })
}

impl<'a> Column<'a> {
    pub fn open(file: &'a CheckedFile, group: usize, column: usize, description: ColumnDescPtr) -> Result<Self> {
        let reader = get_column_reader(description.clone(), file.pages(group, column)?);
        Ok(Self { allowance: &file.allowance, reader, description })
    }

    /// Returns the number of rows.
    pub fn add_to(&mut self, cells: &mut CellColumn) -> Result<usize> {
        self.read(|cell| cell.add_to(cells))
    }

    pub fn coordinates(&mut self) -> Result<Vec<Decimal>> {
        let mut values = Vec::new();
        if self.read(|cell| values.extend(cell.coordinate()))? == values.len() {
            return Ok(values);
        }
        let cause = format!("column {} has an empty cell, or one that is no number", quoted(self.description.name()));
        Err(Error::new(cause).remedy("Filter those rows out, or cast the column to a number or a time stamp."))
    }

    /// Visits the next rows, and returns how many there were.
    fn read(&mut self, visit: impl FnMut(Cell)) -> Result<usize> {
        let (meaning, full) = (Meaning::of(&self.description), self.description.max_def_level());
        let visit = Visitor { visit, allowance: self.allowance };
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
    }
}

struct Visitor<'a, V> {
    visit: V,
    allowance: &'a Allowance,
}

/// `full` is the definition level of a cell that has a value.
fn cells<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    full: i16,
    Visitor { mut visit, allowance }: Visitor<impl FnMut(Cell)>,
    cell: impl Fn(&T::T) -> Cell<'_>,
) -> Result<usize> {
    let (mut levels, mut values) = (Vec::new(), Vec::new());
    let (rows, _, _) = reader.read_records(ROWS_PER_PART, Some(&mut levels), None, &mut values).map_err(explained)?;
    // Every row may name the same long text.
    let text_bytes = |value| if let Cell::Text(text) = cell(value) { text.len() as u64 } else { 0 };
    allowance.spend(rows as u64 * CELL_BYTES + values.iter().map(text_bytes).sum::<u64>() / CELL_BYTES)?;
    let mut values = values.iter();
    for row in 0..rows {
        let has_value = levels.get(row).is_none_or(|&level| level == full);
        visit(if has_value { values.next().map_or(Cell::Missing, &cell) } else { Cell::Missing });
    }
    Ok(rows)
}
