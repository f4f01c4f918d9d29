//! How a table was read, for standard error, the facts and the window.

use super::{Role, TableKind};
use crate::input::{first_few, header_key};
use serde_json::{Map, Value, json};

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
            let names: Vec<&str> = self.names_with(role).collect();
            let label = if role == Role::Ignore { "left out" } else { role.name() };
            (!names.is_empty()).then(|| format!("{label} {}", first_few(&names, MOST_NAMES)))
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
