//! Units of measurement, and sizes as people write them.

use crate::input::{UnitOrRate, WrittenUnit, multiplier};
use crate::measurements::Unit;

/// How to turn a written value into seconds, bytes or joules.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Conversion {
    pub unit: Unit,
    factor: f64,
    /// The value is a rate, whose inverse is the time.
    pub inverts: bool,
}

impl Default for Conversion {
    fn default() -> Self {
        Self { unit: Unit::Unknown, factor: 1.0, inverts: false }
    }
}

impl From<UnitOrRate> for Conversion {
    fn from(written: UnitOrRate) -> Self {
        let unit = match written.unit {
            WrittenUnit::Picoseconds(_) => Unit::Seconds,
            WrittenUnit::Bytes(_) => Unit::Bytes,
            WrittenUnit::Microjoules(_) => Unit::Joules,
        };
        Self { unit, factor: written.unit.size(), inverts: written.is_rate }
    }
}

impl Conversion {
    /// `ms`, `KiB`, `us/op` or `ops/min`.
    pub fn of(unit: &str) -> Option<Self> {
        UnitOrRate::parse(unit).map(Self::from)
    }

    /// A header that says `throughput` is a rate even without a unit.
    pub fn of_header(header: &str) -> Option<Self> {
        let throughput =
            || header.to_lowercase().contains("throughput").then(|| Self { inverts: true, ..Self::default() });
        UnitOrRate::of_header(header).map(Self::from).or_else(throughput)
    }

    pub fn apply(self, value: f64) -> f64 {
        if self.inverts { self.factor / value } else { self.factor * value }
    }
}

/// `1000`, `1_000`, `1e3`, `4k` or `16 MiB`.
pub(super) fn size(text: &str) -> Option<f64> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let suffix = text.trim()[number.len()..].to_lowercase();
    let factor = match suffix.strip_suffix('b').unwrap_or(&suffix) {
        "" => 1.0,
        prefix => multiplier(prefix)? as f64,
    };
    number.trim().replace('_', "").parse::<f64>().ok().map(|number| number * factor).filter(|size| size.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_become_times() {
        let converted = |header| Conversion::of_header(header).map(|found| (found.unit, found.apply(4.0)));
        assert_eq!(converted("Score (ops/min)"), Some((Unit::Seconds, 15.0)));
        assert_eq!(converted("items_per_second"), Some((Unit::Seconds, 0.25)));
        assert_eq!(converted("peak [KiB]"), Some((Unit::Bytes, 4096.0)));
        assert_eq!(converted("wall_ms"), Some((Unit::Seconds, 0.004)));
        assert_eq!(["s", "b", "heap sort"].map(converted), [None; 3]);
    }

    #[test]
    fn sizes_take_suffixes() {
        assert_eq!(["1_000", "1e3", "4k", "2 KiB"].map(size), [1e3, 1e3, 4e3, 2048.0].map(Some));
        assert_eq!(["", "k", "2d", "inf", "Degree0"].map(size), [None; 5]);
    }
}
