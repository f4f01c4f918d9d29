//! The cells of one column in one row group, and what their stored form stands for.

use super::guards::{damaged, explained};
use crate::error::Result;
use crate::input::typed::{IntegerKind, NO_INTEGER, Values};
use crate::input::{ExpansionBudget, Limit, TextList, lossy_text};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{AsBytes, DataType};
use parquet::schema::types::ColumnDescriptor;

/// What a cell counts for against the limit of expansion. A run of equal cells takes a few bytes, however long it is.
pub(super) const CELL_BYTES: u64 = 16;
const BATCH_BYTES: Limit = Limit::new(256 << 20, "bytes in 256 rows", "Leave out the columns of long texts.");

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum CellType {
    Plain,
    Unsigned,
    /// Each stored integer counts so many of this kind's units.
    Scaled(IntegerKind, i64),
}

impl CellType {
    /// What Parquet's own schema says.
    pub fn of(column: &ColumnDescriptor) -> Self {
        use IntegerKind::{Date, Decimal, Duration};
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(stamp)), _) if stamp.unit == TimeUnit::NANOS => Self::Scaled(Date, 1),
            (Some(LogicalType::Time(time)), _) if time.unit == TimeUnit::NANOS => Self::Scaled(Duration, 1),
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Scaled(Date, 1_000),
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Scaled(Date, 1_000_000),
            (_, ConvertedType::DATE) => Self::Scaled(Date, 86_400_000_000_000),
            (_, ConvertedType::TIME_MICROS) => Self::Scaled(Duration, 1_000),
            (_, ConvertedType::TIME_MILLIS) => Self::Scaled(Duration, 1_000_000),
            (_, ConvertedType::DECIMAL) => Self::Scaled(Decimal { places: column.type_scale().clamp(0, 76) }, 1),
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            _ => Self::Plain,
        }
    }
}

pub(super) enum Column {
    Stored {
        reader: Box<ColumnReader>,
        cell_type: CellType,
        /// The definition level of a cell that has a value.
        full_level: i16,
    },
    Constant(String),
}

/// Decodes the columns of one batch, and holds them to the limits.
pub(super) struct BatchDecoder<'a> {
    pub rows: usize,
    pub budget: &'a ExpansionBudget,
    pub text_bytes: usize,
}

impl BatchDecoder<'_> {
    pub fn decode(&mut self, column: &mut Column) -> Result<Values> {
        let (reader, cell_type, level) = match column {
            Column::Stored { reader, cell_type, full_level } => (reader, *cell_type, *full_level),
            Column::Constant(text) => return self.texts(vec![text.as_bytes(); self.rows]),
        };
        let (kind, scale) = match cell_type {
            CellType::Scaled(kind, scale) => (kind, i128::from(scale)),
            _ => (IntegerKind::Decimal { places: 0 }, 1),
        };
        let integer = |signed: i64, unsigned: u64| {
            if cell_type == CellType::Unsigned { unsigned.into() } else { i128::from(signed) * scale }
        };
        Ok(match &mut **reader {
            ColumnReader::BoolColumnReader(reader) => {
                self.texts(self.cells(reader, level, &b""[..], |yes| if yes { b"true" } else { b"false" })?)?
            }
            ColumnReader::Int32ColumnReader(reader) => {
                let integer = |stored: i32| integer(stored.into(), stored.cast_unsigned().into());
                Values::Integers(self.cells(reader, level, NO_INTEGER, integer)?, kind)
            }
            ColumnReader::Int64ColumnReader(reader) => {
                Values::Integers(self.cells(reader, level, NO_INTEGER, |n| integer(n, n.cast_unsigned()))?, kind)
            }
            ColumnReader::Int96ColumnReader(reader) => {
                Values::Integers(self.cells(reader, level, NO_INTEGER, |at| at.to_nanos().into())?, IntegerKind::Date)
            }
            ColumnReader::FloatColumnReader(reader) => {
                Values::Floats(self.cells(reader, level, f64::NAN, f64::from)?)
            }
            ColumnReader::DoubleColumnReader(reader) => {
                Values::Floats(self.cells(reader, level, f64::NAN, f64::from)?)
            }
            ColumnReader::ByteArrayColumnReader(reader) => self.byte_strings(reader, level, cell_type)?,
            ColumnReader::FixedLenByteArrayColumnReader(reader) => self.byte_strings(reader, level, cell_type)?,
        })
    }

    /// One cell for each row. The file stores only those that have a value.
    fn cells<T: DataType, C: Clone>(
        &self,
        reader: &mut ColumnReaderImpl<T>,
        full_level: i16,
        missing: C,
        convert: impl Fn(T::T) -> C,
    ) -> Result<Vec<C>> {
        let mut levels = Vec::new();
        let mut values = Vec::new();
        let (rows, _, _) = reader.read_records(self.rows, Some(&mut levels), None, &mut values).map_err(explained)?;
        if rows != self.rows {
            return Err(damaged("its columns differ in length"));
        }
        self.budget.spend(rows as u64 * CELL_BYTES)?;
        let mut values = values.into_iter().map(convert);
        if values.len() == rows {
            return Ok(values.collect());
        }
        let cell = |row| (levels.get(row) == Some(&full_level)).then(|| values.next()).flatten();
        Ok((0..rows).map(cell).map(|cell| cell.unwrap_or_else(|| missing.clone())).collect())
    }

    fn byte_strings<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        full_level: i16,
        cell_type: CellType,
    ) -> Result<Values> {
        let stored = self.cells(reader, full_level, None, Some)?;
        let cells = stored.iter().map(|cell| cell.as_ref().map_or(&[][..], AsBytes::as_bytes));
        let CellType::Scaled(kind @ IntegerKind::Decimal { .. }, _) = cell_type else {
            return self.texts(cells.collect());
        };
        let digits = |bytes: &[u8]| {
            let Some((first, rest)) = bytes.split_first() else { return Ok(NO_INTEGER) };
            let shift_in = |digits: i128, &byte: &u8| Some(digits.checked_mul(256)? | i128::from(byte));
            rest.iter()
                .try_fold(first.cast_signed().into(), shift_in)
                .ok_or_else(|| damaged("a decimal has over 38 digits"))
        };
        Ok(Values::Integers(cells.map(digits).collect::<Result<_>>()?, kind))
    }

    fn texts(&mut self, cells: Vec<&[u8]>) -> Result<Values> {
        // Every row may name the same long text.
        let bytes: usize = cells.iter().map(|cell| cell.len()).sum();
        self.budget.spend(bytes as u64 / CELL_BYTES)?;
        self.text_bytes += bytes;
        BATCH_BYTES.check(self.text_bytes)?;
        let mut texts = TextList::default();
        cells.iter().for_each(|cell| Values::push_text(&mut texts, &lossy_text(cell)));
        Ok(Values::Texts(texts))
    }
}
