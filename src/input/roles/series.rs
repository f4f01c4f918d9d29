//! Which columns of a table hold the time, the layers' names and the values.
//!
//! A wide table has a time and a column for each layer. A long one has a time, a layer and a value in each row.
//! Statistical offices write a third form, with a layer in each row and the years across the top.

use super::assignment::{RoleAssignment, missing_role};
use super::headers::{has_word, is_called, is_total_name, names_places, words};
use super::{Reading, Role, TableKind};
use crate::error::{Result, quoted};
use crate::input::{Confidence, Row, Survey, date_of, dates};
use rustc_hash::FxHashSet;

#[rustfmt::skip]
const TIME_HEADERS: &[&str] = &[
    "time", "date", "timestamp", "datetime", "day", "week", "month", "quarter", "year", "period", "timeperiod", "hour",
    "minute", "t", "ts", "step", "epoch", "elapsed", "seconds",
];
/// What else a stack can run along, if the table has no time.
const SEQUENCE_HEADERS: &[&str] =
    &["x", "n", "frame", "tick", "iteration", "round", "sample", "version", "release", "commit", "phase", "stage"];
/// These cannot be the name of something that was measured, as `time` can.
const CALENDAR_HEADERS: &[&str] = &["date", "datetime", "timestamp", "week", "month", "quarter", "year", "timeperiod"];
const LAYER_HEADERS: &[&str] = &["layer", "series", "name", "category", "group", "key", "variable", "label"];
const VALUE_HEADERS: &[&str] = &["value", "obsvalue", "count", "amount", "total", "y"];
/// Words for a column that says what was measured, or how. Values that differ in it cannot be added.
const MEASURE_WORDS: &[&str] =
    &["unit", "units", "measure", "metric", "indicator", "indic", "series", "variable", "element", "freq", "frequency"];
const REMARK_WORDS: &[&str] = &["flag", "flags", "note", "notes", "comment", "footnote", "footnotes", "obs"];
const CODE_WORDS: &[&str] = &["code", "id", "iso", "iso2", "iso3"];

pub(crate) struct SeriesRoles {
    pub time: TimeSource,
    /// None in a wide table.
    pub layer: Option<Dimension>,
    /// The other columns of text. Rows that differ only in these fall on the same layer and time.
    pub others: Vec<Dimension>,
    /// A column with a code for each layer. Groups of countries often have none.
    pub code: Option<usize>,
    pub values: Vec<usize>,
    /// Whether the user chose `values`.
    pub has_chosen_values: bool,
    pub reading: Reading,
}

pub(crate) enum TimeSource {
    Column(usize),
    Calendar(Calendar),
    /// One for each column of values.
    Headers(Vec<Period>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Period {
    Year(i64),
    /// Nanoseconds since 1970.
    Date(i64),
}

/// Text that sorts rows into groups: a column, or one part of Eurostat's first column, as in `unit,geo\time`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Dimension {
    pub name: String,
    pub column: usize,
    part: Option<usize>,
}

impl Dimension {
    fn whole(survey: &Survey, column: usize) -> Self {
        Self { name: survey.names()[column].clone(), column, part: None }
    }

    fn all_in(survey: &Survey, column: usize) -> Vec<Self> {
        let Some((parts, _)) = survey.names()[column].split_once('\\') else {
            return vec![Self::whole(survey, column)];
        };
        let is_split = parts.contains(',');
        let dimension =
            |(part, name): (usize, &str)| Self { name: name.to_owned(), column, part: is_split.then_some(part) };
        parts.split(',').enumerate().map(dimension).collect()
    }

    pub fn member<'a>(&self, row: &'a Row) -> &'a str {
        self.member_in(row.text(self.column))
    }

    fn member_in<'a>(&self, cell: &'a str) -> &'a str {
        self.part.and_then(|part| cell.split(',').nth(part)).unwrap_or(cell)
    }

    fn varies(&self, survey: &Survey) -> bool {
        let mut members = survey.values(self.column).map(|cell| self.member_in(cell));
        members.next().is_some_and(|first| members.any(|member| member != first))
    }

    /// Whether its members are different quantities or units, which cannot be added.
    pub fn names_measures(&self) -> bool {
        has_word(&self.name, MEASURE_WORDS)
    }

    /// Of the dimensions that could name the layers, the one with the lowest rank does.
    fn rank(&self) -> u8 {
        match &self.name {
            name if is_called(name, LAYER_HEADERS) => 0,
            name if has_word(name, REMARK_WORDS) => 5,
            name if has_word(name, CODE_WORDS) => 4,
            name if names_places(name) => 1,
            _ if self.names_measures() => 3,
            _ => 2,
        }
    }
}

impl SeriesRoles {
    /// `by` names the layers' column, as `--column layer=NAME` does.
    pub fn find(survey: &Survey, by: Option<&str>) -> Result<Self> {
        let mut assignment = RoleAssignment::new(survey, TableKind::TimeSeries)?;
        let mut all_dimensions = (0..survey.names().len()).flat_map(|column| Dimension::all_in(survey, column));
        let by = match by {
            Some(by) => Some(match all_dimensions.find(|dimension| dimension.name == by) {
                Some(dimension) => dimension,
                None => Dimension::whole(survey, survey.columns.named(by)?),
            }),
            None => assignment.column(Role::Layer).map(|column| Dimension::whole(survey, column)),
        };
        by.iter().for_each(|by| assignment.set(by.column, Role::Layer));
        let has_chosen_values = assignment.column(Role::Value).is_some();
        let time = find_time(&mut assignment, survey)?;

        let texts = assignment.free().into_iter().filter(|&column| survey.holds_text(column));
        let split_layer = by.as_ref().filter(|by| by.part.is_some()).map(|by| by.column);
        let mut others: Vec<Dimension> = texts.chain(split_layer).flat_map(|c| Dimension::all_in(survey, c)).collect();
        let layer = by.or_else(|| find_layer(&assignment, &time, &others));
        layer.iter().for_each(|layer| assignment.set(layer.column, Role::Layer));
        // Leaving a column out does not make its totals fit to be added to their parts.
        let ignored = assignment.columns(Role::Ignore).into_iter().filter(|&column| survey.holds_text(column));
        others.extend(ignored.flat_map(|column| Dimension::all_in(survey, column)));
        let whole_layer = layer.as_ref().filter(|layer| layer.part.is_none()).map(|layer| layer.column);
        let goes_with_layer = |column: usize| whole_layer.is_some_and(|layer| survey.determines(layer, column));
        let code = others.iter().map(|other| other.column).find(|&column| {
            Some(column) != whole_layer && has_word(&survey.names()[column], CODE_WORDS) && goes_with_layer(column)
        });
        others.retain(|other| Some(other) != layer.as_ref() && Some(other.column) != code);

        let values = match &time {
            TimeSource::Headers(_) => assignment.columns(Role::Value),
            _ => find_values(&mut assignment, survey, layer.is_some())?,
        };
        Ok(Self { time, layer, others, code, values, has_chosen_values, reading: assignment.into_reading() })
    }

    /// Likely where a column is named or dated as a time, and possible for almost any other table of numbers.
    pub fn confidence(survey: &Survey) -> Confidence {
        TableKind::TimeSeries.confidence(survey, || {
            let has_evident_time = Self::find(survey, None).is_ok_and(|roles| match roles.time {
                TimeSource::Column(time) => survey.holds_dates(time) || is_called(&survey.names()[time], TIME_HEADERS),
                TimeSource::Calendar(_) | TimeSource::Headers(_) => true,
            });
            match (1..survey.names().len()).any(|column| survey.holds_numbers(column)) {
                _ if has_evident_time => Confidence::Likely,
                true => Confidence::Possible,
                false => Confidence::No,
            }
        })
    }
}

fn find_time(assignment: &mut RoleAssignment, survey: &Survey) -> Result<TimeSource> {
    if let Some(column) = assignment.column(Role::Time) {
        return Ok(TimeSource::Column(column));
    }
    let is_free = |calendar: &Calendar| calendar.columns().iter().all(|&column| assignment.role(column).is_none());
    if let Some(calendar) = Calendar::find(survey).filter(is_free) {
        assignment.share(&calendar.columns(), Role::Time);
        return Ok(TimeSource::Calendar(calendar));
    }
    if let Some(periods) = periods_across_the_top(assignment, survey) {
        periods.iter().for_each(|&(column, _)| assignment.set(column, Role::Value));
        return Ok(TimeSource::Headers(periods.into_iter().map(|(_, period)| period).collect()));
    }
    assignment.fill(Role::Time, |free| time_column(survey, free)).map(TimeSource::Column).ok_or_else(|| {
        let holds = if survey.holds_text(0) { "names" } else { "numbers in no order" };
        let cause = format!("no column is a time: the first, {}, holds {holds}", quoted(&survey.names()[0]));
        missing_role(Role::Time, cause, survey)
    })
}

/// The columns that are headed by a year or a date, if they are most of the numbers and the rows are no times
/// themselves: in `month,2023,2024` the years are layers.
fn periods_across_the_top(assignment: &RoleAssignment, survey: &Survey) -> Option<Vec<(usize, Period)>> {
    let names = survey.names();
    let chosen = assignment.columns(Role::Value);
    let candidates = if chosen.is_empty() { assignment.free() } else { chosen.clone() };
    let numeric: Vec<usize> = candidates.into_iter().filter(|&column| !survey.holds_text(column)).collect();
    let mut periods: Vec<_> =
        numeric.iter().filter_map(|&column| Some((column, period(&names[column], survey)?))).collect();
    // Yearly figures beside monthly ones are their sums.
    if periods.iter().any(|(_, period)| matches!(period, Period::Date(_))) {
        periods.retain(|(_, period)| matches!(period, Period::Date(_)));
    }
    let rows_are_times = assignment.role(0).is_none()
        && (is_called(&names[0], TIME_HEADERS) || survey.holds_dates(0) || names_periods(survey, 0))
        && !survey.is_constant(0);
    let has_names = assignment.column(Role::Layer).is_some() || (0..names.len()).any(|c| survey.holds_words(c));
    let are_enough = periods.len() >= 2 && 2 * periods.len() >= numeric.len() && periods.len() >= chosen.len();
    (are_enough && has_names && !rows_are_times).then_some(periods)
}

/// `2016`, `2016 [YR2016]`, `Y2016`, `2016-Q1` or `1/22/20`.
fn period(header: &str, survey: &Survey) -> Option<Period> {
    let header = header.split(['[', '(']).next()?.trim();
    let digits = ["YR", "FY", "Y", "X", "F"].iter().find_map(|prefix| header.strip_prefix(prefix)).unwrap_or(header);
    match digits.parse() {
        Ok(year) => (1500..=2200).contains(&year).then_some(Period::Year(year)),
        Err(_) => survey.date_in_header(header).map(Period::Date),
    }
}

/// Whether all cells are like `Jan`, `Monday` or `Q1`.
fn names_periods(survey: &Survey, column: usize) -> bool {
    let is_numbered = |cell: &str| {
        let word = cell.trim_end_matches(|letter: char| letter.is_ascii_digit()).trim().to_lowercase();
        word.len() < cell.len() && ["q", "h", "w", "m", "week", "day"].contains(&word.as_str())
    };
    let is_period = |cell: &str| dates::names_month_or_day(cell) || is_numbered(cell) || is_total_name(cell);
    !survey.is_empty(column) && survey.values(column).all(is_period)
}

/// `Time`, `time_ms` and `Fiscal year` do.
fn names_time(header: &str) -> bool {
    let is_time = |word: &String| word.len() > 2 && TIME_HEADERS.contains(&word.as_str());
    is_called(header, TIME_HEADERS) || words(header).iter().any(is_time)
}

fn counts_rows(survey: &Survey) -> bool {
    survey.counts_rows() && survey.is_in_order(0)
}

/// The first column, if its header or its cells say that it is a time. Any other needs more to speak for it, since a
/// later column that is called `time` may be a layer. A constant, such as the date of a download, is the last resort.
fn time_column(survey: &Survey, free: &[usize]) -> Option<usize> {
    let names = survey.names();
    let varying = || free.iter().copied().filter(|&column| !survey.is_constant(column));
    let has_text = (0..names.len()).any(|column| survey.holds_text(column));
    let is_long = |time: usize| survey.repeats(time) && has_text;
    let is_hinted = |column: usize| names_time(&names[column]) || is_called(&names[column], SEQUENCE_HEADERS);
    let is_label =
        |cell: &str| cell.contains(|letter: char| letter.is_ascii_digit()) || dates::names_month_or_day(cell);
    let first_could_be = match survey.holds_text(0) {
        _ if varying().next() != Some(0) => false,
        _ if !survey.columns.has_header || is_hinted(0) => true,
        true => !is_called(&names[0], LAYER_HEADERS) && !names_places(&names[0]) && survey.values(0).all(is_label),
        false if is_total_name(&names[0]) => false,
        false => survey.is_in_order(0) || (is_long(0) && !is_called(&names[0], VALUE_HEADERS)),
    };
    let beats_first = |column: usize| {
        let is_calendar = is_called(&names[column], CALENDAR_HEADERS) && !is_hinted(0) && survey.holds_numbers(0);
        !first_could_be || is_calendar || (counts_rows(survey) && survey.is_in_order(column))
    };
    let is_named = |column: usize| is_called(&names[column], TIME_HEADERS);
    (varying().find(|&column| is_named(column) && (column == 0 || is_long(column) || beats_first(column))))
        .or_else(|| varying().find(|&column| survey.holds_dates(column)))
        .or_else(|| varying().find(|&c| is_hinted(c) && beats_first(c) && (survey.is_in_order(c) || is_long(c))))
        .or(first_could_be.then_some(0))
        .or_else(|| free.iter().copied().find(|&column| is_hinted(column) || survey.holds_dates(column)))
}

/// None for a wide table.
fn find_layer(assignment: &RoleAssignment, time: &TimeSource, texts: &[Dimension]) -> Option<Dimension> {
    let survey = assignment.survey;
    let free = assignment.free();
    let chosen_values = assignment.columns(Role::Value).len();
    let best =
        |fits: &dyn Fn(&Dimension) -> bool| texts.iter().filter(|text| fits(text)).min_by_key(|text| text.rank());
    let varying = best(&|text| text.varies(survey));
    let repeats = match time {
        TimeSource::Headers(_) => return varying.or_else(|| best(&|_| true)).cloned(),
        _ if chosen_values > 1 => return None,
        TimeSource::Column(column) => survey.repeats(*column),
        TimeSource::Calendar(calendar) => calendar.repeats(survey),
    };
    let is_named = |column: usize| is_called(&survey.names()[column], LAYER_HEADERS);
    if repeats {
        let numbered = free.iter().copied().find(|&column| is_named(column) && !survey.is_constant(column));
        if let Some(layer) = numbered.map(|column| Dimension::whole(survey, column)).or_else(|| varying.cloned()) {
            return Some(layer);
        }
    }
    // A long table that is sorted by layer may show only one in its first rows.
    let has_one_value = chosen_values == 1 || free.iter().filter(|&&column| is_value(survey, column)).count() == 1;
    let is_meant = |text: &Dimension| is_named(text.column) || names_places(&text.name);
    best(&|text| is_meant(text) && (has_one_value || (is_named(text.column) && text.varies(survey)))).cloned()
}

fn is_value(survey: &Survey, column: usize) -> bool {
    let header = &survey.names()[column];
    let is_meant_for_text = has_word(header, REMARK_WORDS) || has_word(header, CODE_WORDS) || names_places(header);
    let is_remark = survey.is_empty(column) && is_meant_for_text;
    let is_row_number = column == 0 && counts_rows(survey);
    !survey.holds_text(column) && !is_remark && !is_row_number
}

fn find_values(assignment: &mut RoleAssignment, survey: &Survey, is_long: bool) -> Result<Vec<usize>> {
    if assignment.column(Role::Value).is_none() {
        let names = survey.names();
        let mut values: Vec<usize> = assignment.free().into_iter().filter(|&column| is_value(survey, column)).collect();
        if is_long {
            let is_plain = |&&column: &&usize| {
                !survey.is_empty(column) && !survey.is_constant(column) && !has_word(&names[column], CODE_WORDS)
            };
            let named = VALUE_HEADERS.iter().find_map(|key| values.iter().find(|&&c| is_called(&names[c], &[key])));
            values = named.or_else(|| values.iter().find(is_plain)).or(values.first()).copied().into_iter().collect();
        }
        assignment.share(&values, Role::Value);
    }
    let values = assignment.columns(Role::Value);
    if values.is_empty() {
        let example = assignment.free().last().and_then(|&column| {
            Some(format!(": {} holds {}", quoted(&survey.names()[column]), quoted(survey.values(column).next()?)))
        });
        let cause = format!("there is no column of numbers to stack{}", example.unwrap_or_default());
        return Err(missing_role(Role::Value, cause, survey));
    }
    Ok(values)
}

#[derive(Clone, Copy)]
pub(crate) struct Calendar {
    pub year: usize,
    part: Part,
}

#[derive(Clone, Copy)]
enum Part {
    Quarter(usize),
    Month { month: usize, day: Option<usize> },
}

impl Calendar {
    /// Where most of the first rows have such a date.
    fn find(survey: &Survey) -> Option<Self> {
        let column = |key| survey.columns.find(&[key]);
        let year = column("year")?;
        let by_day = column("month").zip(column("day")).map(|(month, day)| Part::Month { month, day: Some(day) });
        let by_month = column("month").map(|month| Part::Month { month, day: None });
        let parts = [by_day, by_month, column("quarter").map(Part::Quarter)];
        let mut calendars = parts.into_iter().flatten().map(|part| Self { year, part });
        calendars.find(|calendar| 2 * calendar.first_dates(survey).count() > survey.rows())
    }

    /// Whether a date comes again, as in a long table.
    fn repeats(self, survey: &Survey) -> bool {
        let mut seen = FxHashSet::default();
        self.first_dates(survey).any(|date| !seen.insert(date))
    }

    fn first_dates(self, survey: &Survey) -> impl Iterator<Item = i64> {
        (0..survey.rows()).filter_map(move |row| self.date_in(|column| survey.cell(row, column)))
    }

    fn columns(self) -> Vec<usize> {
        match self.part {
            Part::Quarter(quarter) => vec![self.year, quarter],
            Part::Month { month, day } => [self.year, month].into_iter().chain(day).collect(),
        }
    }

    /// Nanoseconds since 1970.
    pub fn date(self, row: &Row) -> Result<i64> {
        self.date_in(|column| row.text(column)).ok_or_else(|| {
            row.error(self.year, "the row's year, month or quarter make no date").remedy("Correct the row.")
        })
    }

    fn date_in<'a>(self, cell: impl Fn(usize) -> &'a str) -> Option<i64> {
        let whole = |column: usize| without_zero_fraction(cell(column));
        match self.part {
            Part::Quarter(quarter) => date_of(whole(self.year), first_month(whole(quarter))?, "1"),
            Part::Month { month, day } => date_of(whole(self.year), whole(month), day.map_or("1", whole)),
        }
    }
}

/// A data frame writes `2023.0` in a column that has a gap.
fn without_zero_fraction(cell: &str) -> &str {
    let split = cell.split_once(['.', ',']).filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
    split.map_or(cell, |(whole, _)| whole)
}

fn first_month(quarter: &str) -> Option<&'static str> {
    let number: usize = quarter.trim_start_matches(['Q', 'q']).parse().ok()?;
    ["1", "4", "7", "10"].get(number.checked_sub(1)?).copied()
}
