//! A view's settings are one flat struct. Each field is a flag, a key in a view file and in a keyframe,
//! and a control in the panel, so none of those can do what the others cannot.
//!
//! A settings struct derives `clap::Args`, `Serialize` and `Deserialize` with `rename_all = "kebab-case"` and
//! `deny_unknown_fields`. Its defaults are its flags' defaults. Every value is a bool, an integer, an `f64`,
//! a string or a list of those, spelled as on the command line.

use super::blend_tables;
use crate::error::{Error, Result, quoted, suggest};
use crate::input::composed;
use clap::{ArgAction, parser::ValueSource};
use serde::{Serialize, de::DeserializeOwned};
use std::borrow::Cow;
use toml::{Table, Value};

pub(crate) trait Settings:
    clap::Args + Serialize + DeserializeOwned + Clone + PartialEq + Send + Sync + 'static
{
}

impl<T: clap::Args + Serialize + DeserializeOwned + Clone + PartialEq + Send + Sync + 'static> Settings for T {}

/// Stores a type in view files as the text that its flag takes, through `Display` and `FromStr`.
macro_rules! text_setting {
    ($type:ty) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
pub(crate) use text_setting;

/// Adds the flags of `S`. Values may begin with a minus, and any switch can be turned off with `=false`.
pub(crate) fn add_flags<S: Settings>(command: clap::Command) -> clap::Command {
    S::augment_args(command).mut_args(|flag| match flag.get_action() {
        ArgAction::SetTrue if flag.get_default_values().is_empty() => {
            switch(flag).default_value("false").hide_default_value(true)
        }
        ArgAction::SetTrue => switch(flag),
        ArgAction::Set | ArgAction::Append if !flag.is_positional() && !flag.is_require_equals_set() => {
            flag.allow_hyphen_values(true)
        }
        _ => flag,
    })
}

fn switch(flag: clap::Arg) -> clap::Arg {
    let flag = flag.action(ArgAction::Set).num_args(0..=1).require_equals(true);
    flag.default_missing_value("true").value_name("BOOL").hide_possible_values(true)
}

fn command<S: Settings>() -> clap::Command {
    add_flags::<S>(clap::Command::new("settings").no_binary_name(true))
}

/// The settings that `flags` give. For flags that the program itself spells.
pub(crate) fn from_flags<S: Settings>(flags: &[&str]) -> S {
    let matches = command::<S>().try_get_matches_from(flags).expect("valid flags");
    S::from_arg_matches(&matches).expect("matches of the same struct")
}

pub(crate) fn defaults<S: Settings>() -> S {
    from_flags(&[])
}

pub(crate) fn keys<S: Settings>() -> Vec<String> {
    command::<S>().get_arguments().filter_map(|flag| flag.get_long().map(str::to_owned)).collect()
}

pub(crate) fn to_table<S: Settings>(settings: &S) -> Table {
    Table::try_from(settings).expect("settings hold only plain values")
}

/// The defaults with `changes` on top.
pub(crate) fn from_table<S: Settings>(changes: &Table) -> Result<S> {
    let mut table = to_table(&defaults::<S>());
    table.extend(changes.clone());
    compose_names::<S>(&mut table);
    table.try_into().map_err(|error: toml::de::Error| {
        let known = keys::<S>();
        match changes.keys().find(|key| !known.contains(key)) {
            Some(key) => Error::new(format!("{} is not a setting", quoted(key)))
                .remedy(suggest(key, known.iter().map(String::as_str))),
            None => {
                Error::new(error.to_string().trim().replace('\n', " ")).remedy("`--help` lists each setting's values.")
            }
        }
    })
}

/// Spells accents as names in the data are spelled. A file's name must stay as it is.
fn compose_names<S: Settings>(table: &mut Table) {
    for (key, value) in table {
        let items = match value {
            Value::Array(items) => items.as_mut_slice(),
            single => std::slice::from_mut(single),
        };
        for item in items {
            if let Some(Cow::Owned(text)) = item.as_str().map(composed)
                && !command::<S>().get_arguments().any(|flag| flag.get_long() == Some(key) && names_file(flag))
            {
                *item = text.into();
            }
        }
    }
}

pub(crate) fn names_file(flag: &clap::Arg) -> bool {
    flag.get_value_names().is_some_and(|names| names == ["FILE"])
}

/// Only what the user typed, so that it can override a view file.
pub(crate) fn given<S: Settings>(matches: &clap::ArgMatches) -> Result<Table> {
    let mut table = to_table(&S::from_arg_matches(matches).map_err(Error::usage)?);
    table.retain(|key, _| matches.value_source(&key.replace('-', "_")) == Some(ValueSource::CommandLine));
    Ok(table)
}

/// Numbers and colours move evenly; anything else switches half way.
pub(crate) fn blend<S: Settings>(from: &S, to: &S, t: f64) -> S {
    blend_tables(&to_table(from), &to_table(to), t)
        .try_into()
        .unwrap_or_else(|_| if t < 0.5 { from } else { to }.clone())
}

/// An error unless the setting called `key` lies in `range`.
pub(crate) fn require_within(key: &str, value: f64, range: std::ops::RangeInclusive<f64>) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Error::usage(format!("--{key} is {value}")).remedy(format!(
        "Give a value from {} to {}.",
        range.start(),
        range.end()
    )))
}
