//! The stretch of an axis that a camera shows.

use super::{PanZoom, text_setting};
use std::{fmt, str::FromStr};

/// Written `A..B`, with A below B.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Interval {
    pub from: f64,
    pub to: f64,
}

text_setting!(Interval);

impl Interval {
    pub fn ends(self) -> [f64; 2] {
        [self.from, self.to]
    }

    pub fn length(self) -> f64 {
        self.to - self.from
    }

    /// The value at `fraction` of the way.
    pub fn at(self, fraction: f64) -> f64 {
        self.from + fraction * self.length()
    }

    pub fn fraction(self, value: f64) -> f64 {
        (value - self.from) / self.length()
    }

    /// The part of it that `shares` names, where 0..1 is all of it.
    pub fn part(self, shares: Self) -> Self {
        Self { from: self.at(shares.from), to: self.at(shares.to) }
    }

    /// After a gesture, kept inside `whole` and at least `shortest` long.
    pub fn after_pan_zoom(self, pan_zoom: PanZoom, whole: Self, shortest: f64) -> Self {
        let pan_zoom = pan_zoom.no_shorter_than(shortest / self.length());
        whole.holding(self.at(pan_zoom.shift), self.length() * pan_zoom.scale)
    }

    /// The stretch of `length` that starts at `from`, moved and cut to lie inside.
    pub fn holding(self, from: f64, length: f64) -> Self {
        let length = length.min(self.length());
        let from = from.min(self.to - length).max(self.from);
        Self { from, to: from + length }
    }

    /// On the way to `other`, evenly in scale.
    pub fn toward(self, other: Self, t: f64) -> Self {
        let PanZoom { shift, scale } =
            PanZoom { shift: self.fraction(other.from), scale: other.length() / self.length() }.part(t);
        Self { from: self.at(shift), to: self.at(shift + scale) }
    }
}

impl FromStr for Interval {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let ends = text.split_once("..").and_then(|(from, to)| from.trim().parse().ok().zip(to.trim().parse().ok()));
        let interval = ends.map(|(from, to)| Self { from, to });
        interval.filter(|i| i.from < i.to && i.length().is_finite()).ok_or("write a range as A..B, with A below B")
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.from, self.to)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zoom_is_even_in_scale_and_keeps_its_fixed_point() {
        let half_way = Interval { from: 0.0, to: 100.0 }.toward(Interval { from: 99.0, to: 100.0 }, 0.5);
        assert!((half_way.from - 90.0).abs() < 1e-9 && (half_way.to - 100.0).abs() < 1e-9, "{half_way}");
    }
}
