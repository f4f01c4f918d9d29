//! The types of vertices.

use crate::error::{Error, Result};
use crate::sort;
use rustc_hash::FxHashMap;

const KIND_LIMIT: usize = 60_000;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Kind {
    /// For the legend.
    pub name: String,
    pub form: Form,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Data,
    /// An operation whose type is a number, which chooses its shape.
    Numbered(u32),
    /// An operation whose type is a word.
    Worded,
    Macro,
}

impl Kind {
    /// Either may be empty.
    pub fn of_type(type_name: &str, label: &str) -> Self {
        let (form, name) = match type_name.parse() {
            _ if type_name.is_empty() => (Form::Numbered(1), "operation".to_owned()),
            Ok(0) => (Form::Data, "data".to_owned()),
            Ok(number) => (Form::Numbered(number), format!("type {number}")),
            Err(_) => (Form::Worded, type_name.to_owned()),
        };
        Self { name: if label.is_empty() { name } else { label.to_owned() }, form }
    }

    pub fn of_macro(name: &str) -> Self {
        Self { name: name.to_owned(), form: Form::Macro }
    }

    pub fn is_data(&self) -> bool {
        self.form == Form::Data
    }
}

/// Numbers the kinds in order of first use.
pub(crate) struct Kinds(FxHashMap<Kind, u16>);

impl Default for Kinds {
    fn default() -> Self {
        Self([(Kind::of_type("0", "data"), Self::STAND_IN)].into_iter().collect())
    }
}

impl Kinds {
    pub const STAND_IN: u16 = 0;

    pub fn intern(&mut self, kind: Kind) -> Result<u16> {
        let fresh = self.0.len();
        if fresh == KIND_LIMIT {
            return Err(Error::new(format!("the types are over the limit of {KIND_LIMIT}")).remedy("Use fewer."));
        }
        Ok(*self.0.entry(kind).or_insert(fresh as u16))
    }

    pub fn into_list(self) -> Vec<Kind> {
        let mut numbered: Vec<_> = self.0.into_iter().collect();
        sort::by(&mut numbered, |a, b| a.1.cmp(&b.1));
        numbered.into_iter().map(|(kind, _)| kind).collect()
    }
}
