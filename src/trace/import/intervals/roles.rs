//! Which columns of a table place its intervals.

use crate::error::{Error, Result, quoted};
use crate::input::header_key;

const STARTS: &[&str] = &["start", "begin", "started", "from", "ts", "timestamp", "t0", "time"];
const ENDS: &[&str] = &["end", "stop", "finish", "ended", "finished", "to", "until", "t1"];
const DURATIONS: &[&str] = &["duration", "dur", "elapsed"];
const LOWS: &[&str] = &["low", "lo", "lower", "bottom", "y0"];
const HIGHS: &[&str] = &["high", "hi", "upper", "top", "y1"];
const LANES: &[&str] = &["lane", "row", "track", "thread", "tid", "worker", "resource", "channel", "machine", "cpu"];
/// As in `start_time` and `end_ms`.
const SUFFIXES: &[&str] = &[
    "",
    "time",
    "date",
    "at",
    "ts",
    "timestamp",
    "ns",
    "us",
    "µs",
    "ms",
    "s",
    "sec",
    "seconds",
    "min",
    "minutes",
    "h",
    "hours",
    "days",
    "id",
    "name",
];

#[derive(Debug, Clone)]
pub(super) struct Roles {
    pub start: usize,
    pub end: End,
    /// `low` and `high`.
    pub offsets: Option<[usize; 2]>,
    /// All other columns.
    pub attributes: Vec<usize>,
    /// Which of `attributes` names the row, if there are no offsets.
    pub lane: Option<usize>,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum End {
    Time(usize),
    Duration(usize),
}

impl End {
    pub fn column(self) -> usize {
        let (Self::Time(column) | Self::Duration(column)) = self;
        column
    }
}

impl Roles {
    pub fn find(names: &[String]) -> Result<Self> {
        let keys: Vec<String> = names.iter().map(|name| header_key(name)).collect();
        let column = |words: &[&str]| {
            let mut spellings =
                words.iter().flat_map(|word| SUFFIXES.iter().map(move |suffix| format!("{word}{suffix}")));
            spellings.find_map(|spelling| keys.iter().position(|key| *key == spelling))
        };
        let missing = |wanted: &str| {
            let found: Vec<_> = names.iter().take(8).map(|name| quoted(name)).collect();
            Error::new(format!(
                "this is neither a known kind of trace nor a table with a column {wanted:?} (it has {})",
                found.join(", ")
            ))
            .remedy("A table needs the headers start,end,low,high or start,end,lane.")
        };
        let start = column(STARTS).ok_or_else(|| missing("start"))?;
        let end = column(ENDS)
            .map(End::Time)
            .or_else(|| column(DURATIONS).map(End::Duration))
            .ok_or_else(|| missing("end"))?;
        let offsets = column(LOWS).zip(column(HIGHS)).map(<[usize; 2]>::from);
        let placing: Vec<usize> = [start, end.column()].into_iter().chain(offsets.into_iter().flatten()).collect();
        let attributes: Vec<usize> = (0..names.len()).filter(|column| !placing.contains(column)).collect();
        let lane = column(LANES)
            .filter(|_| offsets.is_none())
            .and_then(|lane| attributes.iter().position(|&column| column == lane));
        Ok(Self { start, end, offsets, attributes, lane })
    }

    /// Whether the headers leave no doubt. `from,to,weight` could as well be a graph.
    pub fn are_certain(&self, names: &[String]) -> bool {
        self.offsets.is_some()
            || self.lane.is_some()
            || STARTS[..3].iter().any(|word| header_key(&names[self.start]).starts_with(word))
    }
}
