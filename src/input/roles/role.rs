//! What a column can be for, and the user's word on it.

use crate::error::{quoted, suggest};
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Start,
    End,
    Duration,
    Low,
    High,
    Lane,
    /// What an interval is called.
    Name,
    Time,
    Layer,
    Value,
    Size,
    /// Tells one series of measurements from another.
    Series,
    Unit,
    Source,
    Target,
    Weight,
    /// Kept with each interval or edge, to colour or to weigh by.
    Attribute,
    /// The column is left out.
    Ignore,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::End => "end",
            Self::Duration => "duration",
            Self::Low => "low",
            Self::High => "high",
            Self::Lane => "lane",
            Self::Name => "name",
            Self::Time => "time",
            Self::Layer => "layer",
            Self::Value => "value",
            Self::Size => "size",
            Self::Series => "series",
            Self::Unit => "unit",
            Self::Source => "source",
            Self::Target => "target",
            Self::Weight => "weight",
            Self::Attribute => "attribute",
            Self::Ignore => "ignore",
        }
    }

    /// Whether several columns of one table can have it.
    pub fn may_repeat(self) -> bool {
        matches!(self, Self::Value | Self::Series | Self::Attribute | Self::Ignore)
    }

    /// The kind of table that has this role, if only one has.
    pub fn kind(self) -> Option<TableKind> {
        let mut kinds = TableKind::CHOOSABLE.into_iter().filter(|kind| kind.roles().contains(&self));
        kinds.next().filter(|_| kinds.next().is_none())
    }
}

/// What a table's rows stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TableKind {
    Intervals,
    TimeSeries,
    Measurements,
    Edges,
    /// Of a graph's vertices. Such a table comes beside one of edges, and the user cannot choose its roles.
    Positions,
}

impl TableKind {
    /// Those whose roles the user can choose.
    pub const CHOOSABLE: [Self; 4] = [Self::Intervals, Self::TimeSeries, Self::Measurements, Self::Edges];

    pub fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Intervals => &[Start, End, Duration, Lane, Name, Low, High, Attribute, Ignore],
            Self::TimeSeries => &[Time, Layer, Value, Ignore],
            Self::Measurements => &[Size, Value, Series, Unit, Ignore],
            Self::Edges => &[Source, Target, Weight, Attribute, Ignore],
            Self::Positions => &[Name, Attribute, Ignore],
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Intervals => "intervals",
            Self::TimeSeries => "time series",
            Self::Measurements => "measurements",
            Self::Edges => "edges",
            Self::Positions => "positions",
        }
    }
}

/// One `--column ROLE=NAME`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct ColumnChoice {
    pub role: Role,
    pub column: String,
}

impl FromStr for ColumnChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, column) = text.split_once('=').ok_or("write a role and a column's name, as in start=launched")?;
        let roles = || TableKind::CHOOSABLE.into_iter().flat_map(TableKind::roles).copied();
        let role = roles().find(|role| role.name().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            let mut names: Vec<_> = roles().map(Role::name).collect();
            names.sort_unstable();
            names.dedup();
            format!("{} is not a role. {}", quoted(name), suggest(name, names))
        })?;
        Ok(Self { role, column: column.trim().to_owned() })
    }
}

impl fmt::Display for ColumnChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.role.name(), self.column)
    }
}

impl TryFrom<String> for ColumnChoice {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<ColumnChoice> for String {
    fn from(choice: ColumnChoice) -> Self {
        choice.to_string()
    }
}
