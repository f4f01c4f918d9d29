//! From words to a job. Each view's flags come from its settings.

use crate::catalog::{self, Recipe, VIEWS};
use crate::error::{Error, Result};
use crate::input::ReadOptions;
use crate::view::{Look, ViewKind, settings};
use clap::{Args, Command, FromArgMatches};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

pub(super) struct Job {
    pub recipe: Recipe,
    pub look: Look,
    pub results: Results,
}

#[derive(Args)]
#[command(next_help_heading = "Results", about = None, long_about = None)]
pub(super) struct Results {
    /// Write a file and open no window: .png, .svg or .csv. May repeat
    #[arg(short, long = "output", value_name = "FILE")]
    pub outputs: Vec<PathBuf>,

    /// Print the view's facts
    #[arg(long)]
    pub json: bool,

    /// Move through a fixed path offscreen and print timings
    #[arg(long, conflicts_with = "json")]
    pub benchmark: bool,
}

fn view_command(kind: &ViewKind) -> Command {
    let inputs = clap::arg!([INPUT]... "Files, - for standard input, or builtin:NAME")
        .value_parser(clap::value_parser!(PathBuf));
    let command = (kind.add_flags)(Command::new(kind.about.name).arg(inputs));
    let command = Results::augment_args(settings::add_flags::<ReadOptions>(settings::add_flags::<Look>(command)));
    command.about(kind.about.summary).long_about(None).after_help(format!("Example:\n  {}", kind.about.example))
}

fn command() -> Command {
    Command::new("tracescape")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .subcommands(VIEWS.iter().map(view_command))
        .subcommand_required(true)
}

pub(super) fn parse(mut words: Vec<OsString>) -> Result<Job> {
    let command = command();
    let first = words.get(1).and_then(|word| word.to_str()).unwrap_or_default();
    if command.find_subcommand(first).is_none() && !["help", "-h", "--help", "-V", "--version"].contains(&first) {
        let kind = match words.get(1) {
            Some(input) => catalog::kind_for(Path::new(input), &ReadOptions::default())?,
            None => &VIEWS[0],
        };
        words.insert(1, kind.about.name.into());
    }
    let matches = command.get_matches_from(words);
    let (name, matches) = matches.subcommand().ok_or_else(|| Error::usage("no view was named"))?;
    let kind = catalog::kind(name)?;
    let recipe = Recipe {
        kind,
        inputs: matches.get_many("INPUT").into_iter().flatten().cloned().collect(),
        reading: ReadOptions::from_arg_matches(matches).map_err(Error::usage)?,
        settings: (kind.given)(matches)?,
    };
    let look = Look::from_arg_matches(matches).map_err(Error::usage)?;
    Ok(Job { recipe, look, results: Results::from_arg_matches(matches).map_err(Error::usage)? })
}
