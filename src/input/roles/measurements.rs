//! Which columns of a table hold sizes, measurements, and what tells their series apart.

use super::assignment::{RoleAssignment, missing_role};
use super::headers::{has_word, is_called, is_size_name};
use super::{Reading, Role, TableKind};
use crate::error::Result;
use crate::input::{Confidence, Survey, UnitOrRate, header_key};

/// Columns of numbers that tell series apart.
const SETTINGS: &[&str] = &["threads", "cores", "workers", "processes", "procs", "jobs"];
/// Columns of numbers that are plotted only if the user names them.
#[rustfmt::skip]
const ASIDES: &[&str] = &[
    "repeat", "rep", "repetition", "run", "trial", "seed", "iteration", "iterations", "samples", "stddev", "stdev",
    "std", "sd", "stderr", "error", "variance", "ratio", "rank",
];
/// What `-o FILE.csv` writes beside the measurements.
const FINDINGS: &[&str] = &["class", "estimator", "window", "position", "uncertainty"];
const MEASUREMENT_WORDS: &[&str] = &["time", "mean", "median", "duration", "elapsed", "runtime", "latency", "memory"];

pub(crate) struct MeasurementRoles {
    pub size: usize,
    /// One for each column.
    pub roles: Vec<MeasurementRole>,
    pub reading: Reading,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum MeasurementRole {
    /// The size, or something else that the benchmark was run with.
    Parameter,
    Metric,
    /// A metric that is plotted only on request, such as a standard deviation.
    Aside,
    Unit,
    /// It seems to be a metric, but its cells cannot be read as numbers.
    Unreadable,
    Unused,
}

impl MeasurementRoles {
    pub fn find(survey: &Survey) -> Result<Self> {
        let mut assignment = RoleAssignment::new(survey, TableKind::Measurements)?;
        let has_chosen_values = assignment.column(Role::Value).is_some();
        let no_size = || missing_role(Role::Size, "there are no sizes with measurements", survey);
        let size = assignment.fill(Role::Size, |free| find_size(survey, free)).ok_or_else(no_size)?;
        let is_our_export = FINDINGS.iter().all(|key| survey.columns.find(&[key]).is_some());
        let guesser = Guesser { survey, size, first: first_column(survey), is_our_export };
        let role = |column: usize| match assignment.role(column) {
            Some(Role::Size | Role::Series) => MeasurementRole::Parameter,
            Some(Role::Value) => MeasurementRole::Metric,
            Some(Role::Unit) => MeasurementRole::Unit,
            Some(_) => MeasurementRole::Unused,
            None => match guesser.role(column) {
                MeasurementRole::Metric if has_chosen_values => MeasurementRole::Aside,
                MeasurementRole::Unreadable if has_chosen_values => MeasurementRole::Unused,
                role => role,
            },
        };
        let roles: Vec<_> = (0..survey.names().len()).map(role).collect();
        for column in assignment.free() {
            match roles[column] {
                MeasurementRole::Parameter => assignment.set(column, Role::Series),
                MeasurementRole::Metric => assignment.set(column, Role::Value),
                MeasurementRole::Unit => assignment.set(column, Role::Unit),
                MeasurementRole::Aside | MeasurementRole::Unreadable | MeasurementRole::Unused => {}
            }
        }
        Ok(Self { size, roles, reading: assignment.into_reading() })
    }

    /// Likely where the sizes are named as such, and nothing says that the rows follow a clock instead.
    pub fn confidence(survey: &Survey) -> Confidence {
        TableKind::Measurements.confidence(survey, || {
            let names = survey.names();
            let all: Vec<usize> = (0..names.len()).collect();
            let first_measured = (first_column(survey)..names.len()).find(|&column| is_measured(survey, column));

            let is_likely = find_size(survey, &all).is_some_and(|size| {
                let is_plain = size == 0
                    || Some(size) == first_measured
                    || (is_called(&names[size], &["n"]) && !follows_clock(survey, size));
                is_size_name(&names[size]) && is_plain && !survey.holds_dates(0)
            });
            if is_likely { Confidence::Likely } else { Confidence::No }
        })
    }
}

/// Whether the first column is a clock, so that the column `n` counts something at each moment. A column `time` may as
/// well be how long each size took: then its steps are uneven, and the sizes are in order or come round again.
fn follows_clock(survey: &Survey, n: usize) -> bool {
    let header = &survey.names()[0];
    if !is_called(header, &["time", "t"]) {
        return is_called(header, &["year", "month", "week", "day", "step", "epoch"]);
    }
    let times_come_round = 2 * survey.values(0).len() <= survey.rows();
    let sizes_come_round = survey.repeats(n) && !survey.is_in_order(0) && !times_come_round;
    survey.is_evenly_spaced(0) || survey.is_constant(n) || !(survey.is_in_order(n) || sizes_come_round)
}

fn is_measured(survey: &Survey, column: usize) -> bool {
    let is_stopwatch = survey.holds_durations(column) && names_measurement(&survey.names()[column]);
    survey.holds_numbers(column) || survey.holds_quantities(column) || is_stopwatch
}

/// The one after any row numbers. A data frame's index can also be its sizes, but those do not count up from 0.
fn first_column(survey: &Survey) -> usize {
    let names = survey.names();
    let starts_at_zero = survey.values(0).take(2).eq(["0", "1"]);
    let others_suffice = names.len() > 2 && (starts_at_zero || names[1..].iter().any(|name| is_size_name(name)));
    usize::from(others_suffice && survey.counts_rows())
}

/// Whether a header says that its column was measured.
fn names_measurement(header: &str) -> bool {
    UnitOrRate::of_header(header).is_some()
        || has_word(header, MEASUREMENT_WORDS)
        || header_key(header).ends_with("time")
}

/// A column called `n`; else one with another name for a size; else the first with numbers.
fn find_size(survey: &Survey, free: &[usize]) -> Option<usize> {
    let names = survey.names();
    let first = first_column(survey);
    let candidates = || free.iter().copied().filter(|&column| column >= first);
    // In `size,log n,n,n^2`, the columns are series that are named after their classes.
    let lists_classes =
        is_size_name(&names[first]) && names.iter().any(|name| name.contains("log n") || name.contains("n^"));
    let called_n = candidates().find(|&column| names[column].eq_ignore_ascii_case("n") && !lists_classes);
    // After a first column of sizes, one that is called `size` is what was measured.
    let starts_with_sizes = is_measured(survey, first)
        && !names_measurement(&names[first])
        && !survey.holds_fractions(first)
        && !survey.repeats(first);
    let named = || candidates().find(|&column| is_size_name(&names[column]) && (column == first || !starts_with_sizes));
    let varying = || candidates().find(|&column| is_measured(survey, column) && !survey.is_constant(column));
    let size = called_n.or_else(named).or_else(varying).or_else(|| candidates().find(|&c| is_measured(survey, c)))?;
    let is_metric = |column: usize| is_measured(survey, column) || is_unreadable(survey, column);
    (first..names.len()).any(|column| column != size && is_metric(column)).then_some(size)
}

/// Text under the header of a measurement, or text that begins with digits and differs in nearly every row.
fn is_unreadable(survey: &Survey, column: usize) -> bool {
    let begins_with_number =
        |cell: &&str| cell.trim_start_matches(['~', '≈', '<', '>', ' ']).starts_with(|c: char| c.is_ascii_digit());
    let is_hash = |cell: &str| cell.len() >= 6 && cell.chars().all(|c| c.is_ascii_hexdigit() || c == '-');
    let numeric = survey.values(column).filter(begins_with_number).filter(|cell| !is_hash(cell)).count();
    let is_mostly_numeric = 2 * numeric > survey.values(column).len();
    let is_varied = 2 * survey.values(column).len() > survey.rows();
    let is_headed_so = names_measurement(&survey.names()[column]);
    let is_time_of_run = survey.holds_dates(column) || survey.holds_durations(column);
    !is_time_of_run && ((is_mostly_numeric && is_varied) || (is_headed_so && (numeric > 0 || is_varied)))
}

/// Guesses at the columns other than the size.
struct Guesser<'a> {
    survey: &'a Survey,
    size: usize,
    first: usize,
    is_our_export: bool,
}

impl Guesser<'_> {
    fn role(&self, column: usize) -> MeasurementRole {
        let survey = self.survey;
        let header = &survey.names()[column];
        let key = header_key(header);
        let is_aside = ASIDES.contains(&key.as_str()) || key.ends_with("stddev");
        if column < self.first || (self.is_our_export && FINDINGS.contains(&key.as_str())) {
            return MeasurementRole::Unused;
        }
        if survey.holds_text(column) && !is_measured(survey, column) {
            return match key.as_str() {
                "unit" | "units" => MeasurementRole::Unit,
                _ if !is_aside && is_unreadable(survey, column) => MeasurementRole::Unreadable,
                _ if self.names_series(column) => MeasurementRole::Parameter,
                _ => MeasurementRole::Unused,
            };
        }
        // Numbers before the size are settings if the sizes come round again for each, and else measurements.
        let precedes_size = column < self.size && survey.repeats(self.size) && !names_measurement(header);
        let follows_size = survey.determines(self.size, column) && !survey.is_constant(column);
        let is_setting =
            SETTINGS.contains(&key.as_str()) || (precedes_size && !survey.holds_fractions(column) && !follows_size);
        match is_aside {
            true => MeasurementRole::Aside,
            false if is_setting && self.names_series(column) => MeasurementRole::Parameter,
            false => MeasurementRole::Metric,
        }
    }

    /// A column of notes would make each row a series of its own.
    fn names_series(&self, column: usize) -> bool {
        let survey = self.survey;
        survey.repeats(column) && !survey.holds_dates(column) && (survey.repeats(self.size) || column < self.size)
    }
}
