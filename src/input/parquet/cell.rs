//! One value of a Parquet column, and what its stored form stands for.

use crate::input::Decimal;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::schema::types::ColumnDescriptor;

#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    Missing,
    Exact(Decimal),
    Float(f64),
    /// Nanoseconds since 1970.
    Date(i128),
    /// Nanoseconds.
    Duration(i128),
    Text(&'a [u8]),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum CellType {
    Plain,
    Unsigned,
    Decimal {
        places: i32,
    },
    /// Each counts steps of so many nanoseconds.
    Date {
        nanoseconds: i128,
    },
    Duration {
        nanoseconds: i128,
    },
}

impl CellType {
    /// What Parquet's own schema says.
    pub fn of(column: &ColumnDescriptor) -> Self {
        match (column.logical_type_ref(), column.converted_type()) {
            _ if column.physical_type() == Type::INT96 => Self::Date { nanoseconds: 1 },
            (Some(LogicalType::Timestamp(stamp)), _) if stamp.unit == TimeUnit::NANOS => Self::Date { nanoseconds: 1 },
            (Some(LogicalType::Time(time)), _) if time.unit == TimeUnit::NANOS => Self::Duration { nanoseconds: 1 },
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Date { nanoseconds: 1_000 },
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Date { nanoseconds: 1_000_000 },
            (_, ConvertedType::DATE) => Self::Date { nanoseconds: 86_400_000_000_000 },
            (_, ConvertedType::TIME_MICROS) => Self::Duration { nanoseconds: 1_000 },
            (_, ConvertedType::TIME_MILLIS) => Self::Duration { nanoseconds: 1_000_000 },
            (_, ConvertedType::DECIMAL) => Self::Decimal { places: column.type_scale().clamp(0, 38) },
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            _ => Self::Plain,
        }
    }

    pub fn integer(self, signed: i64, unsigned: u64) -> Cell<'static> {
        match self {
            Self::Plain => Cell::Exact(Decimal { digits: signed.into(), exponent: 0 }),
            Self::Unsigned => Cell::Exact(Decimal { digits: unsigned.into(), exponent: 0 }),
            Self::Decimal { places } => Cell::Exact(Decimal { digits: signed.into(), exponent: -places }),
            Self::Date { nanoseconds } => Cell::Date(i128::from(signed) * nanoseconds),
            Self::Duration { nanoseconds } => Cell::Duration(i128::from(signed) * nanoseconds),
        }
    }

    pub fn bytes(self, bytes: &[u8]) -> Cell<'_> {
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
