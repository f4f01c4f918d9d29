//! Brings a table's ends or durations into the unit of its starts.

use crate::error::{Error, Result, quoted};
use crate::input::roles::End;
use crate::input::{Decimal, WrittenUnit};

/// Enough for the places that a coordinate keeps, where the ratio is no power of ten.
const QUOTIENT_PLACES: i32 = 13;

#[derive(Debug, Clone, Default)]
pub(super) struct EndUnit {
    /// The picoseconds in a unit of the ends and in one of the starts, where those differ.
    ratio: Option<[u64; 2]>,
    /// Dates are whole nanoseconds.
    is_whole: bool,
    pub warning: Option<String>,
}

pub(super) struct Header<'a> {
    pub name: &'a str,
    /// The cells are dates or durations, which are read as nanoseconds whatever the name says.
    pub is_in_nanoseconds: bool,
}

impl Header<'_> {
    fn unit(&self) -> Option<WrittenUnit> {
        if self.is_in_nanoseconds { Some(WrittenUnit::NANOSECOND) } else { WrittenUnit::of_header(self.name) }
    }
}

impl EndUnit {
    pub fn new(kind: End, start: Header, end: Header) -> Result<Self> {
        let is_whole = start.is_in_nanoseconds;
        match (kind, start.unit(), end.unit()) {
            (End::Time(_), ..) if start.is_in_nanoseconds => Ok(Self::default()),
            (_, Some(WrittenUnit::Picoseconds(to)), Some(WrittenUnit::Picoseconds(from))) => {
                Ok(Self { ratio: (from != to).then_some([from, to]), is_whole, warning: None })
            }
            _ if start.is_in_nanoseconds => {
                Err(Error::new("the starts are dates or times, so a duration's unit is unknown")
                    .remedy("Name it in the header, as in \"duration (ms)\", or add a column \"end\" with dates."))
            }
            _ if end.is_in_nanoseconds => Err(Error::new(format!(
                "{} has units of time, but {} names none",
                quoted(end.name),
                quoted(start.name)
            ))
            .remedy("Name it in the header, as in \"start (s)\".")),
            (End::Duration(_), None, Some(_)) => {
                let warning =
                    format!("{} names no unit, and is taken to have that of {}", quoted(start.name), quoted(end.name));
                Ok(Self { warning: Some(warning), ..Self::default() })
            }
            _ => Ok(Self::default()),
        }
    }

    /// What overflows is left beyond the limit of coordinates.
    #[inline]
    pub fn convert(&self, end: Decimal) -> Decimal {
        let Some([from, to]) = self.ratio.map(|ratio| ratio.map(i128::from)) else { return end };
        let picoseconds = end.digits.checked_mul(from);
        let quotient = (0..=QUOTIENT_PLACES).rev().find_map(|places| {
            Some(Decimal {
                digits: picoseconds?.checked_mul(10i128.pow(places as u32))? / to,
                exponent: end.exponent - places,
            })
        });
        let whole = |quotient: Decimal| quotient.scaled(0).map(|whole| Decimal { digits: whole.into(), exponent: 0 });
        if self.is_whole { quotient.and_then(whole) } else { quotient }
            .unwrap_or(Decimal { digits: i64::MAX.into(), exponent: 0 })
    }
}
