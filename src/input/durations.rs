//! Lengths of time as schedulers and data frames write them.

use super::WrittenUnit;

const SECOND: f64 = 1e9;
const DAY: f64 = 86_400.0 * SECOND;

/// Nanoseconds in `1-02:00:00`, `05:30.5`, `1h 3m 19s`, `650ms`, `2 days, 1:00:00` or `PT1M10S`. A bare number is none.
pub(super) fn parse(text: &str) -> Option<i64> {
    if !text.starts_with(|first: char| first.is_ascii_digit() || first == 'P') || text.len() > 64 {
        return None;
    }
    let nanoseconds = match text.strip_prefix('P') {
        Some(iso) => iso_duration(iso)?,
        None => match text.find(':') {
            Some(colon) => {
                let (days, clock) = text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
                days_before_clock(days)? + clock_time(clock, !days.is_empty())?
            }
            None => sum_of_units(text)?,
        },
    };
    (nanoseconds < i64::MAX as f64).then_some(nanoseconds.round() as i64)
}

/// Months and years have no fixed length, so only days may come before the `T`.
fn iso_duration(text: &str) -> Option<f64> {
    let (date, time) = text.split_once('T').unwrap_or((text, ""));
    let part = |part: &str| if part.is_empty() { Some(0.0) } else { sum_of_units(part) };
    let is_sound = (date.is_empty() || date.ends_with('D')) && !date.contains('M') && text.len() > 1;
    is_sound.then(|| Some(part(date)? + part(time)?))?
}

/// Nothing, `1-`, `1.` or `2 days, `.
fn days_before_clock(text: &str) -> Option<f64> {
    match text.strip_suffix(['-', '.']) {
        _ if text.is_empty() => Some(0.0),
        Some(days) => Some(f64::from(days.parse::<u32>().ok()?) * DAY),
        None => sum_of_units(text),
    }
}

/// Two parts are minutes and seconds, as Slurm writes them, unless they follow days.
fn clock_time(text: &str, follows_days: bool) -> Option<f64> {
    let number = |part: &str| part.starts_with(|c: char| c.is_ascii_digit()).then(|| decimal(part))?;
    let seconds = match text.split(':').map(number).collect::<Option<Vec<f64>>>()?[..] {
        [hours, minutes, seconds] => 3600.0 * hours + 60.0 * minutes + seconds,
        [hours, minutes] if follows_days => 3600.0 * hours + 60.0 * minutes,
        [minutes, seconds] => 60.0 * minutes + seconds,
        _ => return None,
    };
    Some(seconds * SECOND)
}

fn sum_of_units(text: &str) -> Option<f64> {
    let mut rest = text.trim();
    let mut sum = 0.0;
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(|c: char| !matches!(c, '0'..='9' | '.' | ','))?);
        let after = after.trim_start();
        let (unit, after) = after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        sum += decimal(number)? * unit_nanoseconds(&unit.to_lowercase())?;
        rest = after.trim_start_matches([',', ' ']);
    }
    Some(sum)
}

/// A comma before exactly three digits groups them, as in `1,250 ms`. Any other is a decimal mark.
fn decimal(text: &str) -> Option<f64> {
    let groups = text.split('.').next()?.split(',').skip(1).all(|group| group.len() == 3) && !text.starts_with("0,");
    text.replace(',', if groups { "" } else { "." }).parse().ok().filter(|number: &f64| number.is_finite())
}

fn unit_nanoseconds(word: &str) -> Option<f64> {
    match (word, WrittenUnit::named(word)) {
        ("m", _) => Some(60.0 * SECOND),
        ("d", _) => Some(DAY),
        ("w" | "week" | "weeks", _) => Some(7.0 * DAY),
        (_, Some(WrittenUnit::Picoseconds(count))) => Some(count as f64 / 1000.0),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn spellings_of_a_duration_agree() {
        let seconds = |text| parse(text).map(|nanoseconds| nanoseconds as f64 / 1e9);
        for text in
            ["1-02:00:30", "26:00:30", "1d 2h 30s", "1 day, 2:00:30", "1 days 02:00:30", "P1DT2H30S", "1.02:00:30"]
        {
            assert_eq!(seconds(text), Some(93_630.0), "{text}");
        }
        for text in ["1m 10.5s", "01:10.500", "1m10,5s", "70,500 ms", "PT1M10.5S", "1.175 min"] {
            assert_eq!(seconds(text), Some(70.5), "{text}");
        }
        assert_eq!(["70", "2 GB", "P", "P1M", "PENDING", "2024-01-13 10:00", "1:2:3:4", "3 m 4"].map(parse), [None; 8]);
    }
}
