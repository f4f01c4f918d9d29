//! Brings a table's ends or durations into the unit of its starts.

use super::roles::{End, Roles};
use crate::error::{Error, Result, quoted};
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

impl EndUnit {
    /// `dated` says whether the starts are dates.
    pub fn new(roles: &Roles, names: &[String], dated: bool) -> Result<Self> {
        let (start_name, end_name) = (&names[roles.start], &names[roles.end.column()]);
        let of_start = if dated { Some(WrittenUnit::NANOSECOND) } else { WrittenUnit::of_header(start_name) };
        match (roles.end, of_start, WrittenUnit::of_header(end_name)) {
            (End::Time(_), ..) if dated => Ok(Self::default()),
            (_, Some(WrittenUnit::Picoseconds(to)), Some(WrittenUnit::Picoseconds(from))) => {
                Ok(Self { ratio: (from != to).then_some([from, to]), is_whole: dated, warning: None })
            }
            _ if dated => Err(Error::new("the starts are dates, so a duration's unit is unknown")
                .remedy("Name it in the header, as in \"duration (ms)\", or add a column \"end\" with dates.")),
            (End::Duration(_), None, Some(_)) => {
                let warning =
                    format!("{} names no unit, and is taken to have that of {}", quoted(start_name), quoted(end_name));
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
