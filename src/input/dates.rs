//! Dates as people write them, to nanoseconds since 1970. A date without a zone is taken as UTC.

use super::options::DateOrder;
use jiff::civil::{Date, Time};
use jiff::tz::Offset;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// `order` settles dates that begin with two small numbers.
pub(super) fn parse(text: &str, order: DateOrder) -> Option<i64> {
    if let Some(date) = start_of_period(text) {
        return nanoseconds(date, Time::midnight(), Offset::UTC);
    }
    let (date, clock) = match text.find(':') {
        Some(colon) => text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len()),
        None => (text, ""),
    };
    let date = parse_date(date.strip_suffix(['T', 't']).unwrap_or(date), order)?;
    let (time, offset) = parse_clock(clock)?;
    nanoseconds(date, time, offset)
}

fn nanoseconds(date: Date, time: Time, offset: Offset) -> Option<i64> {
    offset.to_timestamp(date.to_datetime(time)).ok()?.as_nanosecond().try_into().ok()
}

/// The first day of `2024-Q2`, `2024S1`, `2024M03` or `2024-W09`, as statistical offices write them.
fn start_of_period(text: &str) -> Option<Date> {
    let (year, rest) = text.split_at_checked(4).filter(|_| text.len() <= 8)?;
    let (letter, number) = rest.trim_start_matches(['-', ' ']).split_at_checked(1)?;
    let year: i16 = year.parse().ok().filter(|&year| year >= 1000)?;
    let number: i8 = number.parse().ok().filter(|&number| number >= 1)?;
    let months = match letter {
        "W" => return Some(jiff::civil::ISOWeekDate::new(year, number, jiff::civil::Weekday::Monday).ok()?.date()),
        "M" => 1,
        "Q" => 3,
        "S" | "H" => 6,
        _ => return None,
    };
    Date::new(year, (number - 1).checked_mul(months)?.checked_add(1)?, 1).ok()
}

/// From cells of their own. The month may be a number or a name.
pub(crate) fn date_of(year: &str, month: &str, day: &str) -> Option<i64> {
    (year.len() == 4 && !month.is_empty() && !day.is_empty()).then_some(())?;
    parse(&format!("{year}-{month}-{day}"), DateOrder::Dmy)
}

/// `20240113`, which could as well be a number.
pub(super) fn parse_compact(text: &str) -> Option<i64> {
    let is_compact = text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_digit());
    is_compact.then(|| date_of(&text[..4], &text[4..6], &text[6..]))?
}

pub(super) fn names_month_or_day(word: &str) -> bool {
    MONTHS.iter().chain(&WEEKDAYS).any(|name| abbreviates(word, name))
}

fn abbreviates(word: &str, name: &str) -> bool {
    word.len() >= 3 && name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

fn parse_date(text: &str, order: DateOrder) -> Option<Date> {
    let mut numbers = Vec::new();
    let mut named_month = None;
    for word in text.split(['-', '/', '.', ',', ' ', '\u{a0}', '年', '月', '日']).filter(|word| !word.is_empty()) {
        let digits = ["st", "nd", "rd", "th"].iter().find_map(|ordinal| word.strip_suffix(ordinal)).unwrap_or(word);
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            numbers.push(digits);
        } else if let Some(month) = MONTHS.iter().position(|name| abbreviates(word, name)) {
            named_month = Some(month as i8 + 1);
        } else if !WEEKDAYS.iter().any(|name| abbreviates(word, name)) {
            return None;
        }
    }
    let is_year = |word: &str| word.len() == 4;
    let (year, month, day) = match (named_month, numbers.as_slice()) {
        (Some(month), &[year]) if is_year(year) => (year, month, "1"),
        (Some(month), &[year, day]) if is_year(year) => (year, month, day),
        (Some(month), &[day, year]) => (year, month, day),
        (None, &[year, month]) if is_year(year) && !text.contains(['.', ',', ' ']) => (year, month.parse().ok()?, "1"),
        (None, &[month, year]) if is_year(year) && text.contains('/') => (year, month.parse().ok()?, "1"),
        (None, &[year, month, day]) if is_year(year) => (year, month.parse().ok()?, day),
        (None, &[day, month, year]) if order == DateOrder::Dmy => (year, month.parse().ok()?, day),
        (None, &[month, day, year]) => (year, month.parse().ok()?, day),
        _ => return None,
    };
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (2, short @ ..69) => 2000 + short,
        (2, short) => 1900 + short,
        (4, year) => year,
        _ => return None,
    };
    Date::new(year, month, day.parse().ok()?).ok()
}

fn parse_clock(text: &str) -> Option<(Time, Offset)> {
    if text.is_empty() {
        return Some((Time::midnight(), Offset::UTC));
    }
    let (clock, rest) =
        text.split_at(text.find(|c: char| !matches!(c, '0'..='9' | ':' | '.' | ',')).unwrap_or(text.len()));
    let padding = if clock.find(':') == Some(1) { "0" } else { "" };
    let mut time: Time = format!("{padding}{clock}").parse().ok()?;
    let rest = rest.trim().to_ascii_lowercase();
    let mut zone = rest.as_str();
    for (suffix, hours) in [("am", 0), ("pm", 12)] {
        if let Some(after) = zone.strip_prefix(suffix) {
            time = Time::new(time.hour() % 12 + hours, time.minute(), time.second(), time.subsec_nanosecond()).ok()?;
            zone = after.trim();
        }
    }
    let zone = ["z", "utc", "gmt"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone).replace(':', "");
    let minutes = match (zone.len(), zone.parse::<i32>()) {
        (0, _) => 0,
        (2 | 3, Ok(hours)) => hours * 60,
        (5, Ok(both)) => both / 100 * 60 + both % 100,
        _ => return None,
    };
    Some((time, Offset::from_seconds(minutes * 60).ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_day_agree() {
        let day = Some(1_705_104_000_000_000_000);
        let spellings = [
            "2024-01-13",
            "2024/1/13",
            "13.01.2024",
            "13/01/24",
            "Jan 13, 2024",
            "Sat, 13 Jan 2024 00:00:00 GMT",
            "2024-01-13T01:30:00+01:30",
            "13-Jan-24 12:00 AM",
            "2024-01-13 0:00:00.000Z",
        ];
        for text in spellings {
            assert_eq!(parse(text, DateOrder::Dmy), day, "{text}");
        }
        assert_eq!(parse("1/13/2024", DateOrder::Mdy), day);
    }

    #[test]
    fn a_period_stands_for_its_first_day() {
        for text in ["2024-Q3", "2024S2", "2024M07", "2024-W27"] {
            assert_eq!(parse(text, DateOrder::Dmy), parse("2024-07-01", DateOrder::Dmy), "{text}");
        }
        assert_eq!(parse("2024-Q5", DateOrder::Dmy), None);
    }

    #[test]
    fn numbers_and_impossible_days_are_no_dates() {
        for text in ["2024.5", "12", "1.234.567", "2024-02-30", "1/13/2024", "lane 3"] {
            assert_eq!(parse(text, DateOrder::Dmy), None, "{text}");
        }
    }
}
