//! Units of time, memory and energy, as cells and headers name them.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum WrittenUnit {
    Picoseconds(u64),
    Bytes(u64),
    Microjoules(u64),
}

/// A unit, or a count of anything per unit of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct UnitOrRate {
    pub unit: WrittenUnit,
    /// As in `ops/min`, whose `unit` is the minute.
    pub is_rate: bool,
}

const SECOND: u64 = 1_000_000_000_000;

impl WrittenUnit {
    pub const NANOSECOND: Self = Self::Picoseconds(1000);

    /// `word` is in lower case.
    pub(super) fn named(word: &str) -> Option<Self> {
        Some(match word {
            "ps" => Self::Picoseconds(1),
            "ns" | "nsec" | "nanos" | "nanoseconds" => Self::NANOSECOND,
            "us" | "µs" | "μs" | "usec" | "micros" | "microseconds" => Self::Picoseconds(SECOND / 1_000_000),
            "ms" | "msec" | "millis" | "milliseconds" => Self::Picoseconds(SECOND / 1000),
            "s" | "sec" | "secs" | "second" | "seconds" => Self::Picoseconds(SECOND),
            "minute" | "minutes" | "min" | "mins" => Self::Picoseconds(60 * SECOND),
            "h" | "hr" | "hrs" | "hour" | "hours" => Self::Picoseconds(3600 * SECOND),
            "day" | "days" => Self::Picoseconds(86_400 * SECOND),
            "j" | "joules" => Self::Microjoules(1_000_000),
            "mj" => Self::Microjoules(1000),
            "uj" | "µj" => Self::Microjoules(1),
            "byte" | "bytes" | "b" => Self::Bytes(1),
            _ => Self::Bytes(multiplier(word.strip_suffix('b')?)?),
        })
    }

    /// The unit that a header names. None for a rate: `MB/s` is neither memory nor time.
    pub fn of_header(header: &str) -> Option<Self> {
        UnitOrRate::of_header(header).filter(|named| !named.is_rate).map(|named| named.unit)
    }

    /// In seconds, bytes or joules.
    pub fn size(self) -> f64 {
        match self {
            Self::Picoseconds(count) => count as f64 / SECOND as f64,
            Self::Bytes(count) => count as f64,
            Self::Microjoules(count) => count as f64 / 1e6,
        }
    }
}

impl UnitOrRate {
    /// `ms`, `KiB`, `us/op` or `ops/min`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        let (above, below) = text.split_once('/').unwrap_or((&text, ""));
        match WrittenUnit::named(below.trim()) {
            Some(unit @ WrittenUnit::Picoseconds(_)) => Some(Self { unit, is_rate: true }),
            _ => WrittenUnit::named(above.trim()).map(|unit| Self { unit, is_rate: false }),
        }
    }

    /// `1.5 ms` as `1.5` and its unit.
    pub(super) fn split_off(text: &str) -> Option<(&str, Self)> {
        let (number, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
        (!unit.is_empty()).then(|| Some((number, Self::parse(unit)?)))?
    }

    /// From a header such as `start (s)`, `durationMs`, `ops_per_second` or `bytes live`.
    pub fn of_header(header: &str) -> Option<Self> {
        // A column that is called `s`, `b` or `min` has a name, not a unit.
        const LONGEST_MERE_NAME: usize = 3;
        let spelled = ["_per_", " per ", " / "].iter().fold(header.to_owned(), |text, per| text.replace(per, "/"));
        let mut words = spelled.rsplit(|c: char| !c.is_alphanumeric() && c != '/').filter(|word| !word.is_empty());
        let last = words.next()?;
        let is_alone = words.clone().next().is_none();
        let from_last_capital = last.rfind(char::is_uppercase).filter(|&at| at > 0).map(|at| &last[at..]);
        Self::parse(last)
            .filter(|_| !is_alone || last.len() > LONGEST_MERE_NAME)
            .or_else(|| from_last_capital.filter(|word| word.len() > 1).and_then(Self::parse))
            .or_else(|| words.find(|word| word.eq_ignore_ascii_case("bytes")).and_then(Self::parse))
    }
}

/// The unit at the end of a header, as it is written: any short one in brackets, or else a known one as the last word.
pub(crate) fn unit_text(header: &str) -> Option<&str> {
    const LONGEST: usize = 12;
    let bracketed = header.trim_end().strip_suffix([')', ']']).and_then(|open| open.rsplit_once(['(', '[']));
    if let Some((_, unit)) = bracketed {
        // A number in brackets is a year, or tells apart columns of one name.
        let is_unit = unit.chars().count() <= LONGEST && !unit.trim().chars().all(|c| c.is_ascii_digit());
        return is_unit.then(|| unit.trim());
    }
    let named = UnitOrRate::of_header(header)?;
    let last_word = header.rsplit(|c: char| !c.is_alphanumeric() && c != '/').next()?;
    // In `ops_per_second` and `bytes live`, the last word is not the unit.
    Some(last_word).filter(|word| UnitOrRate::parse(word) == Some(named))
}

/// `k` is 1,000 and `ki` is 1,024, up to `t` and `ti`.
pub(crate) fn multiplier(prefix: &str) -> Option<u64> {
    let (base, prefix) = prefix.strip_suffix('i').map_or((1000u64, prefix), |binary| (1024, binary));
    ["k", "m", "g", "t"].iter().position(|known| *known == prefix).map(|power| base.pow(power as u32 + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_given_as_its_header_writes_it() {
        let headers = ["power (W)", "load [%]", "latency_ms", "heap KiB", "disk MB/s", "bytes"];
        assert_eq!(headers.map(unit_text), ["W", "%", "ms", "KiB", "MB/s", "bytes"].map(Some));
        assert_eq!(["cost", "items", "sales (2024)", "ops_per_second", "min", "x ()"].map(unit_text), [None; 6]);
    }

    #[test]
    fn a_unit_ends_its_header() {
        let size = |header| WrittenUnit::of_header(header).map(WrittenUnit::size);
        assert_eq!(["start (s)", "dur_ms", "durationMs", "heap [KiB]"].map(size), [1.0, 1e-3, 1e-3, 1024.0].map(Some));
        assert_eq!(["seconds", "bytes live", "time (us/op)"].map(size), [1.0, 1.0, 1e-6].map(Some));
        assert_eq!(["s", "items", "planB", "disk (MB/s)", "Start Date"].map(size), [None; 5]);
    }
}
