//! From words to an action. Each view's flags come from its settings.

use super::measure::Measure;
use super::scan::Scan;
use crate::catalog::{self, VIEWS};
use crate::error::{Error, Result, suggest};
use crate::export::{Document, SceneSpec, is_view_file};
use crate::platform::pipes;
use crate::views::ViewKind;
use clap::{ArgMatches, Args, Command, FromArgMatches, ValueHint, value_parser};
use clap_complete::Shell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use toml::Table;

const USAGE: &str = "tracescape [FILE]... [OPTIONS]\n       tracescape <COMMAND> [INPUT]... [OPTIONS]";
const EXAMPLES: &str = "\
Examples:
  tracescape                           Open the viewer on a demo
  tracescape trace.json                Open a file in the view that suits it
  tracescape trace.json -o trace.png   Draw it without a window
  tracescape view.toml -o talk.mp4     Record the tour of a saved view

A view's own flags work here too. `tracescape timeline --help` lists those of the timeline.";

pub(super) enum Action {
    Show(Box<Job>),
    Measure(Measure),
    Doctor { self_test: bool },
    Completions(Shell),
}

pub(super) struct Job {
    pub document: Document,
    pub results: OutputFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Results", about = None, long_about = None)]
pub(super) struct OutputFlags {
    /// Write a file and open no window: .png, .svg, .mp4, .webm, .gif, frames/%04d.png, .csv (the data), .toml (the
    /// view file), or for a timeline .parquet (its elements) or .tscape (a pack). May repeat
    #[arg(short, long = "output", value_name = "FILE")]
    pub outputs: Vec<PathBuf>,

    /// Print the view's facts and open no window
    #[arg(long)]
    pub json: bool,

    /// Move through a fixed path offscreen and print timings
    #[arg(long, conflicts_with = "json")]
    pub benchmark: bool,
}

/// `formats` are the names that the command's `--format` takes.
fn with_common_arguments(kind: Option<&ViewKind>, command: Command, formats: &[&str]) -> Command {
    let inputs = clap::arg!([INPUT]... "Files or folders, view files (.toml), - for standard input, or builtin:NAME");
    let inputs = inputs.value_parser(value_parser!(PathBuf)).value_hint(ValueHint::AnyPath).help_heading(None);
    let format_help = format!("The input's format: {} [default: detected]", formats.join(", "));
    let command = SceneSpec::add_flags(kind, command.arg(inputs)).mut_arg("format", |flag| flag.help(format_help));
    OutputFlags::augment_args(command).args_override_self(true)
}

fn view_command(kind: &ViewKind) -> Command {
    let demos: Vec<_> = kind.info.builtins.iter().map(|builtin| format!("builtin:{}", builtin.name)).collect();
    let command = with_common_arguments(Some(kind), Command::new(kind.info.name), &(kind.formats)());
    let more = format!("Example:\n  {}\n\nDemos: {}", kind.info.example, demos.join(", "));
    command.about(kind.info.summary).long_about(None).after_help(more)
}

pub(super) fn command() -> Command {
    let doctor = Command::new("doctor")
        .about("Check the graphics adapter, the display, ffmpeg and git")
        .arg(clap::arg!(--"self-test" "Also draw test scenes on each renderer, and compare them with the formulas"))
        .after_help("Examples:\n  tracescape doctor\n  RUST_LOG=info tracescape doctor --self-test > report.txt 2>&1");
    let completions = Command::new("completions")
        .about("Print a script that completes commands and flags in a shell")
        .arg(clap::arg!(<SHELL>).value_parser(value_parser!(Shell)))
        .after_help("Example:\n  tracescape completions bash > ~/.local/share/bash-completion/completions/tracescape");
    with_common_arguments(None, Command::new("tracescape"), &catalog::formats())
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .override_usage(USAGE)
        .after_help(EXAMPLES)
        .max_term_width(120)
        .args_conflicts_with_subcommands(true)
        .subcommands(VIEWS.iter().map(view_command))
        .subcommands([Measure::augment_args(Command::new("measure")), doctor, completions])
}

/// `words` come after the program's name. Bad usage, `--help` and `--version` end the process here.
pub(super) fn parse(mut words: Vec<OsString>) -> Result<Action> {
    let command = command();
    let scan = Scan::of(&words, &command);
    let first = scan.first_operand.map(|index| PathBuf::from(&words[index]));
    let is_command = |word: &&PathBuf| *word == Path::new("help") || command.find_subcommand(word).is_some();
    if let Some(index) = scan.first_operand.filter(|_| first.as_ref().filter(is_command).is_some()) {
        words[..=index].rotate_right(1);
    } else if first.is_some() || !scan.asks_about_program {
        let kind = match view_for(first.as_deref(), &scan, &command) {
            // What looked like an input may be the value of the mistyped flag, which is the fault to report.
            Err(_) if scan.has_unknown_flag => &VIEWS[0],
            kind => kind?,
        };
        words.insert(0, kind.info.name.into());
    }
    let matches = command.try_get_matches_from(std::iter::once("tracescape".into()).chain(words));
    match matches.inspect_err(|_| pipes::remove_copies()).unwrap_or_else(|error| error.exit()).subcommand() {
        Some(("measure", matches)) => Measure::from_arg_matches(matches).map(Action::Measure).map_err(Error::usage),
        Some(("doctor", matches)) => Ok(Action::Doctor { self_test: matches.get_flag("self-test") }),
        Some(("completions", matches)) => Ok(Action::Completions(*matches.get_one("SHELL").expect("required"))),
        Some((view, matches)) => job(catalog::kind(view)?, matches).map(Box::new).map(Action::Show),
        None => Err(Error::usage("no view was named").remedy("See `tracescape --help`.")),
    }
}

fn view_for(input: Option<&Path>, scan: &Scan, command: &Command) -> Result<&'static ViewKind> {
    let Some(input) = input else { return Ok(&VIEWS[0]) };
    if is_view_file(input) {
        return Ok(Document::read(input, &Table::new())?.scene.spec.kind());
    }
    let commands = || command.get_subcommands().map(Command::get_name);
    let word = input.to_string_lossy();
    if !input.exists() && input.extension().is_none() && commands().any(|name| strsim::osa_distance(name, &word) <= 2) {
        return Err(Error::usage("there is no such command or file").in_file(&word).remedy(suggest(&word, commands())));
    }
    catalog::kind_for(input, &scan.reading)
}

fn job(kind: &'static ViewKind, matches: &ArgMatches) -> Result<Job> {
    let inputs: Vec<PathBuf> = matches.get_many("INPUT").into_iter().flatten().cloned().collect();
    let given = SceneSpec::given(kind, matches)?;
    let mut document = Document::plain(kind, inputs.clone());
    document.scene.change(given.clone())?;
    if let Some(file) = inputs.iter().find(|input| is_view_file(input)) {
        if !inputs.iter().all(|input| is_view_file(input)) {
            return Err(Error::usage("a view file names its own inputs")
                .in_file(file.display())
                .remedy("Give it alone, or with other view files."));
        }
        document = restore(&inputs, kind, &given)?;
    }
    Ok(Job { document, results: OutputFlags::from_arg_matches(matches).map_err(Error::usage)? })
}

fn restore(files: &[PathBuf], kind: &ViewKind, given: &Table) -> Result<Document> {
    let file = &files[0];
    let saved = Document::read(file, &Table::new())?.scene.spec.kind().info.name;
    if saved != kind.info.name {
        let cause = format!("this view file is for the {saved} view");
        return Err(Error::usage(cause).in_file(file.display()).remedy(format!("Leave out `{}`.", kind.info.name)));
    }
    Document::read_all(files, given)
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_flag_clashes_and_every_command_has_an_example() {
        super::command().debug_assert();
        for command in super::command().get_subcommands() {
            let more = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            assert!(more.contains("tracescape "), "{} has no example", command.get_name());
        }
    }
}
