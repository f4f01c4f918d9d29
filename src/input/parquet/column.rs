//! The cells of one column in one row group, whatever their type.

use super::cell::{Cell, CellType};
use super::guards::{CheckedFile, explained};
use crate::error::Result;
use crate::input::ExpansionBudget;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use std::sync::Arc;

/// What a cell counts for against the limit of expansion. A run of equal cells takes a few bytes, however long it is.
pub(super) const CELL_BYTES: u64 = 16;

pub(crate) struct Column {
    allowance: Arc<ExpansionBudget>,
    reader: ColumnReader,
    cell_type: CellType,
    /// The definition level of a cell that has a value.
    full_level: i16,
}

impl Column {
    pub(super) fn open(file: &CheckedFile, group: usize, column: usize, cell_type: CellType) -> Result<Self> {
        let description = file.metadata.file_metadata().schema_descr().column(column);
        let full_level = description.max_def_level();
        let reader = get_column_reader(description, file.pages(group, column)?);
        Ok(Self { allowance: file.allowance.clone(), reader, cell_type, full_level })
    }

    /// Visits up to `most_rows` more cells, and returns how many there were.
    pub fn read(&mut self, most_rows: usize, visit: impl FnMut(Cell)) -> Result<usize> {
        let cell_type = self.cell_type;
        let visit = Visitor { visit, allowance: &self.allowance, most_rows, full_level: self.full_level };
        match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => {
                cells(reader, visit, |&yes| Cell::Text(if yes { b"true" } else { b"false" }))
            }
            ColumnReader::Int32ColumnReader(reader) => {
                cells(reader, visit, |&n| cell_type.integer(n.into(), n.cast_unsigned().into()))
            }
            ColumnReader::Int64ColumnReader(reader) => {
                cells(reader, visit, |&n| cell_type.integer(n, n.cast_unsigned()))
            }
            ColumnReader::Int96ColumnReader(reader) => {
                cells(reader, visit, |stamp| Cell::Date(stamp.to_nanos().into()))
            }
            ColumnReader::FloatColumnReader(reader) => cells(reader, visit, |&float| Cell::Float(float.into())),
            ColumnReader::DoubleColumnReader(reader) => cells(reader, visit, |&float| Cell::Float(float)),
            ColumnReader::ByteArrayColumnReader(reader) => cells(reader, visit, |bytes| cell_type.bytes(bytes.data())),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                cells(reader, visit, |bytes| cell_type.bytes(bytes.data()))
            }
        }
    }
}

struct Visitor<'a, V> {
    visit: V,
    allowance: &'a ExpansionBudget,
    most_rows: usize,
    full_level: i16,
}

fn cells<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    Visitor { mut visit, allowance, most_rows, full_level }: Visitor<impl FnMut(Cell)>,
    cell: impl Fn(&T::T) -> Cell<'_>,
) -> Result<usize> {
    let mut levels = Vec::new();
    let mut values = Vec::new();
    let (rows, _, _) = reader.read_records(most_rows, Some(&mut levels), None, &mut values).map_err(explained)?;
    // Every row may name the same long text.
    let text_bytes = |value| if let Cell::Text(text) = cell(value) { text.len() as u64 } else { 0 };
    let text_bytes: u64 = values.iter().map(text_bytes).sum();
    allowance.spend(rows as u64 * CELL_BYTES + text_bytes / CELL_BYTES)?;
    let mut values = values.iter();
    for row in 0..rows {
        let has_value = levels.get(row).is_none_or(|&level| level == full_level);
        visit(if has_value { values.next().map_or(Cell::Missing, &cell) } else { Cell::Missing });
    }
    Ok(rows)
}
