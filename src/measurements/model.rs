//! One quantity, measured at several sizes of the input.

use crate::format;

/// The fewest sizes that an estimator or a verdict can work with.
pub(crate) const FEWEST_SIZES: usize = 3;

/// One quantity, measured at several sizes.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Series {
    pub name: String,
    pub unit: Unit,
    /// Rising, and above zero.
    pub sizes: Vec<f64>,
    /// Above zero.
    pub values: Vec<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Unit {
    Seconds,
    Bytes,
    Joules,
    Unknown,
}

impl Unit {
    pub fn text(self, value: f64) -> String {
        match self {
            Self::Seconds => format::duration(value * 1e9),
            Self::Bytes => format::bytes(value),
            Self::Joules => format!("{} J", format::compact(value)),
            Self::Unknown => format::number(value),
        }
    }
}

#[cfg(test)]
impl Series {
    pub fn of(sizes: impl IntoIterator<Item = f64>, value: impl FnMut(f64) -> f64) -> Self {
        let sizes: Vec<f64> = sizes.into_iter().collect();
        Self { name: String::new(), unit: Unit::Unknown, values: sizes.iter().copied().map(value).collect(), sizes }
    }
}
