//! A note about a place in the trace, as `--callout` spells it.

use crate::trace::model::{Bounds, Trace};
use crate::views::axis_range::AxisRange;
use crate::views::text_setting;
use std::{fmt, str::FromStr};

/// Written `A..B TEXT`, or `A..B,LOW..HIGH TEXT`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Callout {
    time: AxisRange,
    /// The trace's own offsets, so that a callout stays with its element however the tracks are arranged.
    offsets: Option<AxisRange>,
    pub text: String,
}

text_setting!(Callout);

impl Callout {
    pub fn at(trace: &Trace, place: Bounds, text: &str) -> Self {
        let Bounds { start, end, low, high } = place.drawn();
        let extent = trace.index.extent();
        let is_across_all = low <= extent.low && extent.high <= high;
        Self {
            time: AxisRange::over(start, end, trace.info.clock.places()),
            offsets: (!is_across_all).then(|| AxisRange::over(low, high, trace.info.offsets.places())),
            text: text.to_owned(),
        }
    }

    pub fn place(&self, trace: &Trace) -> Bounds {
        let extent = trace.extent();
        let [start, end] = self.time.touched(trace.info.clock.places());
        let [low, high] =
            self.offsets.map_or([extent.low, extent.high], |own| own.touched(trace.info.offsets.places()));
        Bounds { start, end, low: low.clamp(extent.low, extent.high - 1), high: high.clamp(extent.low, extent.high) }
    }
}

impl FromStr for Callout {
    type Err = &'static str;

    fn from_str(written: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (place, text) = written.split_once(' ').unwrap_or((written, ""));
            let mut ranges = place.splitn(2, ',').map(str::parse);
            Some(Self { time: ranges.next()?.ok()?, offsets: ranges.next().transpose().ok()?, text: text.to_owned() })
        };
        parse().ok_or("write a callout as 'A..B TEXT' for a time, or 'A..B,LOW..HIGH TEXT' for a box")
    }
}

impl fmt::Display for Callout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.offsets {
            Some(offsets) => write!(f, "{},{offsets} {}", self.time, self.text),
            None => write!(f, "{} {}", self.time, self.text),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_callout_survives_being_written() {
        for text in ["1..2.5 Slow, and 1..2 late", "-3..4,0..1 x"] {
            assert_eq!(text.parse::<Callout>().unwrap().to_string(), text);
        }
        assert!(["Slow here", "1..2,3 x"].iter().all(|text| text.parse::<Callout>().is_err()));
    }
}
