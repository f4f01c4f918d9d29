//! `tracescape measure`: runs a program over sizes, and records what it took in a table that `complexity` reads.

mod process;
mod sizes;

use super::{interrupt, terminal};
use crate::error::{Error, Result};
use crate::format;
use crate::jobs::Progress;
use crate::platform::whole_file::write_whole;
use sizes::Sizes;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::Duration;

const PLACEHOLDER: &str = "{n}";
/// In help, clap turns `{n}` into a line break. A style reset inside it shows as nothing, and keeps it whole.
const PLACEHOLDER_IN_HELP: &str = "{\x1b[0mn}";
const HEADER: &str = "n,wall time (s),CPU time (s),peak memory (bytes)";

#[derive(clap::Args)]
#[command(
    about = "Run a program over growing sizes, and record its time and memory for `complexity`",
    long_about = None,
    after_help = format!("Example:\n  tracescape measure --sizes 10k..5M -o seq.csv -- seq {PLACEHOLDER_IN_HELP}")
)]
pub(super) struct Measure {
    /// Whole numbers, and ranges: A..B doubles, A..BxF multiplies by F, A..B+S steps by S. 4k is 4000
    #[arg(long, value_name = "SIZE,...")]
    sizes: Sizes,

    /// Runs of each size; the plot takes their median
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=1000))]
    repeats: u32,

    /// Stop at the first run that takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,

    /// The table to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[arg(last = true, required = true, value_name = "COMMAND")]
    #[arg(help = format!("The program and its arguments, with {PLACEHOLDER_IN_HELP} for the size. No shell reads them"))]
    command: Vec<OsString>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.filter(|seconds| !seconds.is_zero()).ok_or("give a number of seconds above 0")
}

impl Measure {
    pub fn run(&self) -> Result<()> {
        self.check()?;
        let progress = interrupt::watch();
        let mut rows = Vec::new();
        let outcome = terminal::with_bar(&progress, || self.run_all(&mut rows, &progress));
        if outcome.is_err() && !rows.is_empty() {
            let place =
                self.output.as_ref().map_or_else(|| "standard output".to_owned(), |path| path.display().to_string());
            terminal::note(format_args!("kept {} in {place}", format::counted(rows.len() as u64, "finished run")));
        }
        outcome
    }

    fn check(&self) -> Result<()> {
        if !self.command.iter().any(|word| word.to_str().is_some_and(|word| word.contains(PLACEHOLDER))) {
            return Err(Error::usage("the command does not use the size").remedy("Write {n} where the size belongs."));
        }
        let Some(output) = &self.output else { return Ok(()) };
        if !output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) {
            let remedy = "End the name in .csv, and draw it with `tracescape complexity`.";
            return Err(Error::usage("measure writes a table").in_file(output.display()).remedy(remedy));
        }
        let is_output = |word: &OsString| PathBuf::from(word).canonicalize().ok() == output.canonicalize().ok();
        if output.exists() && self.command.iter().any(is_output) {
            let error = Error::usage("this is an input of the command").in_file(output.display());
            return Err(error.remedy("Choose another name."));
        }
        Ok(())
    }

    /// Each run is recorded as soon as it ends, so that a later failure loses nothing.
    fn run_all(&self, rows: &mut Vec<String>, progress: &Progress) -> Result<()> {
        for &size in &self.sizes.0 {
            progress.begin(format!("Measuring n = {}", format::count(size)), self.repeats.into());
            let words: Vec<OsString> = self.command.iter().map(|word| filled_in(word, size)).collect();
            for _ in 0..self.repeats {
                let usage = process::run(&words, self.timeout, progress);
                let usage = usage.map_err(|error| error.at(format_args!("n = {size}")).in_file(words[0].display()))?;
                let cpu = usage.cpu.map(|cpu| format!("{:.6}", cpu.as_secs_f64())).unwrap_or_default();
                let peak = usage.peak_bytes.map(|bytes| bytes.to_string()).unwrap_or_default();
                self.record(rows, format!("{size},{:.6},{cpu},{peak}", usage.wall.as_secs_f64()))?;
                progress.advance(1)?;
            }
        }
        Ok(())
    }

    fn record(&self, rows: &mut Vec<String>, row: String) -> Result<()> {
        let earlier = || std::iter::once(HEADER).chain(rows.iter().map(String::as_str));
        match &self.output {
            Some(path) => {
                write_whole(path, |out| Ok(earlier().chain([&*row]).try_for_each(|line| writeln!(out, "{line}"))?))?
            }
            None if rows.is_empty() => terminal::print(format_args!("{HEADER}\n{row}"))?,
            None => terminal::print(&row)?,
        }
        rows.push(row);
        Ok(())
    }
}

fn filled_in(word: &OsStr, size: u64) -> OsString {
    word.to_str().map_or_else(|| word.to_owned(), |word| word.replace(PLACEHOLDER, &size.to_string()).into())
}
