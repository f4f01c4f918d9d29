//! A table's columns, and how their headers are matched.

use super::dialect::Notation;
use crate::error::{Error, ReadOption, Result, quoted, suggest};
use crate::input::roles::ColumnChoice;

#[derive(Debug, Clone)]
pub(crate) struct Columns {
    /// Trimmed. A column without a header is called `column 3`.
    pub names: Vec<String>,
    /// False also for a typed table whose names look like values.
    pub has_header: bool,
    /// The roles that the user gave.
    pub choices: Vec<ColumnChoice>,
    pub(super) notation: Notation,
}

/// A header as it is matched: `Start Time (ms)` and `start_time` are both `starttime`.
pub(crate) fn header_key(name: &str) -> String {
    let without_unit = name.split(['(', '[']).next().unwrap_or(name);
    without_unit.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Columns {
    /// The column named by the earliest of `keys`, which are in `header_key` form.
    pub fn find(&self, keys: &[&str]) -> Option<usize> {
        keys.iter().find_map(|key| self.names.iter().position(|name| header_key(name) == *key))
    }

    pub(super) fn unnamed(column: usize) -> String {
        format!("column {}", column + 1)
    }

    /// None if it is empty, or the table has none.
    pub fn header(&self, column: usize) -> Option<&str> {
        Some(self.names[column].as_str()).filter(|name| *name != Self::unnamed(column))
    }

    /// The column that the user named.
    pub fn named(&self, wanted: &str) -> Result<usize> {
        let exact = self.distinct_names().iter().position(|name| name == wanted);
        exact.or_else(|| self.find(&[&header_key(wanted)])).ok_or_else(|| {
            let remedy = suggest(wanted, self.names.iter().map(String::as_str));
            Error::new(format!("there is no column {}", quoted(wanted))).remedy_by_option(ReadOption::Column, remedy)
        })
    }

    /// The names, with a number added to each that came before: `a`, `a (2)`.
    pub fn distinct_names(&self) -> Vec<String> {
        let mut uses = rustc_hash::FxHashMap::<String, usize>::default();
        let distinct = |name: &String| {
            let mut candidate = name.clone();
            while uses.contains_key(&candidate) {
                let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_default();
                candidate = format!("{name} ({count})");
            }
            uses.insert(candidate.clone(), 1);
            candidate
        };
        self.names.iter().map(distinct).collect()
    }
}
