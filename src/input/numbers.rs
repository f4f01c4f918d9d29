//! Numbers as people write them, and decimals read without rounding.

use super::options::DecimalMark;
use std::borrow::Cow;

/// Exactly `digits * 10^exponent`. An `f64` cannot hold epoch time in nanoseconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub digits: i128,
    pub exponent: i32,
}

impl Decimal {
    pub fn whole(number: impl Into<i128>) -> Self {
        Self { digits: number.into(), exponent: 0 }
    }

    /// Reads `-12.5e3` and the like. Digits past the 36th are dropped.
    pub fn parse(text: &[u8]) -> Option<Self> {
        const FULL: i128 = 10i128.pow(36);
        let (negative, text) = match text {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] => (false, rest),
            _ => (false, text),
        };
        let mut digits = 0i128;
        let mut exponent = 0i32;
        let mut in_fraction = false;
        let mut any = false;
        for (at, &byte) in text.iter().enumerate() {
            match byte {
                b'0'..=b'9' if digits < FULL => {
                    digits = digits * 10 + i128::from(byte - b'0');
                    exponent -= i32::from(in_fraction);
                    any = true;
                }
                b'0'..=b'9' => exponent += i32::from(!in_fraction),
                b'.' if !in_fraction => in_fraction = true,
                b'e' | b'E' => {
                    let written: i16 = std::str::from_utf8(&text[at + 1..]).ok()?.parse().ok()?;
                    exponent += i32::from(written);
                    break;
                }
                _ => return None,
            }
        }
        any.then_some(Self { digits: if negative { -digits } else { digits }, exponent })
    }

    /// How many places after the point it needs.
    pub fn places(mut self) -> u32 {
        while self.exponent < 0 && self.digits % 10 == 0 {
            self.digits /= 10;
            self.exponent += 1;
        }
        (-self.exponent).max(0) as u32
    }

    /// The value times `10^places`, to the nearest integer, if that fits.
    pub fn scaled(self, places: u32) -> Option<i64> {
        let shift = self.exponent + places as i32;
        let value = match 10i128.checked_pow(shift.unsigned_abs()) {
            Some(power) if shift >= 0 => self.digits.checked_mul(power)?,
            Some(power) => (self.digits + power / 2).div_euclid(power),
            None if shift < 0 || self.digits == 0 => 0,
            None => return None,
        };
        value.try_into().ok()
    }
}

/// The decimal in `text` times `10^places`.
#[inline]
pub(crate) fn parse_scaled(text: &[u8], places: u32) -> Option<i64> {
    // Nearly every time stamp is short and plain, and needs no wide arithmetic.
    let mut digits = 0u64;
    let mut point = None;
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' if at < 18 => digits = digits * 10 + u64::from(byte - b'0'),
            b'.' if point.is_none() && at > 0 => point = Some(at),
            _ => return Decimal::parse(text)?.scaled(places),
        }
    }
    let written = point.map_or(0, |at| text.len() - at - 1) as u32;
    match places.checked_sub(written) {
        Some(missing) if !text.is_empty() => (digits as i64).checked_mul(10i64.checked_pow(missing)?),
        _ => Decimal::parse(text)?.scaled(places),
    }
}

/// Signs, marks and digits as East Asian keyboards type them.
fn is_full_width(c: char) -> bool {
    matches!(c, '＋'..='９')
}

fn is_space_like_group_mark(c: char) -> bool {
    matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' | '_')
}

/// What a spreadsheet's formats for money and for shares put before or after a number.
fn is_symbol(c: char) -> bool {
    matches!(c, '%' | '$' | '£' | '¥' | '￥' | '\u{20a0}'..='\u{20c0}')
}

/// `text` in the spelling that Rust parses: a point, no grouping or symbol, an ASCII minus. None if it is no number.
pub(super) fn plain(text: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let (point, group) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let is_plain = |byte: u8| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'e' | b'E') || (byte == b'.' && point == '.');
    if text.bytes().all(is_plain) {
        return Some(Cow::Borrowed(text));
    }
    if text.contains(is_full_width) {
        let narrow = |c: char| if is_full_width(c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c };
        return plain(&text.chars().map(narrow).collect::<String>(), mark).map(|plain| plain.into_owned().into());
    }
    let text = text.trim_matches(is_symbol).trim();
    let unsigned = text.strip_prefix(['-', '−', '–']);
    let body = unsigned.unwrap_or_else(|| text.strip_prefix('+').unwrap_or(text)).trim_start_matches(is_symbol);
    let (whole, fraction) = body.split_once(point).unwrap_or((body, ""));
    let groups: Vec<&str> = whole.split(|c| c == group || is_space_like_group_mark(c)).collect();
    let well_grouped = match groups.as_slice() {
        // Indian grouping has pairs before the last three digits.
        [first, middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && (middle.iter().all(|group| group.len() == 3) || middle.iter().all(|group| group.len() == 2))
        }
        _ => true,
    };
    let sign = if unsigned.is_some() { "-" } else { "" };
    let dot = if fraction.is_empty() { "" } else { "." };
    let spelled = format!("{sign}{}{dot}{}", groups.concat(), fraction.replace('−', "-"));
    (well_grouped && Decimal::parse(spelled.as_bytes()).is_some()).then_some(Cow::Owned(spelled))
}

pub(super) fn parse(text: &str, mark: DecimalMark) -> Option<f64> {
    plain(text, mark)?.parse().ok().filter(|value: &f64| value.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn epoch_microseconds_keep_their_nanoseconds() {
        assert_eq!(parse_scaled(b"1712195495519689.047", 3), Some(1_712_195_495_519_689_047));
        assert_eq!(parse_scaled(b"-1.5e-2", 3), Some(-15));
        assert_eq!(parse_scaled(b"0.0005", 3), Some(1));
        assert_eq!(parse_scaled(b"12", 3), Some(12_000));
        assert_eq!([&b"1e30"[..], b"", b".", b"1x"].map(|text| parse_scaled(text, 0)), [None; 4]);
    }

    #[test]
    fn grouping_must_be_regular() {
        assert_eq!(parse("1.234,5", DecimalMark::Comma), Some(1234.5));
        assert_eq!(parse("−12 345.5", DecimalMark::Point), Some(-12345.5));
        assert_eq!(parse("1,5", DecimalMark::Point), None);
        assert_eq!(parse("0,125", DecimalMark::Point), None);
    }

    #[test]
    fn money_and_shares_are_numbers() {
        let read = |text| parse(text, DecimalMark::Point);
        assert_eq!(["$1,200.50", "-£3", "€ -3", "60.5 %"].map(read), [1200.5, -3.0, -3.0, 60.5].map(Some));
        assert_eq!(parse("1.200,50\u{a0}€", DecimalMark::Comma), Some(1200.5));
        assert_eq!(["$", "%", "1$2", "$x"].map(read), [None; 4]);
    }
}
