//! What a column can be for, the user's word on it, and the account of how a table was read.

use crate::error::{quoted, suggest};
use crate::input::header_key;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use std::fmt;
use std::str::FromStr;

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
            let names: std::collections::BTreeSet<_> = roles().map(Role::name).collect();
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

/// How a table was read, for standard error, the facts and the window.
#[derive(Debug, Clone)]
pub(crate) struct Reading {
    /// The input's name.
    pub input: String,
    /// None for a table that no view could read.
    pub kind: Option<TableKind>,
    pub columns: Vec<ColumnReading>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct ColumnReading {
    /// No two in a table are the same.
    pub name: String,
    pub role: Role,
    /// Empty beyond `Reading::PREVIEWED_COLUMNS`.
    pub first_cells: Vec<String>,
}

impl Reading {
    pub const PREVIEWED_COLUMNS: usize = 200;
    pub const PREVIEWED_ROWS: usize = 8;

    /// The same with another column as the weight, if the table has it.
    pub fn weighed_by(&self, name: &str) -> Option<Self> {
        let chosen = self.columns.iter().position(|column| header_key(&column.name) == header_key(name))?;
        let mut changed = self.clone();
        for displaced in changed.columns.iter_mut().filter(|column| column.role == Role::Weight) {
            displaced.role = Role::Attribute;
        }
        changed.columns[chosen].role = Role::Weight;
        Some(changed)
    }

    fn names_with(&self, role: Role) -> impl Iterator<Item = &str> {
        self.columns.iter().filter(move |column| column.role == role).map(|column| column.name.as_str())
    }

    /// `sales.csv was read as time series: time "Year"; value "Coal", "Gas"; left out "Code"`.
    pub fn summary(&self) -> String {
        const MOST_NAMES: usize = 4;
        let part = |&role: &Role| {
            let listed: Vec<String> = self.names_with(role).take(MOST_NAMES).map(quoted).collect();
            let label = if role == Role::Ignore { "left out" } else { role.name() };
            match self.names_with(role).count() {
                0 => None,
                1..=MOST_NAMES => Some(format!("{label} {}", listed.join(", "))),
                count => Some(format!("{label} {} and {} more", listed.join(", "), count - MOST_NAMES)),
            }
        };
        let Some(kind) = self.kind else { return format!("{} was not read", self.input) };
        let parts: Vec<String> = kind.roles().iter().filter_map(part).collect();
        format!("{} was read as {}: {}", self.input, kind.name(), parts.join("; "))
    }

    /// The fact `reading`.
    pub fn facts(&self) -> Value {
        let used = self.columns.iter().filter(|column| column.role != Role::Ignore);
        let roles: Map<String, Value> = used.map(|column| (column.name.clone(), column.role.name().into())).collect();
        let left_out: Vec<&str> = self.names_with(Role::Ignore).collect();
        json!({ "input": self.input, "as": self.kind.map(TableKind::name), "roles": roles, "left_out": left_out })
    }
}
