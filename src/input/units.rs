//! Units of time and of memory, as cells and headers name them.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum WrittenUnit {
    Picoseconds(u64),
    Bytes(u64),
}

const SECOND: u64 = 1_000_000_000_000;

impl WrittenUnit {
    pub const NANOSECOND: Self = Self::Picoseconds(1000);

    /// `word` is in lower case.
    pub fn named(word: &str) -> Option<Self> {
        Some(match word {
            "ps" => Self::Picoseconds(1),
            "ns" | "nanoseconds" => Self::NANOSECOND,
            "us" | "µs" | "μs" | "microseconds" => Self::Picoseconds(SECOND / 1_000_000),
            "ms" | "milliseconds" => Self::Picoseconds(SECOND / 1000),
            "s" | "sec" | "secs" | "second" | "seconds" => Self::Picoseconds(SECOND),
            "minute" | "minutes" | "min" | "mins" => Self::Picoseconds(60 * SECOND),
            "h" | "hr" | "hrs" | "hour" | "hours" => Self::Picoseconds(3600 * SECOND),
            "day" | "days" => Self::Picoseconds(86_400 * SECOND),
            "byte" | "bytes" | "b" => Self::Bytes(1),
            _ => Self::Bytes(multiplier(word.strip_suffix('b')?)?),
        })
    }

    /// From the end of a header such as `start (s)`, `peak_bytes` or `durationMs`.
    pub fn of_header(header: &str) -> Option<Self> {
        let named = header.trim_end_matches([')', ']']);
        let before_last_word = named.trim_end_matches(char::is_alphanumeric);
        let last_word = Some(&named[before_last_word.len()..]).filter(|_| !before_last_word.is_empty());
        let from_last_capital = named.rfind(char::is_uppercase).filter(|&at| at > 0).map(|at| &named[at..]);
        // What follows a slash divides: `MB/s` is no time.
        let word = last_word.or(from_last_capital.filter(|word| word.len() > 1)).filter(|_| !named.contains('/'))?;
        Self::named(&word.to_lowercase())
    }

    /// In seconds or in bytes.
    pub fn size(self) -> f64 {
        match self {
            Self::Picoseconds(count) => count as f64 / SECOND as f64,
            Self::Bytes(count) => count as f64,
        }
    }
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
    fn a_unit_ends_its_header() {
        let size = |header| WrittenUnit::of_header(header).map(WrittenUnit::size);
        assert_eq!(["start (s)", "dur_ms", "durationMs", "heap [KiB]"].map(size), [1.0, 1e-3, 1e-3, 1024.0].map(Some));
        assert_eq!(["s", "items", "planB", "disk (MB/s)", "Start Date"].map(size), [None; 5]);
    }
}
