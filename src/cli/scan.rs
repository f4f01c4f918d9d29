//! A first look at the words. Which flags exist depends on the view, and the view on the first input, so that input
//! has to be found before the words can be parsed.

use crate::error::ReadOption;
use crate::input::ReadOptions;
use crate::views::settings;
use clap::{Arg, Command};
use std::ffi::OsString;
use std::path::Path;

#[derive(Default)]
pub(super) struct Scan {
    /// Where the first word is that is neither a flag nor a flag's value.
    pub first_operand: Option<usize>,
    pub reading: ReadOptions,
    /// `--help` or `--version`.
    pub asks_about_program: bool,
    pub has_unknown_flag: bool,
}

impl Scan {
    pub fn of(words: &[OsString], command: &Command) -> Self {
        let mut scan = Self::default();
        let mut reading = toml::Table::new();
        let mut columns = Vec::new();
        let mut rest = words.iter().enumerate().peekable();
        while let Some((index, word)) = rest.next() {
            match &*word.to_string_lossy() {
                "--" => {
                    scan.first_operand = scan.first_operand.or(rest.next().map(|(index, _)| index));
                    break;
                }
                "-h" | "--help" | "-V" | "--version" => scan.asks_about_program = true,
                flag if flag.starts_with('-') && flag != "-" => {
                    let (name, attached) = split(flag);
                    let meanings = meanings(name, command);
                    scan.has_unknown_flag |= meanings.is_empty();
                    let value = attached.map(str::to_owned).or_else(|| {
                        let (_, value) = rest.next_if(|(_, next)| takes(&meanings, Path::new(next)))?;
                        Some(value.to_string_lossy().into_owned())
                    });
                    let key = name.trim_start_matches('-');
                    match value {
                        Some(choice) if key == ReadOption::Column.key() => columns.extend(choice.parse()),
                        value => reading.extend(value.map(|value| (key.to_owned(), value.into()))),
                    }
                }
                _ => _ = scan.first_operand.get_or_insert(index),
            }
        }
        let keys = settings::keys::<ReadOptions>();
        reading.retain(|key, _| keys.iter().any(|own| own == key));
        // The real parse reports a bad value.
        let reading = ReadOptions { column: columns, ..settings::from_table(&reading).unwrap_or_default() };
        Self { reading, ..scan }
    }
}

/// The name of a flag, with its dashes, and the value that is part of the same word.
fn split(flag: &str) -> (&str, Option<&str>) {
    if flag.starts_with("--") {
        return flag.split_once('=').map_or((flag, None), |(name, value)| (name, Some(value)));
    }
    flag.split_at_checked(2).map_or((flag, None), |(name, value)| (name, Some(value).filter(|value| !value.is_empty())))
}

/// The flag of that name in each command that has one.
fn meanings<'a>(name: &str, command: &'a Command) -> Vec<&'a Arg> {
    let named = |flag: &&Arg| match name.strip_prefix("--") {
        Some(long) => flag.get_long() == Some(long) || flag.get_all_aliases().is_some_and(|all| all.contains(&long)),
        None => flag.get_short().is_some_and(|short| name.ends_with(short)),
    };
    command.get_subcommands().flat_map(Command::get_arguments).filter(named).collect()
}

/// Whether `next` is the flag's value. If views disagree, a word that names a file is taken for an input.
fn takes(meanings: &[&Arg], next: &Path) -> bool {
    let detached = |flag: &&Arg| flag.get_action().takes_values() && !flag.is_require_equals_set();
    meanings.iter().any(detached) && (meanings.iter().all(detached) || !next.exists())
}
