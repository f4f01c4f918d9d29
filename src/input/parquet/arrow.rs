//! The units of time in the Arrow schema that pandas, Polars and pyarrow store beside Parquet's own.
//!
//! Parquet has no type for a duration, so one is stored as a bare integer, and only this schema has its unit. It is a
//! FlatBuffer, of which so little is needed here that Arrow's crates would be out of proportion.

use super::column::CellType;
use crate::input::typed::IntegerKind;
use base64::Engine;

pub(super) const SCHEMA_KEY: &str = "ARROW:schema";

// The numbers of fields and types in Arrow's Message.fbs and Schema.fbs.
const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_NAME: usize = 0;
const FIELD_TYPE_KIND: usize = 2;
const FIELD_TYPE: usize = 3;
const TYPE_UNIT: usize = 0;
const TIMESTAMP: u8 = 10;
const DURATION: u8 = 18;
const NANOSECONDS_IN_UNIT: [i64; 4] = [1_000_000_000, 1_000_000, 1_000, 1];

/// What each of `names` means, where the schema makes it a duration or a time stamp. None if it cannot be read.
pub(super) fn cell_types(encoded: &str, names: &[String]) -> Option<Vec<Option<CellType>>> {
    let bytes = base64::engine::general_purpose::STANDARD.decode(encoded).ok()?;
    // The message's length comes first, and since Arrow 0.15 a marker before that.
    let message = Buffer(bytes.strip_prefix(&[0xff; 4]).unwrap_or(&bytes).get(4..)?);
    let schema = message.follow(message.field(message.follow(0)?, MESSAGE_HEADER)?)?;
    let fields = message.follow(message.field(schema, SCHEMA_FIELDS)?)?;
    let mut times = rustc_hash::FxHashMap::default();
    for index in 0..message.length(fields)? {
        let field = message.follow(fields + 4 + 4 * index)?;
        times.extend(message.name(field).zip(message.cell_type(field)));
    }
    Some(names.iter().map(|name| times.get(name.as_bytes()).copied()).collect())
}

/// Each method gives None for a position that lies outside.
struct Buffer<'a>(&'a [u8]);

impl<'a> Buffer<'a> {
    fn bytes<const N: usize>(&self, position: usize) -> Option<[u8; N]> {
        self.0.get(position..)?.first_chunk().copied()
    }

    fn length(&self, position: usize) -> Option<usize> {
        self.bytes(position).map(|bytes| u32::from_le_bytes(bytes) as usize)
    }

    /// Where the offset that is stored at `position` leads.
    fn follow(&self, position: usize) -> Option<usize> {
        position.checked_add(self.length(position)?)
    }

    /// Where a table's field is. None if it has its default value.
    fn field(&self, table: usize, number: usize) -> Option<usize> {
        let offsets = table.checked_add_signed(-(i32::from_le_bytes(self.bytes(table)?) as isize))?;
        let entry = |index: usize| self.bytes(offsets + 2 * index).map(|bytes| usize::from(u16::from_le_bytes(bytes)));
        let is_listed = 2 * (number + 2) < entry(0)?;
        entry(number + 2).filter(|&offset| is_listed && offset > 0).map(|offset| table + offset)
    }

    fn name(&self, field: usize) -> Option<&'a [u8]> {
        const LONGEST: usize = 1024;
        let name = self.follow(self.field(field, FIELD_NAME)?)?;
        self.0.get(name + 4..)?.get(..self.length(name)?.min(LONGEST))
    }

    fn cell_type(&self, field: usize) -> Option<CellType> {
        let [kind] = self.bytes(self.field(field, FIELD_TYPE_KIND)?)?;
        let unit =
            self.field(self.follow(self.field(field, FIELD_TYPE)?)?, TYPE_UNIT).and_then(|unit| self.bytes(unit));
        let nanoseconds =
            |usual: u16| NANOSECONDS_IN_UNIT.get(usize::from(unit.map_or(usual, u16::from_le_bytes))).copied();
        match kind {
            TIMESTAMP => Some(CellType::Scaled(IntegerKind::Date, nanoseconds(0)?)),
            DURATION => Some(CellType::Scaled(IntegerKind::Duration, nanoseconds(1)?)),
            _ => None,
        }
    }
}
