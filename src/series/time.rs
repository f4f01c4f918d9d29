//! The horizontal axis: numbers, dates, a trace's clock or plain labels.

use crate::axis_range::{AxisRange, Moment};
use crate::error::{Error, Result};
use crate::format;
use std::ops::Range;

/// What the moments stand for.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Scale {
    Numbers,
    /// Nanoseconds since 1970.
    Dates,
    /// Nanoseconds, shown from the start of the trace.
    Elapsed {
        start: Moment,
    },
    /// Moment 1 is the first label.
    Labels(Vec<String>),
}

#[derive(Debug, Clone)]
pub(crate) struct TimeAxis {
    pub scale: Scale,
    pub name: String,
    /// Rising.
    moments: Vec<Moment>,
    pub has_fractions: bool,
    /// Where each point lies, from 0 to 1.
    pub places: Vec<f64>,
}

impl TimeAxis {
    pub fn new(scale: Scale, name: String, moments: Vec<Moment>) -> Self {
        let place = |moment: &Moment| moment.since(moments[0]) / moments[moments.len() - 1].since(moments[0]);
        let has_fractions = moments.iter().any(|moment| moment.has_fraction());
        Self { scale, name, has_fractions, places: moments.iter().map(place).collect(), moments }
    }

    pub fn len(&self) -> usize {
        self.moments.len()
    }

    pub fn whole(&self) -> AxisRange {
        AxisRange { from: self.moments[0], to: self.moments[self.len() - 1] }
    }

    /// The time between two places.
    pub fn range_at(&self, [from, to]: [f64; 2]) -> AxisRange {
        AxisRange { from: self.whole().at(from), to: self.whole().at(to) }
    }

    /// The places of a range's ends. They lie outside 0..1 where the range reaches past the data.
    pub fn places_of(&self, range: AxisRange) -> [f64; 2] {
        [range.from, range.to].map(|end| self.whole().fraction(end))
    }

    /// The points between two places, and one more on each side.
    pub fn points_around(&self, [from, to]: [f64; 2]) -> Range<usize> {
        let first = self.places.partition_point(|&place| place <= from).saturating_sub(1);
        first..(self.places.partition_point(|&place| place < to) + 1).min(self.len())
    }

    /// From the first to the last of those points.
    pub fn range_around(&self, places: [f64; 2]) -> AxisRange {
        let points = self.points_around(places);
        AxisRange { from: self.moments[points.start], to: self.moments[points.end - 1] }
    }

    pub fn nearest(&self, place: f64) -> usize {
        let after = self.places.partition_point(|&other| other < place).clamp(1, self.len() - 1);
        after - usize::from(place - self.places[after - 1] < self.places[after] - place)
    }

    pub(super) fn cropped(&self, range: AxisRange) -> Result<(Range<usize>, Self)> {
        let first = self.moments.partition_point(|&moment| moment < range.from);
        let points = first..self.moments.partition_point(|&moment| moment <= range.to);
        if points.len() < 2 {
            let [from, to] = [0, self.len() - 1].map(|point| match self.scale {
                Scale::Dates => self.cell(point),
                _ => self.moments[point].to_string(),
            });
            return Err(
                Error::new("--time holds fewer than two points").remedy(format!("The data covers {from}..{to}."))
            );
        }
        let axis = Self::new(self.scale.clone(), self.name.clone(), self.moments[points.clone()].to_vec());
        Ok((points, axis))
    }

    /// A point's time, as a table would hold it.
    pub fn cell(&self, point: usize) -> String {
        let moment = self.moments[point];
        match &self.scale {
            Scale::Numbers | Scale::Elapsed { .. } => moment.to_string(),
            Scale::Dates => format::date(moment.rounded()),
            Scale::Labels(labels) => labels[moment.rounded() as usize - 1].clone(),
        }
    }

    /// A point's time, for a reader.
    pub fn text(&self, point: usize) -> String {
        match self.scale {
            Scale::Elapsed { start } => format::duration(self.moments[point].since(start)),
            _ => self.cell(point),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uneven_times_keep_their_distances() {
        let axis = TimeAxis::new(Scale::Numbers, String::new(), [2000, 2001, 2010].map(Moment::whole).into());
        assert_eq!(axis.places, [0.0, 0.1, 1.0]);
        let range = "2001..2005".parse().unwrap();
        assert_eq!(axis.places_of(range), [0.1, 0.5]);
        assert_eq!(axis.range_at([0.1, 0.5]), range);
        assert_eq!([0.04, 0.5, 0.6].map(|place| axis.nearest(place)), [0, 1, 2]);
    }
}
