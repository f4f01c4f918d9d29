//! What is known about each element besides its place.

use super::{Clock, Element, Field, MISSING, StackId, StackTable};
use crate::format;
use crate::input::Strings;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::sync::Arc;

/// Describes one attribute. Its values lie in the chunks.
#[derive(Clone)]
pub(crate) struct Attribute {
    pub name: String,
    pub role: Option<Role>,
    pub values: Values,
    /// Where the chunks hold it.
    pub field: Field,
    /// Whether some element has no value.
    pub has_missing: bool,
}

/// What an attribute means to the analyses, whatever it is called.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Role {
    /// What a span does.
    Name,
    /// A span's arguments, as a JSON object.
    Arguments,
    /// The function that allocated a block.
    Site,
    Stack,
    /// The bytes that were asked for.
    Size,
    /// The share of the granted bytes that was not asked for.
    Waste,
    /// Its category ids are those of `Lifetime`.
    Lifetime,
    Author,
    Commit,
    /// The lines that a file version changed.
    Lines,
}

/// What became of a block.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lifetime {
    Freed,
    NeverFreed,
    OlderThanTrace,
}

impl Lifetime {
    pub const NAMES: [&str; 3] = ["freed", "never freed", "older than the trace"];
}

#[derive(Clone)]
pub(crate) enum Values {
    Categories(Names),
    /// `extremes` is None if no element has a finite number.
    Numbers {
        unit: Unit,
        extremes: Option<Extremes>,
    },
}

/// What category ids stand for.
#[derive(Clone)]
pub(crate) enum Names {
    Texts(Arc<Strings>),
    /// The ids are `StackId`s.
    Stacks(Arc<StackTable>),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Extremes {
    pub least: f64,
    /// `f64::MAX` if no number is positive.
    pub least_positive: f64,
    pub greatest: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Unit {
    Plain,
    Bytes,
    /// From 0 to 1, shown in per cent.
    Fraction,
    /// A length of time in the units of the trace's clock.
    Time,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value<'a> {
    /// It may have several lines, as a call stack does.
    Text(Cow<'a, str>),
    Number(f64, Unit),
    Missing,
}

impl Attribute {
    /// None for numbers.
    pub fn names(&self) -> Option<&Names> {
        if let Values::Categories(names) = &self.values { Some(names) } else { None }
    }

    /// Whether it is the element's own length in time.
    pub fn is_duration(&self) -> bool {
        self.field == Field::DURATION
    }

    /// The id of the element's category, or `MISSING`.
    #[inline]
    pub fn category(&self, element: &Element) -> u32 {
        let id = element.column(self.field).integer(element.slot()) as u32;
        if self.names().is_some_and(|names| (id as usize) < names.len()) { id } else { MISSING }
    }

    /// The element's number, or NaN.
    #[inline]
    pub fn number(&self, element: &Element) -> f64 {
        if self.names().is_some() { f64::NAN } else { element.column(self.field).float(element.slot()) }
    }

    pub fn value(&self, element: &Element) -> Value<'_> {
        match &self.values {
            Values::Categories(names) => match self.category(element) {
                MISSING => Value::Missing,
                id => Value::Text(names.get(id)),
            },
            Values::Numbers { unit, .. } => match self.number(element) {
                number if number.is_nan() => Value::Missing,
                number => Value::Number(number, *unit),
            },
        }
    }
}

impl Names {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Texts(texts) => texts.len(),
            Self::Stacks(stacks) => stacks.len(),
        }
    }

    pub fn get(&self, id: u32) -> Cow<'_, str> {
        match self {
            Self::Texts(texts) => texts.get(id).into(),
            Self::Stacks(stacks) => stacks.text(StackId(id)).into(),
        }
    }

    /// As a legend or a table's heading has it.
    pub fn on_one_line(&self, id: u32) -> String {
        self.get(id).replace('\n', " ← ")
    }

    /// For each id, whether its text is `wanted`. A stack is, if one of its frames is.
    pub fn matching(&self, wanted: impl Fn(&str) -> bool) -> Vec<bool> {
        match self {
            Self::Texts(texts) => texts.iter().map(wanted).collect(),
            Self::Stacks(stacks) => stacks.containing(wanted),
        }
    }
}

impl Default for Names {
    fn default() -> Self {
        Strings::default().into()
    }
}

impl From<Strings> for Names {
    fn from(texts: Strings) -> Self {
        Self::Texts(Arc::new(texts))
    }
}

impl Extremes {
    /// Of the finite ones among `numbers`.
    pub fn of(numbers: impl Iterator<Item = f64>) -> Option<Self> {
        let positive = |number: f64| if number > 0.0 { number } else { f64::MAX };
        let of_one = |number| Self { least: number, least_positive: positive(number), greatest: number };
        numbers.filter(|number| number.is_finite()).map(of_one).reduce(Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            least_positive: self.least_positive.min(other.least_positive),
            greatest: self.greatest.max(other.greatest),
        }
    }
}

impl Unit {
    pub fn format(self, value: f64, clock: Clock) -> String {
        match self {
            Self::Plain => format::number(value),
            Self::Bytes => format::bytes(value),
            Self::Fraction => format::percent(value),
            Self::Time => clock.length(value),
        }
    }
}
