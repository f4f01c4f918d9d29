//! The language of a search: text, `/regular expressions/`, `attribute:value` and `duration>1ms`.
//!
//! Whatever is not one of those forms is plain text, so that `aten::add` and `operator<` find what they say.

use crate::input::{UnitOrRate, WrittenUnit};
use crate::trace::model::{Attribute, Clock, Trace, Unit, Values};
use regex_lite::{Regex, RegexBuilder};
use std::cmp::Ordering;

/// An element is a hit if it meets every condition.
#[derive(Default)]
pub(crate) struct Search<'a> {
    pub(super) conditions: Vec<Condition<'a>>,
    /// Why a part that looks like a condition is taken as plain text.
    pub doubt: Option<String>,
}

pub(super) enum Condition<'a> {
    /// In one attribute, or else in any.
    Text { attribute: Option<&'a Attribute>, pattern: Pattern },
    /// Without an attribute it is about the element's duration. The number must compare to `limit` in one of `orders`.
    Number { attribute: Option<&'a Attribute>, orders: &'static [Ordering], limit: f64 },
}

pub(super) enum Pattern {
    /// In lower case.
    Part(String),
    Whole(String),
    Expression(Regex),
}

const OPERATORS: [(&str, &[Ordering]); 6] = [
    (">=", &[Ordering::Greater, Ordering::Equal]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    (">", &[Ordering::Greater]),
    ("<", &[Ordering::Less]),
    ("=", &[Ordering::Equal]),
    (":", &[Ordering::Equal]),
];

impl Pattern {
    pub fn matches(&self, text: &str) -> bool {
        match self {
            Self::Part(part) => text.to_lowercase().contains(part),
            Self::Whole(whole) => text == whole,
            Self::Expression(expression) => expression.is_match(text),
        }
    }
}

impl<'a> Search<'a> {
    pub fn parse(trace: &'a Trace, text: &str) -> Self {
        let mut search = Self::default();
        let mut phrase = String::new();
        let mut rest = text.trim();
        while !rest.is_empty() {
            match leading_condition(trace, rest) {
                Ok(Some((condition, after))) => {
                    search.add_phrase(&std::mem::take(&mut phrase));
                    search.conditions.push(condition);
                    rest = after.trim_start();
                }
                outcome => {
                    search.doubt = search.doubt.or(outcome.err());
                    let after = rest.trim_start_matches(|c: char| !c.is_whitespace()).trim_start();
                    phrase.push_str(&rest[..rest.len() - after.len()]);
                    rest = after;
                }
            }
        }
        search.add_phrase(&phrase);
        search
    }

    fn add_phrase(&mut self, phrase: &str) {
        if !phrase.trim().is_empty() {
            let pattern = Pattern::Part(phrase.trim().to_lowercase());
            self.conditions.push(Condition::Text { attribute: None, pattern });
        }
    }

    /// The search for exactly this value of an attribute.
    pub fn for_value(attribute: &Attribute, value: &str) -> String {
        let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
        let is_word = attribute.name.chars().all(|c| c.is_alphanumeric() || c == '-' || c == '_');
        format!("{}={}", if is_word { attribute.name.clone() } else { quoted(&attribute.name) }, quoted(value))
    }
}

/// The condition that `text` begins with and what follows it, or None for plain text. An error says what is wrong with it.
fn leading_condition<'a, 't>(trace: &'a Trace, text: &'t str) -> Result<Option<(Condition<'a>, &'t str)>, String> {
    if let Some((source, after)) = between_slashes(text) {
        return Ok(Some((Condition::Text { attribute: None, pattern: expression(source)? }, after)));
    }
    let (name, rest) = word(text, |c| c.is_whitespace() || "<>=:".contains(c));
    let operator = OPERATORS.iter().find(|(operator, _)| rest.trim_start().starts_with(operator));
    let Some(&(operator, orders)) = operator.filter(|_| !rest.starts_with("::")) else { return Ok(None) };
    let rest = rest.trim_start()[operator.len()..].trim_start();
    let attribute = trace.attribute(&name);
    let (value, after) = word(rest, char::is_whitespace);
    let unit = match attribute.map(|attribute| &attribute.values) {
        _ if value.is_empty() => return Ok(None),
        Some(&Values::Numbers { unit, .. }) => unit,
        None if name.eq_ignore_ascii_case("duration") => Unit::Time,
        None => return Ok(None),
        Some(Values::Categories(_)) => {
            let (pattern, after) = match (operator, between_slashes(rest)) {
                (":", Some((source, after))) => (expression(source)?, after),
                (":", None) => (Pattern::Part(value.to_lowercase()), after),
                ("=", _) => (Pattern::Whole(value), after),
                _ => return Err(format!("{name} holds text, which {operator} cannot compare")),
            };
            return Ok(Some((Condition::Text { attribute, pattern }, after)));
        }
    };
    // The unit may stand apart, as in `1 ms`.
    let (next_word, after_next) = word(after.trim_start(), char::is_whitespace);
    let number = |text: &str| number_in(text, unit, trace.info.clock);
    let with_unit = UnitOrRate::parse(&next_word).and_then(|_| number(&format!("{value}{next_word}")));
    let (limit, after) = with_unit
        .map(|limit| (limit, after_next))
        .or_else(|| number(&value).map(|limit| (limit, after)))
        .ok_or_else(|| format!("{value} is no number in a unit that suits {name}"))?;
    Ok(Some((Condition::Number { attribute, orders, limit }, after)))
}

/// The word that `text` begins with, and what follows it. Within quotes nothing `ends` it, and a quote is written twice.
fn word(text: &str, ends: impl Fn(char) -> bool) -> (String, &str) {
    let Some(mut rest) = text.strip_prefix('"') else {
        let (word, after) = text.split_at(text.find(ends).unwrap_or(text.len()));
        return (word.to_owned(), after);
    };
    let mut word = String::new();
    loop {
        let (part, after) = rest.split_once('"').unwrap_or((rest, ""));
        word.push_str(part);
        let Some(more) = after.strip_prefix('"') else { return (word, after) };
        word.push('"');
        rest = more;
    }
}

/// From a leading slash to the first one that ends a word, and what follows that.
fn between_slashes(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('/')?;
    let splits = inner.match_indices('/').map(|(at, _)| (&inner[..at], &inner[at + 1..]));
    splits
        .filter(|(source, _)| !source.is_empty())
        .find(|(_, after)| after.chars().next().is_none_or(char::is_whitespace))
}

fn expression(source: &str) -> Result<Pattern, String> {
    let built = RegexBuilder::new(source).case_insensitive(true).build();
    built.map(Pattern::Expression).map_err(|error| format!("/{source}/ is no regular expression: {error}"))
}

/// `1.5ms`, `4KiB` or `20%`, as an attribute with this `unit` stores it.
fn number_in(text: &str, unit: Unit, clock: Clock) -> Option<f64> {
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
    let number: f64 = digits.parse().ok()?;
    let suffix = &text[digits.len()..];
    let written = UnitOrRate::parse(suffix).map(|parsed| parsed.unit);
    let has_nanoseconds = matches!(clock, Clock::Nanoseconds | Clock::Dates);
    match (unit, suffix, written) {
        (Unit::Time, "", _) => Some((number * 10f64.powi(clock.places() as i32) * 1e3).round() / 1e3),
        (_, "", _) => Some(number),
        (Unit::Fraction, "%", _) => Some(number / 100.0),
        (Unit::Bytes, _, Some(WrittenUnit::Bytes(bytes))) => Some(number * bytes as f64),
        (Unit::Time, _, Some(WrittenUnit::Picoseconds(picoseconds))) if has_nanoseconds => {
            Some((number * picoseconds as f64).round() / 1e3)
        }
        _ => None,
    }
}
