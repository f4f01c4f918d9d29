//! What is known about each element besides its place.

use super::{Clock, Column, Element};
use crate::format;
use crate::input::Strings;
use serde::{Deserialize, Serialize};

/// The category id of an element that has none. A missing number is NaN.
pub(crate) const MISSING: u32 = u32::MAX;

pub(crate) struct Attribute {
    pub name: String,
    pub values: Values,
}

/// Columns are indexed by `Element::record`.
pub(crate) enum Values {
    /// A name may have several lines, as a call stack does.
    Categories {
        ids: Column<u32>,
        names: Strings,
    },
    Numbers {
        values: Column<f64>,
        unit: Unit,
    },
    /// The element's own length in time, which needs no column.
    Duration,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Unit {
    Plain,
    Bytes,
    /// From 0 to 1, shown in per cent.
    Fraction,
    /// A length of time in the units of the trace's clock.
    Time,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Value<'a> {
    Text(&'a str),
    Number(f64, Unit),
    Missing,
}

impl Attribute {
    pub fn categories(name: &str, ids: Vec<u32>, names: Strings) -> Self {
        Self { name: name.to_owned(), values: Values::Categories { ids: ids.into(), names } }
    }

    pub fn numbers(name: &str, values: Vec<f64>, unit: Unit) -> Self {
        Self { name: name.to_owned(), values: Values::Numbers { values: values.into(), unit } }
    }

    pub fn duration(name: &str) -> Self {
        Self { name: name.to_owned(), values: Values::Duration }
    }

    #[inline]
    pub fn value(&self, element: &Element) -> Value<'_> {
        match &self.values {
            Values::Categories { ids, names } => match ids[element.record as usize] {
                MISSING => Value::Missing,
                id => Value::Text(names.get(id)),
            },
            Values::Numbers { values, unit } => match values[element.record as usize] {
                value if value.is_nan() => Value::Missing,
                value => Value::Number(value, *unit),
            },
            Values::Duration => Value::Number(element.bounds.duration() as f64, Unit::Time),
        }
    }
}

impl Unit {
    pub fn format(self, value: f64, clock: Clock) -> String {
        match self {
            Self::Plain => format::number(value),
            Self::Bytes => format::bytes(value),
            Self::Fraction => format::percent(value),
            Self::Time => clock.length(value),
        }
    }
}
